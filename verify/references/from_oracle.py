"""Expected values as float arrays: from the oracle and from NumPy, never from the solver's arithmetic."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import NDArray

from ... import oracle
from ...model import Case

Array: TypeAlias = NDArray[np.floating]

EPSILON = float(np.finfo(float).eps)
_DIGITS = 17  # all that a float holds


def _each(function: Callable[..., Any], case: Case, values: Array) -> Array:
    return np.vectorize(lambda value: float(function(case, value, digits=_DIGITS)), otypes=[float])(values)


def head(case: Case, theta: Array) -> Array:
    return _each(oracle.head, case, theta)


def conductivity(case: Case, theta: Array) -> Array:
    return _each(oracle.conductivity, case, theta)


def kernel(case: Case, distances: Array) -> Array:
    return _each(oracle.kernel, case, distances)


def at_rest(case: Case, potential: float) -> Callable[[Array], Array]:
    """The θ(z) for which H = h − z is this constant."""
    return lambda z: _each(oracle.water_content, case, potential + z)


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
