"""The roots' parameters, as the compiled uptake takes them."""

import numpy as np

from ...model.errors import look_up
from ...model.physics.roots import Roots
from ..compiled.roots import FEDDES, ROOTS, S_SHAPED
from ..numerics.arrays import Records

_STRESSES = {"feddes": FEDDES, "s-shaped": S_SHAPED}


def parameters_of(roots: Roots | None, width: float) -> Records:
    """One record, or none. The demand is for each unit of the width."""
    if not roots:
        return np.zeros(0, ROOTS)
    feddes = (*roots.heads, *roots.rates) or (0,) * 7
    numbers = map(float, (roots.compensation, *feddes, roots.h50 or 0, roots.p or 0))
    return np.array([(look_up(_STRESSES, roots.stress, "stress", "the solver"), width, *numbers)], ROOTS)
