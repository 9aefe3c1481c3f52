"""Expected values as float arrays: from the oracle and from NumPy, never from the solver's arithmetic."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import ArrayLike, NDArray

from ... import oracle
from ...model import Case
from ...oracle.physics.in_floats import FloatCurves

Array: TypeAlias = NDArray[np.floating]

EPSILON = float(np.finfo(float).eps)
_DIGITS = 17  # all that a float holds


def head(case: Case, theta: Array, depths: ArrayLike = 0) -> Array:
    """The depths pick the soils of a layered column."""
    return np.vectorize(FloatCurves(case).at_theta, otypes=[float, float])(theta, depths)[1]


def conductivity(case: Case, theta: Array) -> Array:
    return np.vectorize(FloatCurves(case).at_theta, otypes=[float, float])(theta)[0]


def kernel(case: Case, distances: Array) -> Array:
    gamma = np.vectorize(lambda xi: float(oracle.kernel(case, xi, digits=_DIGITS)), otypes=[float])
    return gamma(distances)


def at_rest(case: Case, potential: float) -> Callable[[Array], Array]:
    """The θ(z) for which H = h − z is this constant."""
    water_content = np.vectorize(FloatCurves(case).water_content, otypes=[float])
    return lambda z: water_content(potential + z, z)


def flow(case: Case, depths: Array) -> Array:
    """L of the case's initial state."""
    values = oracle.operator(case, depths.tolist(), digits=_DIGITS)
    if not all(value.reached for value in values):
        raise ArithmeticError(f"The oracle did not reach {_DIGITS} digits.")
    return np.array([float(value) for value in values])


def interpolant(nodes: Array, values: Array) -> Chebyshev:
    """The polynomial through the values, by linear algebra in place of the solver's transform."""
    x = 2 * nodes / nodes[-1] - 1
    coefficients = np.linalg.solve(np.polynomial.chebyshev.chebvander(x, nodes.size - 1), values)
    return Chebyshev(coefficients, domain=[0, nodes[-1]])


def integral(nodes: Array, values: Array) -> float:
    """∫ over the column of the polynomial through the values."""
    return float(interpolant(nodes, values).integ(lbnd=0)(nodes[-1]))


def distance(found: Array, expected: Array) -> float:
    return float(np.abs(found - expected).max())
