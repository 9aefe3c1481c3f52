"""An example's final profile with closed ends, converged in space by the reference, which follows its kinks.

It takes the case's own forward Euler steps, so a run differs from it by the error in space alone.
"""

from numpy.polynomial import Chebyshev

from ....model import Case
from ...references import piecewise_solver
from .piecewise import Pieces


def converged_profile(case: Case, generations: int, degree: int) -> Pieces:
    """θ at the end time, as a function of the paper's x."""
    assert case.initial.theta and case.time.step
    edges, steps = piecewise_solver.kinks(case, generations), round(case.time.end / case.time.step)
    rate, step = piecewise_solver.rate(case, edges, degree), float(case.time.end / steps)
    theta = case.initial.theta(piecewise_solver.nodes(edges, degree))
    for number in range(steps):
        theta = theta + step * rate(number * step, theta)
    # x falls as depth grows, which turns each window round.
    return [
        Chebyshev(each.coef, 1 - 2 * each.domain[::-1] / edges[-1], window=[1, -1])
        for each in piecewise_solver.pieces(edges, theta)
    ]
