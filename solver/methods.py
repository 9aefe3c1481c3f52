"""The methods in space, and the discrete operator that each gives."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..model import Case, InputError
from ..model.errors import look_up
from ..model.geometry import NEEDS_A_WIDTH
from ..model.numbers import show
from .cells.method import CELLS
from .collocation.method import ELEMENTS, ONE_POLYNOMIAL
from .numerics.arrays import Vector
from .plane.cells import PLANE_OF_CELLS
from .plane.spectral import SPECTRAL_PLANE
from .space_method import SpaceMethod
from .stepping.discretisation import Discretisation

SPACE_METHODS = {"chebyshev": ONE_POLYNOMIAL, "printed": ONE_POLYNOMIAL, "elements": ELEMENTS, "cells": CELLS}
PLANE_METHODS = {"chebyshev": SPECTRAL_PLANE, "cells": PLANE_OF_CELLS}


def method_of(case: Case) -> SpaceMethod:
    if not case.column.width:
        return look_up(SPACE_METHODS, case.space.method, "method", "the solver")
    if case.space.method not in PLANE_METHODS:
        raise InputError(
            f'space.method: {case.space.method} takes only a column. Use "cells" or "chebyshev".'
        )
    return PLANE_METHODS[case.space.method]


def discretise(case: Case) -> Discretisation:
    """The case's operator, by the case's method in space."""
    return method_of(case).discretise(case, None)


def operator(
    case: Case, depths: ArrayLike, *, state: Callable[..., Vector] | None = None, x: ArrayLike | None = None
) -> Vector:
    """L of the case's initial state, or of the water content `state(z)`, as the solver computes it.

    On cells it is linear between the centres. A plane takes one `x` for each depth, and `state(x, z)`.
    """
    depths, width = np.array(depths, dtype=float).ravel(), case.column.width
    if not ((depths >= 0) & (depths <= float(case.column.depth))).all():
        raise InputError(f"a depth lies outside the column. Use depths from 0 to {show(case.column.depth)}.")
    across = np.array([] if x is None else x, dtype=float).ravel()
    if not width and x is not None:
        raise InputError(f"x: {NEEDS_A_WIDTH}")
    if width and not (across.size == depths.size and ((across >= 0) & (across <= float(width))).all()):
        raise InputError(f"x: in a plane give one for each depth, from 0 to {show(width)}.")
    return method_of(case).operator(case, np.array([across, depths]) if width else depths, state)
