"""The methods in space, and the discrete operator that each gives."""

import numpy as np
from numpy.typing import ArrayLike

from ..model import Case, InputError
from ..model.errors import look_up
from ..model.numbers import show
from .cells.method import CELLS
from .collocation.method import ELEMENTS, ONE_POLYNOMIAL
from .numerics.arrays import Profile, Vector
from .space_method import SpaceMethod
from .stepping.discretisation import Discretisation

SPACE_METHODS = {"chebyshev": ONE_POLYNOMIAL, "printed": ONE_POLYNOMIAL, "elements": ELEMENTS, "cells": CELLS}


def method_of(case: Case) -> SpaceMethod:
    return look_up(SPACE_METHODS, case.space.method, "method", "the solver")


def discretise(case: Case) -> Discretisation:
    """The case's operator, by the case's method in space."""
    return method_of(case).discretise(case, None)


def operator(case: Case, depths: ArrayLike, *, state: Profile | None = None) -> Vector:
    """L of the case's initial state, or of the water content `state(z)`, as the solver computes it.

    On cells it is linear between the centres.
    """
    depths = np.array(depths, dtype=float).ravel()
    if not ((depths >= 0) & (depths <= float(case.column.depth))).all():
        raise InputError(f"a depth lies outside the column. Use depths from 0 to {show(case.column.depth)}.")
    return method_of(case).operator(case, depths, state)
