"""Where K rises to k_s more steeply than a cell can follow, its chord stands in for it.

For van Genuchten's n < 2 the slope of K is unbounded at saturation. Once it passes 2K/dz, a wetter cell draws
more from the one above it, and a step has many solutions or none that Newton's method finds. The band of
heads in which that happens shrinks with the cells.
"""

import numpy as np

from ..numerics.arrays import Matrix, Vector
from ..numerics.jit import inlined
from ..physics.curves import Curves, from_head
from ..physics.soil import Soils

_SUCTIONS = np.geomspace(1e-9, 1e3, 400)  # in cells


def chords(soil: Soils, width: float) -> Matrix:
    """For each run of soil: the head at which the chord starts, and its slope. Zeros where none is needed."""
    result = np.zeros((len(soil.table), 2))
    for row, curves in zip(result, map(Curves._make, soil.table), strict=True):
        if curves.has_cusp:
            head, (water, capacity, k, k_slope) = -width * _SUCTIONS, np.empty((4, _SUCTIONS.size))
            from_head(curves, head, water, capacity, k, k_slope)
            slope = (k - curves.k_s) / head
            first = np.argmax(slope * width <= curves.k_s + k)
            row[:] = (head[first], slope[first]) if first else 0
    return result


@inlined
def follow_chord(chord: Vector, k_s: float, head: Vector, k: Vector, k_slope: Vector) -> None:
    start, slope = chord[0], chord[1]
    for i in range(head.size if start else 0):
        inside = (start < head[i]) & (head[i] < 0)
        k[i], k_slope[i] = k_s + slope * head[i] if inside else k[i], slope if inside else k_slope[i]
