"""A case made finite in space: nodes, weights, a rate and its Jacobian."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..model import Case
from . import soil
from .arrays import Matrix, Profile, Vector
from .assembly import kernel_weights
from .data import data_breaks, data_profiles
from .elements import ROUND_OFF, first_mesh
from .flow import Bonds, flow_jacobian, nonlocal_flow
from .kernel import kernel_of
from .kinks import breed
from .mesh import Mesh, one_polynomial
from .printed import printed_operator


@dataclass(frozen=True, eq=False)
class Discretisation:
    """Users may rely on `nodes`, `weights`, `rate` and `jacobian`."""

    mesh: Mesh
    bonds: Bonds

    @property
    def nodes(self) -> Vector:
        """Depths, from the surface down."""
        return self.mesh.nodes

    @property
    def weights(self) -> Vector:
        """∫θ dz = weights · θ."""
        return self.mesh.weights

    def rate(self, theta: ArrayLike) -> Vector:
        """L(θ) at the nodes. A water content outside the soil's range gives NaN."""
        conductivity, potential, rate = np.empty((3, self.mesh.size))
        nonlocal_flow(self.bonds, self._state(theta), conductivity, potential, rate)
        return rate

    def jacobian(self, theta: ArrayLike) -> Matrix:
        """∂Lᵢ/∂θⱼ."""
        jacobian = np.empty((self.mesh.size, self.mesh.size))
        flow_jacobian(self.bonds, self._state(theta), jacobian)
        return jacobian

    def _state(self, theta: ArrayLike) -> Vector:
        # Compiled code does not check bounds, so the shape is settled here.
        state = np.empty(self.mesh.size)
        state[:] = theta
        return state


def mesh_of(case: Case, state: Profile | None = None) -> Mesh:
    """The case's polynomial, or elements that resolve its initial state."""
    if case.space.method == "elements":
        kinks = breed(kernel_of(case), float(case.column.depth), data_breaks(case, state, None))
        return first_mesh(
            kinks, max(float(case.space.tolerance), ROUND_OFF), data_profiles(case, state, None)
        )
    return one_polynomial(float(case.column.depth), case.space.degree)


def discretise(case: Case) -> Discretisation:
    """The case's operator, by the case's method in space."""
    return discretise_on(mesh_of(case), case)


def discretise_on(mesh: Mesh, case: Case) -> Discretisation:
    if case.space.method == "printed":
        weights, leak = printed_operator(case)
    else:
        weights, leak = kernel_weights(kernel_of(case), mesh, mesh.nodes), np.zeros(mesh.size)
    return Discretisation(mesh, Bonds(soil.parameters(case), mesh.nodes, weights, leak))
