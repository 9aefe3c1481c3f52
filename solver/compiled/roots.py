"""Uptake by roots: demand·a(h)·b/max(∫ab dz, compensation), for their density b and their stress a."""

from typing import Any

import numpy as np

from ..numerics.arrays import Matrix, Vector
from .jit import inlined, record_type

FEDDES, S_SHAPED = range(2)
NUMBERS = ("compensation", "h1", "h2", "h3_high", "h3_low", "h4", "high", "low", "h50", "p")
# The first field is the address of `draw`, which is compiled only for a case with roots.
ROOTS = record_type(
    [("draw", np.intp), ("stress", np.intp), ("width", float), *((name, float) for name in NUMBERS)]
)


@inlined
def _feddes(roots: Any, h3: float, head: float) -> tuple[float, float]:
    """a and da/dh, for the a that rises from 0 at h4 to 1 at h3, and falls from h2 to 0 at h1."""
    if head < roots.h4 or (head >= roots.h1 and roots.h1 > roots.h2):
        return 0.0, 0.0
    if head < h3:
        return (head - roots.h4) / (h3 - roots.h4), 1 / (h3 - roots.h4)
    if roots.h2 < head < roots.h1:
        return (roots.h1 - head) / (roots.h1 - roots.h2), -1 / (roots.h1 - roots.h2)
    return 1.0, 0.0


@inlined
def _s_shaped(roots: Any, head: float) -> tuple[float, float]:
    """a = 1/(1 + (h/h50)ᵖ), and da/dh. From h3_high to h4 it is brought to 0."""
    if head >= 0:
        return 1.0, 0.0
    share = 1 / (1 + (head / roots.h50) ** roots.p)
    slope = -roots.p * share * (1 - share) / head
    if head >= roots.h3_high:
        return share, slope
    width = roots.h3_high - roots.h4
    ramp = (head - roots.h4) / width
    return (share * ramp, slope * ramp + share / width) if ramp >= 0 else (0.0, 0.0)


def draw(roots: Any, demand: float, density: Vector, head: Vector, drawn: Matrix) -> None:
    """Fill in a·b and its slope in the head."""
    if demand >= roots.high or demand <= roots.low:
        h3 = roots.h3_high if demand >= roots.high else roots.h3_low
    else:
        h3 = roots.h3_high + (roots.h3_low - roots.h3_high) * (roots.high - demand) / (roots.high - roots.low)
    for i in range(density.size):
        share, slope = _feddes(roots, h3, head[i]) if roots.stress == FEDDES else _s_shaped(roots, head[i])
        drawn[0, i] = share * density[i]
        drawn[1, i] = slope * density[i]
