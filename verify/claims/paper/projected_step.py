"""The step (3.2) to the letter: the integral itself, projected orthogonally, for a polynomial θ and S = 0.

The solver interpolates instead, so none of it is used here. A state is given by the Chebyshev coefficients of
its deficit θs − θ, which keeps its digits near saturation.
"""

import numpy as np
from numpy.polynomial.chebyshev import chebval
from scipy.optimize import approx_fprime, root
from scipy.special import expit

from ....model import Case
from ....solver.numerics.arrays import Vector
from ...references.paper_model import paper_model

_POINTS = 48  # on each side of a panel's middle; `error` measures what they leave
_INCREMENT = 1e-10  # of the Jacobian's differences: far under the least deficit, far over its rounding


def _rule(points: int) -> tuple[Vector, Vector]:
    """The tanh-sinh rule on (0, 1). It crowds both ends, where K's branch point at saturation lies close."""
    t, spacing = np.linspace(-3.2, 3.2, 2 * points + 1, retstep=True)  # the weights beyond are under ε
    nodes = expit(np.pi * np.sinh(t))
    return nodes, spacing * np.pi * np.cosh(t) * nodes * nodes[::-1]


def _curves(case: Case, deficit: Vector, z: Vector) -> tuple[Vector, Vector]:
    """K and H at those depths."""
    soil = paper_model(case)[0]
    m = 1 - 1 / float(soil.n)
    x = 1 - 2 * z / float(case.column.depth)
    log_se = np.log1p(-chebval(x, deficit) / float(soil.theta_s - soil.theta_r))
    k = float(soil.k_s) * np.exp(log_se / 2) * (1 - (-np.expm1(log_se / m)) ** m) ** 2
    return k, -(np.expm1(-log_se / m) ** (1 - m)) / float(soil.alpha) - z


def _reach(case: Case) -> tuple[float, float]:
    farthest = float(case.column.depth) / 2
    return float(1 - paper_model(case)[1].delta) * farthest, farthest


def integral(case: Case, deficit: Vector, z: Vector, points: int = _POINTS) -> Vector:
    (nearest, farthest), (nodes, weights) = _reach(case), _rule(points)
    k, potential = _curves(case, deficit, z[:, None])
    total = np.zeros_like(z)
    for side, room in ((-1, z), (1, 2 * farthest - z)):
        bonded = room > nearest
        width = np.minimum(room[bonded, None], farthest) - nearest
        distance = nearest + width * nodes
        gamma = float(case.kernel_scale) * (distance - nearest) / (farthest - nearest) / distance
        k_far, potential_far = _curves(case, deficit, z[bonded, None] + side * distance)
        flows = (k[bonded] + k_far) / 2 * (potential_far - potential[bonded])
        total[bonded] += (width * gamma * flows) @ weights
    return total


def projected_rate(case: Case, deficit: Vector, points: int = _POINTS) -> Vector:
    """The coefficients of P_N L, by quadrature in the angle between the kinks of L."""
    (nearest, half), (nodes, weights) = _reach(case), _rule(points)
    edges = np.arccos(1 - np.array([0, nearest, half, 2 * half - nearest, 2 * half]) / half)
    angles = (edges[:-1, None] + np.outer(np.diff(edges), nodes)).ravel()
    rates = integral(case, deficit, half * (1 - np.cos(angles)), points)
    weighted = np.outer(np.diff(edges), weights).ravel() * rates
    coefficients = 2 / np.pi * np.cos(np.outer(np.arange(deficit.size), angles)) @ weighted
    coefficients[0] /= 2
    return coefficients


def state_before(case: Case, step: float, deficit: Vector, points: int = _POINTS) -> Vector:
    """The θₙ₋₁ from which this θₙ solves the step."""
    return deficit + step * projected_rate(case, deficit, points)


def solve(case: Case, step: float, previous: Vector, start: Vector) -> Vector:
    """What Powell's method reaches from `start`. Only `error` tells whether that is a solution."""
    return root(lambda deficit: state_before(case, step, deficit) - previous, start, tol=1e-13).x


def error(case: Case, step: float, previous: Vector, deficit: Vector) -> float:
    """The distance to a true solution: Newton's correction, with twice the points in the residual."""
    jacobian = np.asarray(approx_fprime(deficit, lambda each: state_before(case, step, each), _INCREMENT))
    residual = state_before(case, step, deficit, 2 * _POINTS) - previous
    return float(np.abs(np.linalg.solve(jacobian, residual)).sum())
