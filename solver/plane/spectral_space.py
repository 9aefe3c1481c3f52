"""Cosines by Chebyshev polynomials, as the steppers see them: L = (K·DH + D(KH) − H·DK)/2."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ...model import Case, InputError, limits
from ...model.physics.kernels import Distributed
from .. import chebyshev
from ..compiled.flow import Bonds, nonlocal_flow
from ..compiled.totals import TOTALS, Total
from ..inputs.data import checked_head
from ..numerics.arrays import Matrix, Profile, Records, Vector
from ..numerics.callback import Callback
from ..physics.boundaries import NO_CONTACTS, Boundary
from ..physics.kernel import kernel_of
from ..physics.soil import soil_curves, soils_at
from ..stepping.discretisation import Discretisation, Flow
from ..stepping.flow import boundary_slopes, new_fields, slopes_in_theta
from .grid import Grid, grid_of
from .modes import cut_share, from_above
from .transform import from_cosines, to_coefficients, to_cosines
from .walls import walls_of


@dataclass(frozen=True, eq=False, kw_only=True)
class SpectralPlane(Discretisation):
    modes: Matrix  # D[cosine, node, node]
    callback: Callback  # through which the compiled steps get L

    def flow(self, theta: ArrayLike, contacts: Records, given: Records) -> Flow:
        result = super().flow(theta, contacts, given)
        self.callback.reraise()
        return result

    @np.errstate(all="ignore")
    def slopes_as_product(self, theta: Vector, contacts: Records, given: Records) -> Profile:
        fields = new_fields(theta.size, contacts)
        nonlocal_flow(self.bonds, contacts, given, theta, fields, np.zeros(TOTALS))
        k, h, (dk, dh) = fields.k, fields.potential - fields.potential[0], slopes_in_theta(self.soil, theta)
        (of_k, of_h), node = _differences(self.modes, np.array([k, h])), contacts["node"]
        own, on_wall = boundary_slopes(contacts, fields.slopes, dk, dh)

        @np.errstate(all="ignore")
        def times(change: Vector) -> Vector:
            in_k, in_h = dk * change.ravel(), dh * change.ravel()
            a, b, both = _differences(self.modes, np.array([in_k, in_h, in_k * h + k * in_h]))
            inflows = own * change.ravel()[node] + on_wall * change.ravel()[contacts["wall_node"]]
            return (in_k * of_h + k * b + both - in_h * of_k - h * a) / 2 + np.bincount(node, inflows, k.size)

        return times

    def flow_slopes(self, theta: ArrayLike, contacts: Records, given: Records) -> Matrix:
        if self.mesh.size > limits.DEGREE:
            raise InputError(f"space.degree: a Jacobian takes at most {limits.DEGREE:,} nodes. Use fewer.")
        times = self.slopes_as_product(self._state(theta), contacts, given)
        return np.column_stack([times(unit) for unit in np.eye(self.mesh.size)])


def _differences(modes: Matrix, fields: Matrix) -> Matrix:
    """D of each row of values at the nodes."""
    cosines = to_cosines(fields.reshape(len(fields), -1, len(modes)))
    return from_cosines((modes @ np.ascontiguousarray(cosines.T)).T).reshape(fields.shape)


@np.errstate(all="ignore")
def _exchange(modes: Matrix, shared: Matrix) -> None:
    k, h = shared[0], shared[1] - shared[1, 0]  # so that water at rest gives 0 to the round-off of H alone
    of_k, of_h, of_both = _differences(modes, np.array([k, h, k * h]))
    shared[2] = (k * of_h + of_both - h * of_k) / 2


def spectral_grid(case: Case) -> Grid:
    half, degree = float(case.column.depth) / 2, case.space.degree
    return grid_of(case, half * (1 - chebyshev.nodes(degree)), half * chebyshev.clenshaw_curtis(degree))


def _from_above(case: Case, grid: Grid, depths: Vector) -> Matrix:
    """[depth, m, n]. From below it is the same at the depth Z − z, times (−1)ⁿ."""
    kernel, wavenumbers = kernel_of(case), np.pi * np.arange(grid.across) / grid.width
    return np.array([from_above(kernel, grid.depth, z, case.space.degree, wavenumbers) for z in depths])


def spectral_plane(case: Case) -> SpectralPlane:
    grid = spectral_grid(case)
    above = _from_above(case, grid, grid.depths)
    moments = above + above[::-1] * (-1) ** np.arange(grid.depths.size)
    modes = np.ascontiguousarray(chebyshev.nodal_weights(moments).swapaxes(0, 1))
    soil, shared = soils_at(case, grid.nodes), np.zeros((3, grid.size))
    callback = Callback(partial(_exchange, modes, shared))
    bonds = Bonds(soil, grid.nodes, np.zeros((0, 0)), np.zeros(grid.size), callback.address, shared)
    return SpectralPlane(
        grid, soil, _boundary(case, grid), lambda: bonds, grid.node_x, modes=modes, callback=callback
    )


def _boundary(case: Case, grid: Grid) -> Boundary:
    """A stretch that holds a value pins the nodes that lie on it."""
    kernel, acts = kernel_of(case), not isinstance(case.kernel, Distributed)
    shares = np.array([cut_share(kernel, z) for z in grid.depths] if acts and case.stretches else [1.0])
    walls, contacts = walls_of(case, grid, np.trim_zeros(shares, "b"), np.ones(1))
    pinning = []
    for wall, stretch in zip(walls, case.stretches, strict=True):
        columns = (np.asarray(wall.x) / grid.dx).astype(np.intp)
        on_it = (float(stretch.start) <= grid.x[columns]) & (grid.x[columns] < float(stretch.stop))
        row = 0 if wall.total == Total.TOP else grid.size - grid.across
        pinning.append(wall._replace(nodes=np.where(on_it, row + columns, -1)))
    return Boundary(tuple(pinning), contacts if acts else NO_CONTACTS)


def operator_at(case: Case, points: Matrix, state: Profile | None) -> Vector:
    """L has kinks that the state has not, so it is integrated at each point and not interpolated."""
    grid, (x, depths) = spectral_grid(case), points
    z = np.append(grid.nodes, depths)
    head = checked_head(case, state, z, np.append(grid.node_x, x))
    k, h = soil_curves(case).conductivity_at_head(head), head - z - np.mean(head - z)
    series = to_coefficients(np.array([k, h, k * h])[:, : grid.size].reshape(3, -1, grid.across))
    signs = (-1) ** np.arange(grid.depths.size)
    moments = _from_above(case, grid, depths) + _from_above(case, grid, grid.depth - depths) * signs
    cosines = np.cos(np.pi * np.outer(x, np.arange(grid.across)) / grid.width)
    of_k, of_h, of_both = np.einsum("fnm,pmn,pm->fp", series, moments, cosines)
    return (k[grid.size :] * of_h + of_both - h[grid.size :] * of_k) / 2
