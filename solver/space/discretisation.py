"""A case made finite in space: nodes, weights, a rate and its Jacobian."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ...model import Case, InputError, limits
from ..inputs.data import data_breaks, data_peaks, data_profiles
from ..inputs.kinks import breed
from ..messages.compatibility import check_space
from ..numerics.arrays import Matrix, Profile, Vector
from ..physics.boundaries import CLOSED_ENDS, NOTHING_GIVEN, Ends, kinds_of, make_ends
from ..physics.kernel import cell_bonds, cut_moment, kernel_of
from ..physics.soil import Soils, soils_at
from .assembly import kernel_weights
from .elements import ROUND_OFF, first_mesh
from .flow import Bonds, flow_jacobian, nonlocal_flow
from .grid import Cells
from .mesh import Mesh, one_polynomial
from .printed import printed_operator


@dataclass(frozen=True, eq=False)
class Discretisation:
    """Users may rely on `nodes`, `weights`, `rate` and `jacobian`."""

    mesh: Mesh | Cells
    bonds: Bonds
    ends: Ends = CLOSED_ENDS
    cell_bonds: Vector = field(default_factory=lambda: np.empty(0))

    @property
    def nodes(self) -> Vector:
        """Depths, from the surface down."""
        return self.mesh.nodes

    @property
    def weights(self) -> Vector:
        """∫θ dz = weights · θ."""
        return self.mesh.weights

    @property
    def soil(self) -> Soils:
        return self.bonds.soil

    def rate(self, theta: ArrayLike) -> Vector:
        """L(θ) at the nodes, without the ends' flows. A water content outside the soil's range gives NaN."""
        return self.flow(theta, CLOSED_ENDS, NOTHING_GIVEN)[0]

    def jacobian(self, theta: ArrayLike) -> Matrix:
        """∂Lᵢ/∂θⱼ."""
        return self.flow_slopes(theta, CLOSED_ENDS, NOTHING_GIVEN)

    def flow(self, theta: ArrayLike, ends: Ends, given: Matrix) -> tuple[Vector, Vector]:
        work, flows = np.empty((3, self.mesh.size)), np.zeros(4)
        nonlocal_flow(self.bonds, ends, given, self._state(theta), work, flows)
        return work[2], flows

    def flow_slopes(self, theta: ArrayLike, ends: Ends, given: Matrix) -> Matrix:
        jacobian = np.empty((self.mesh.size, self.mesh.size), order="F")
        flow_jacobian(self.bonds, ends, given, self._state(theta), np.empty((7, self.mesh.size)), jacobian)
        return jacobian

    def _state(self, theta: ArrayLike) -> Vector:
        # Compiled code does not check bounds, so the shapes are settled here.
        state = np.empty(len(self.bonds.weights))
        state[:] = theta
        return state


def mesh_of(case: Case, state: Profile | None = None) -> Mesh | Cells:
    """The case's polynomial or cells, or elements that resolve its initial state."""
    depth = float(case.column.depth)
    if case.space.method == "cells":
        return Cells(depth, case.space.count)
    if case.space.method == "elements":
        kinks = breed(kernel_of(case), depth, data_breaks(case, state, None))
        data = data_profiles(case, state, None), data_peaks(case, state, None)
        return first_mesh(kinks, max(float(case.space.tolerance), ROUND_OFF), *data)
    return one_polynomial(depth, case.space.degree)


def discretise(case: Case) -> Discretisation:
    """The case's operator, by the case's method in space."""
    check_space(case)
    return discretise_on(mesh_of(case), case)


def discretise_on(mesh: Mesh | Cells, case: Case, dense: bool = True) -> Discretisation:
    """Implicit steps on cells use their bonds alone, and need no `dense` matrix."""
    kernel, kinds, z = kernel_of(case), kinds_of(case), mesh.nodes
    distances = np.array([z, float(case.column.depth) - z[::-1]])
    leak, between_cells = np.zeros(mesh.size), np.empty(0)
    if isinstance(mesh, Cells):
        between_cells = cell_bonds(kernel, mesh.width)
        weights = _toeplitz(between_cells, mesh.size) if dense else np.empty((0, 0))
    elif case.space.method == "printed":
        weights, leak = printed_operator(case)
    else:
        weights = kernel_weights(kernel, mesh, z)
    ends = CLOSED_ENDS
    if kinds.any() and isinstance(mesh, Cells):
        cut = np.cumsum((between_cells * np.arange(1, between_cells.size + 1) * mesh.width)[::-1])[::-1]
        ends = make_ends(kinds, np.array([cut, cut]), distances, mesh.weights)
    elif kinds.any():
        ends = make_ends(
            kinds, np.array([cut_moment(kernel, each) for each in distances]), distances, mesh.weights
        )
    bonds = Bonds(soils_at(case, mesh.probes), z, np.asfortranarray(weights), leak)
    return Discretisation(mesh, bonds, ends, between_cells)


def _toeplitz(bonds: Vector, size: int) -> Matrix:
    if size > limits.DEGREE:
        raise InputError(
            f"space.count: forward Euler and Jacobians take at most {limits.DEGREE:,} cells. "
            'Use fewer, or time.method = "adaptive".'
        )
    by_distance = np.concatenate([[0], bonds, np.zeros(size)])[:size]
    return np.lib.stride_tricks.sliding_window_view(np.append(by_distance[:0:-1], by_distance), size)[
        ::-1
    ].copy("F")
