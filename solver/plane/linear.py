"""Newton's linear systems in a plane. Only the five-point operator is ever factorised.

A narrow grid gives it to LAPACK as a band, and any other to algebraic multigrid, or to sparse LU while a
steep front defeats that or where PyAMG is not installed. With a horizon, or with an older inverse than the
matrix, that preconditions BiCGSTAB. A poor solve only slows Newton's method.
"""

import warnings
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from typing import Any

import numpy as np

from ..cells.network import band_offsets
from ..cells.threads import WORTH_THREADS
from ..compiled.system import Iterate, Network
from ..numerics.arrays import Matrix, Profile, Vector

NARROW = 56  # cells along the shorter side. The band's LU costs their square for each cell
_TOLERANCE = 1e-2  # of the residual. A tighter one saves Newton's method few iterations
_SMALL = 0.01  # in θ. A larger residual is solved more tightly, since what is left would swamp a dry cell
# Saturated soil that cracks shut in has no one pressure. This much storage in the matrix, relative to a bond,
# keeps round-off from moving it, and is too little to slow Newton's method.
_LEAST_STORAGE = 1e-9
_LU_BEFORE_RETRY = 10  # inverses by sparse LU, before multigrid is tried again
_MOST_ITERATIONS = 60
_STALE = 3  # so many iterations more than when it was new, and an inverse is renewed


class PlaneSolver:
    """Solves the iterate's system in place. `scales` take a neighbour's bond, in x and z, to five points."""

    def __init__(self, across: int, scales: tuple[float, float], network: Network, iterate: Iterate) -> None:
        from scipy.sparse import csr_array  # slow to import

        self._iterate = iterate
        self._across = across
        self._scales = scales
        self._height = network.height
        self._offsets = band_offsets(network.offsets)
        size = iterate.head.size
        self._is_five_point = self._offsets.size == 5
        self._is_narrow = min(across, size // across) <= NARROW
        # The band's rows are those of a sparse matrix as they stand. Entries beyond the grid stay 0.
        self._parts = []
        for rows in np.array_split(np.arange(size), 2 if network.bonds.size >= WORTH_THREADS else 1):
            columns = np.clip(rows[:, None] + self._offsets, 0, size - 1).astype(np.int32).ravel()
            starts = np.arange(0, columns.size + 1, self._offsets.size, dtype=np.int32)
            self._parts.append(
                part := csr_array((np.zeros(columns.size), columns, starts), (rows.size, size))
            )
            part.data = iterate.band[rows[0] : rows[-1] + 1].ravel()
        self._helper = ThreadPoolExecutor(1)
        self._inverse: Profile | None = None
        self._iterations_when_new = 0
        self._by_lu_for = 0 if find_spec("pyamg") else np.inf  # inverses
        self._multigrid_iterations = 10 if self._is_five_point else 25  # beyond which it has failed

    def __call__(self) -> None:
        iterate = self._iterate
        change = self._iterate.change
        if iterate.system["is_new"]:
            storage = _LEAST_STORAGE * iterate.system["step"] / self._height**2
            iterate.band[:, self._offsets.size // 2] += storage * iterate.k * (iterate.capacity == 0)
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            if not np.isfinite(self._iterate.band[:, self._offsets.size // 2] + change).all():
                change[:] = np.nan
            elif self._is_narrow and self._is_five_point:
                if self._iterate.system["is_new"] or not self._inverse:
                    self._inverse = self._new_inverse()
                change[:] = self._inverse(change)
            else:
                change[:] = self._iterated(change)

    def _iterated(self, right: Vector) -> Vector:
        if self._inverse:
            solution, iterations = self._bicgstab(self._inverse, right, self._iterations_when_new + _STALE)
            if iterations < self._iterations_when_new + _STALE:
                return solution
        while True:
            by_multigrid = not (self._is_narrow or self._by_lu_for)
            self._inverse = self._new_inverse()
            most = self._multigrid_iterations if by_multigrid else _MOST_ITERATIONS
            solution, iterations = self._bicgstab(self._inverse, right, most)
            self._iterations_when_new = min(iterations, _MOST_ITERATIONS // 2)
            if iterations < most or not by_multigrid:
                self._by_lu_for = max(0, self._by_lu_for - 1)
                return solution
            self._by_lu_for = _LU_BEFORE_RETRY

    def _bicgstab(self, inverse: Profile, right: Vector, most: int) -> tuple[Vector, int]:
        from scipy.sparse.linalg import LinearOperator, bicgstab

        shape = (right.size,) * 2
        size = np.abs(right).max() or 1.0
        iterations = []
        matrix, near = (LinearOperator(shape, each, dtype=float) for each in (self._times, inverse))  # pyright: ignore
        solution, _ = bicgstab(
            matrix,
            right / size,
            rtol=max(_TOLERANCE / max(1, size / _SMALL), 1e-10),
            maxiter=most,
            M=near,
            callback=lambda _: iterations.append(1),
        )
        return solution * size, len(iterations)

    def _times(self, vector: Vector) -> Vector:
        first, *others = self._parts
        later = [self._helper.submit(part.dot, vector) for part in others]
        return np.concatenate([first @ vector, *(each.result() for each in later)])

    def _new_inverse(self) -> Profile:
        method = _by_band if self._is_narrow else _by_sparse_lu if self._by_lu_for else _by_multigrid
        inverse = method(self._five_points(), self._across)
        if self._is_five_point:
            return inverse
        # Waves shorter than the horizon meet only the diagonal, where five points are far too stiff.
        diagonal = self._iterate.band[:, self._offsets.size // 2].copy()
        return lambda residual: inverse(residual) + residual / diagonal

    def _five_points(self) -> Matrix:
        """Each row's entries: above, to the left, its own, to the right and below."""
        band = self._iterate.band
        across = self._across
        in_x, in_z = self._scales
        if self._is_five_point:
            return band.T
        near = band.T[self._offsets.searchsorted([-across, -1, 0, 1, across])]
        near *= np.array([in_z, in_x, 0, in_x, in_z])[:, None]
        near[1, ::across] = near[3, across - 1 :: across] = 0  # in a narrow grid, those are longer bonds
        # Bonds conserve water, so each column sums to what the cell stores or loses through the boundary.
        near[2] = sum(part.T @ np.ones(part.shape[0]) for part in self._parts)
        near[2] = np.maximum(near[2], 1e-12 * np.abs(band[:, self._offsets.size // 2]))
        for entries, offset in zip(near[[0, 1, 3, 4]], (-across, -1, 1, across), strict=True):
            near[2] -= np.roll(entries, offset)
        return near


def _by_band(five_points: Matrix, across: int) -> Profile:
    from scipy.linalg import lapack

    routines: Any = lapack
    size = five_points.shape[1]
    order = np.arange(size)
    reach = min(across, size // across)
    if reach < across:  # number the cells column by column
        order = order.reshape(-1, across).T.ravel()
        five_points = five_points[[1, 0, 2, 4, 3]][:, order]
    band = np.zeros((3 * reach + 1, size), order="F")
    for entries, offset in zip(five_points, (-reach, -1, 0, 1, reach), strict=True):
        band[2 * reach - offset] = np.roll(entries, offset)
    factors, pivots, _ = routines.dgbtrf(band, reach, reach, overwrite_ab=True)

    def inverse(right: Vector) -> Vector:
        solution = np.empty(size)
        solution[order] = routines.dgbtrs(factors, reach, reach, right[order], pivots)[0]
        return solution

    return inverse


def _sparse(five_points: Matrix, across: int) -> Any:
    from scipy.sparse import diags

    offsets = (-across, -1, 0, 1, across)
    size = five_points.shape[1]
    rows = [
        entries[max(0, -offset) : size - max(0, offset)]
        for entries, offset in zip(five_points, offsets, strict=True)
    ]
    matrix: Any = diags(rows, offsets, format="csr")  # pyright: ignore
    matrix.eliminate_zeros()
    return matrix


def _by_sparse_lu(five_points: Matrix, across: int) -> Profile:
    from scipy.sparse.linalg import splu

    try:
        return splu(_sparse(five_points, across).tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.01).solve
    except RuntimeError:  # singular, so the step must be shortened
        return lambda right: right * np.nan


def _by_multigrid(five_points: Matrix, across: int) -> Profile:
    from pyamg import ruge_stuben_solver

    # It needs an M-matrix, so entries that a front makes positive are dropped.
    beside = np.minimum(five_points, 0)
    offsets = (-across, -1, 0, 1, across)
    beside[2] = 0
    lost = sum(np.roll(entries, offset) for entries, offset in zip(beside, offsets, strict=True))
    beside[2] = np.maximum(np.abs(five_points[2]), -(1 + 1e-12) * lost)
    forth, back = (("gauss_seidel", {"sweep": sweep}) for sweep in ("forward", "backward"))
    options: dict[str, Any] = {"interpolation": "direct", "max_coarse": 500, "coarse_solver": "splu"}
    levels = ruge_stuben_solver(_sparse(beside, across), presmoother=forth, postsmoother=back, **options)
    return levels.aspreconditioner().matvec
