"""Numbers that claims keep in tables, computed afresh. Each comes with its own uncertainty."""

from collections.abc import Sequence

import numpy as np

from ...model import Case
from .plain import plain_flow, plain_matrix
from .run import run_cells
from .soils import Array
from .steps import lsoda

_TOLERANCE = 1e-9  # of the steps, a thousandth of the accuracy that is asked of θ
_INCREMENTS = (1e-5, 1e-6)  # of θ, for central differences


def gain_and_profile(case: Case, depths: Sequence[float], cells: int) -> tuple[Array, Array]:
    """The gain of storage and then θ at the depths, in the limit of fine cells, and their uncertainties.

    Richardson's rule for order 2 is applied to the last two of three grids, of which the finest has `cells`.
    The uncertainty is the distance from the same rule on the first two, and covers any order above 1.
    """
    from scipy.interpolate import CubicSpline  # slow to import

    def on(count: int) -> Array:
        run = run_cells(case.with_settings({"space.count": count, "output": None}), lsoda(_TOLERANCE))
        storage = run.totals["storage"]
        return np.r_[storage[-1] - storage[0], CubicSpline(run.depths, run.theta[-1])(depths)]

    grids = np.array([on(cells // coarsening) for coarsening in (4, 2, 1)])
    rougher, limit = grids[1:] + np.diff(grids, axis=0) / 3
    return limit, np.abs(limit - rougher)


def euler_limit(case: Case) -> tuple[float, float]:
    """2/ρ of the initial state's Jacobian, with two Dirichlet ends, and its uncertainty."""
    assert case.initial.theta and case.top and case.bottom
    z, matrix = plain_matrix(case)
    flow = plain_flow(case, z, matrix)
    theta = case.initial.theta(z)
    limits = []
    for size in _INCREMENTS:
        changes = np.array([flow(theta + step) - flow(theta - step) for step in size * np.eye(z.size)])
        limits.append(2 / np.abs(np.linalg.eigvals(changes[1:-1, 1:-1] / (2 * size))).max())
    return limits[1], abs(limits[1] - limits[0])
