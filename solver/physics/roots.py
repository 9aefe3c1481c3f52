"""The roots' parameters, as the compiled uptake takes them."""

from functools import cache
from typing import Any

import numpy as np

from ...model.errors import look_up
from ...model.physics.roots import Roots
from ...model.units import CENTIMETRES
from ..compiled.jit import c_function
from ..compiled.roots import FEDDES, ROOTS, S_SHAPED, draw
from ..numerics.arrays import Records

_STRESSES = {"feddes": FEDDES, "s-shaped": S_SHAPED}
_OVEN_DRY_CM = -1e7  # the last head of the S-shaped stress, unless it is given one


@cache
def _compiled_draw() -> Any:
    return c_function(draw, np.zeros(1, ROOTS)[0], 0.0, np.empty(1), np.empty(1), np.empty((2, 1)))


def parameters_of(roots: Roots | None, width: float, length_unit: str) -> Records:
    """One record, or none. The demand is for each unit of the width."""
    if not roots:
        return np.zeros(0, ROOTS)
    h4 = roots.h4 or _OVEN_DRY_CM / CENTIMETRES[length_unit]
    falls_from = (0.99 if roots.h4 else 0.5) * h4
    feddes = (*roots.heads, *roots.rates) or (0, 0, falls_from, falls_from, h4, 0, 0)
    numbers = map(float, (roots.compensation, *feddes, roots.h50 or 0, roots.p or 0))
    stress = look_up(_STRESSES, roots.stress, "stress", "the solver")
    return np.array([(_compiled_draw().address, stress, width, *numbers)], ROOTS)
