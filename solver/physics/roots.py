"""Uptake by roots under water stress. docs/model.md has the formulas."""

from typing import Any

import numpy as np

from ...model.errors import look_up
from ...model.physics.roots import Roots
from ..numerics.arrays import Matrix, Records, Vector
from ..numerics.jit import inlined, subroutine

_FEDDES, _S_SHAPED = range(2)
_STRESSES = {"feddes": _FEDDES, "s-shaped": _S_SHAPED}
_NUMBERS = ("compensation", "h1", "h2", "h3_high", "h3_low", "h4", "high", "low", "h50", "p")
ROOTS = np.dtype([("stress", np.intp), ("width", float), *((name, float) for name in _NUMBERS)])


def parameters_of(roots: Roots | None, width: float) -> Records:
    """One record, or none. The demand is for each unit of the width."""
    if not roots:
        return np.zeros(0, ROOTS)
    feddes = (*roots.heads, *roots.rates) or (0,) * 7
    numbers = map(float, (roots.compensation, *feddes, roots.h50 or 0, roots.p or 0))
    return np.array([(look_up(_STRESSES, roots.stress, "stress", "the solver"), width, *numbers)], ROOTS)


@inlined
def _feddes(roots: Any, h3: float, head: float) -> tuple[float, float]:
    if head <= roots.h4 or (head >= roots.h1 and roots.h1 > roots.h2):
        return 0.0, 0.0
    if head < h3:
        return (head - roots.h4) / (h3 - roots.h4), 1 / (h3 - roots.h4)
    if roots.h2 < head < roots.h1:
        return (roots.h1 - head) / (roots.h1 - roots.h2), -1 / (roots.h1 - roots.h2)
    return 1.0, 0.0


@inlined
def _s_shaped(roots: Any, head: float) -> tuple[float, float]:
    if head >= 0:
        return 1.0, 0.0
    share = 1 / (1 + (head / roots.h50) ** roots.p)
    return share, -roots.p * share * (1 - share) / head


@subroutine
def draw(roots: Any, demand: float, density: Vector, volumes: Vector, head: Vector, drawn: Matrix) -> float:
    """Fill in a·b and its slope in the head, and return ∫ab dz."""
    if demand >= roots.high or demand <= roots.low:
        h3 = roots.h3_high if demand >= roots.high else roots.h3_low
    else:
        h3 = roots.h3_high + (roots.h3_low - roots.h3_high) * (roots.high - demand) / (roots.high - roots.low)
    total = 0.0
    for i in range(density.size):
        share, slope = _feddes(roots, h3, head[i]) if roots.stress == _FEDDES else _s_shaped(roots, head[i])
        drawn[0, i], drawn[1, i] = share * density[i], slope * density[i]
        total += volumes[i] * drawn[0, i]
    return total
