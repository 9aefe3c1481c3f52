"""The largest stable step of forward Euler: 2/ρ, with ρ the spectral radius of the Jacobian.

At rest the Jacobian is similar to a symmetric matrix, up to the error of the discretisation, so its
spectrum is real and the limit is sharp. Elsewhere it is the limit for the state at hand, frozen.
"""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ..compiled.forward_euler import Range
from ..compiled.soil import Soils, at_head
from ..numerics.arrays import Matrix, Profile, Vector
from ..physics.soil import heads_of

_DENSE_UP_TO = 600  # beyond this, all eigenvalues take longer than Arnoldi's iteration for one
_LEAST_CHANGE = 1.02  # between checks; an instability shows at this size if not before


class Product(NamedTuple):
    """A Jacobian that is known by what it does to a vector."""

    size: int
    times: Profile


def _limit(radius: float) -> float:
    if not np.isfinite(radius):
        return 0.0  # saturated soil, where dh/dθ is unbounded
    return 2 / radius if radius else np.inf


def _fastest_mode(jacobian: Matrix | Product) -> tuple[float, Vector]:
    """ρ and its eigenvector, by Arnoldi's iteration."""
    from scipy.sparse.linalg import LinearOperator, eigs  # slow to import

    matrix: Any = jacobian
    if isinstance(jacobian, Product):
        matrix = LinearOperator((jacobian.size,) * 2, jacobian.times, dtype=float)  # pyright: ignore
    start = np.cos(np.arange(matrix.shape[0]) ** 2.0)  # fixed, and free of the grid's symmetries
    if not np.isfinite(first := matrix @ start).all():
        return np.inf, ~np.isfinite(first)
    values, vectors = eigs(matrix, k=1, v0=start, tol=1e-4)  # pyright: ignore
    return float(np.abs(values[0])), np.abs(vectors[:, 0])


def safe_step(jacobian: Matrix | Product) -> float:
    """A cheap lower bound of the limit, since no eigenvalue exceeds a norm."""
    if isinstance(jacobian, Product):
        return sharp_limit(jacobian)
    return _limit(float(np.abs(jacobian).sum(axis=1).max()))


def sharp_limit(jacobian: Matrix | Product) -> float:
    if isinstance(jacobian, Product):
        return _limit(_fastest_mode(jacobian)[0])
    if not np.isfinite(jacobian).all():
        return 0.0
    if len(jacobian) > _DENSE_UP_TO:
        with suppress(RuntimeError):  # ARPACK did not converge
            return _limit(_fastest_mode(jacobian)[0])
    return _limit(float(np.abs(np.linalg.eigvals(jacobian)).max()))


def stiffest_node(jacobian: Matrix | Product) -> int:
    if isinstance(jacobian, Product):
        return int(_fastest_mode(jacobian)[1].argmax())
    return int(np.nan_to_num(np.abs(jacobian.diagonal()), nan=np.inf).argmax())


def trusted_range(soil: Soils, theta: Vector, margin: float) -> Range:
    """Bounds on θ within which the limit should not fall by the factor `margin`.

    The Jacobian goes as K·dh/dθ. That is roughly a product of four factors or fewer, each a power of the
    suction, the mobile water or the air, so each of those may move by the fourth root of the margin.
    """
    factor, head = min(max(margin**0.25, _LEAST_CHANGE), 10), heads_of(soil, theta[None])[0]
    drier, wetter, a, b, c = np.empty((5, theta.size))
    at_head(soil, head * factor, drier, a, b, c)
    at_head(soil, head / factor, wetter, a, b, c)
    dry, wet = soil.theta_r, soil.theta_s
    lowest = dry + np.fmax(drier, (theta - dry) / factor)
    highest = np.fmin(dry + wetter, wet - (wet - theta) / factor)
    return Range(np.minimum(lowest, theta), np.maximum(highest, theta))
