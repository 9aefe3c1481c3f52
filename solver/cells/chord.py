"""Where K rises to k_s more steeply than a cell can follow, its chord stands in for it.

For van Genuchten's n < 2 the slope of K is unbounded at saturation. Once it passes 2K/dz, a wetter cell draws
more from the one above it, and a step has many solutions or none that Newton's method finds. The band of
heads in which that happens shrinks with the cells.
"""

import numpy as np

from ..compiled.soil import Soils, at_head
from ..compiled.system import CHORD
from ..numerics.arrays import Records
from ..physics.soil import spread

_SUCTIONS = np.geomspace(1e-9, 1e3, 400)  # in cells


def chords(soil: Soils, height: float) -> Records:
    """One for each stratum."""
    result = np.zeros(len(soil.strata), CHORD)
    for number in np.flatnonzero(soil.strata["has_cusp"]):
        head = -height * _SUCTIONS
        water, capacity, k, k_slope = np.empty((4, _SUCTIONS.size))
        at_head(spread(soil, np.full(head.size, number)), head, water, capacity, k, k_slope)
        k_s = soil.strata["k_s"][number]
        slope = (k - k_s) / head
        if first := np.argmax(slope * height <= k_s + k):
            result[number] = head[first], slope[first]
    return result
