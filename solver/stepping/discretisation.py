"""A case made finite in space: nodes, weights, a rate and its Jacobian."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from ..compiled.boundaries import GIVEN
from ..compiled.flow import Bonds, nonlocal_flow
from ..compiled.soil import Soils
from ..compiled.totals import TOTALS
from ..numerics.arrays import Matrix, Profile, Records, Vector
from ..physics.boundaries import NO_CONTACTS, Boundary
from .flow import flow_jacobian, new_fields

NOTHING_GIVEN = np.zeros(0, GIVEN)


class Points(Protocol):
    """A mesh or a grid. Its `nodes` are depths, and its data are read at the depths `probes`."""

    @property
    def size(self) -> Any: ...
    @property
    def nodes(self) -> Any: ...
    @property
    def probes(self) -> Any: ...
    @property
    def weights(self) -> Any: ...


class Flow(NamedTuple):
    rate: Vector  # L with the boundary's terms
    flows: Vector  # the rates of the totals


@dataclass(frozen=True, eq=False)
class Discretisation:
    """Users may rely on `nodes`, `x`, `weights`, `rate` and `jacobian`."""

    mesh: Points
    soil: Soils
    boundary: Boundary
    make_bonds: Callable[[], Bonds]  # called when first needed: implicit steps on cells never do
    x: Vector | None = None  # of each node, in a plane

    @cached_property
    def bonds(self) -> Bonds:
        return self.make_bonds()

    @property
    def nodes(self) -> Vector:
        """Depths, from the surface down."""
        return self.mesh.nodes

    @property
    def weights(self) -> Vector:
        """∫θ dz = weights · θ."""
        return self.mesh.weights

    def rate(self, theta: ArrayLike) -> Vector:
        """L(θ) at the nodes, with a closed boundary. A water content outside the soil's range gives NaN."""
        return self.flow(theta, NO_CONTACTS, NOTHING_GIVEN).rate

    def jacobian(self, theta: ArrayLike) -> Matrix:
        """∂Lᵢ/∂θⱼ."""
        return self.flow_slopes(theta, NO_CONTACTS, NOTHING_GIVEN)

    def flow(self, theta: ArrayLike, contacts: Records, given: Records) -> Flow:
        fields, flows = new_fields(self.mesh.size, contacts), np.zeros(TOTALS)
        nonlocal_flow(self.bonds, contacts, given, self._state(theta), fields, flows)
        return Flow(fields.rate, flows)

    def flow_slopes(self, theta: ArrayLike, contacts: Records, given: Records) -> Matrix:
        return flow_jacobian(self.bonds, contacts, given, self._state(theta))

    def slopes_as_product(self, theta: Vector, contacts: Records, given: Records) -> Profile | None:
        """For a method whose Jacobian is better applied than formed."""
        return None

    def _state(self, theta: ArrayLike) -> Vector:
        # Compiled code does not check bounds, so the shapes are settled here.
        state = np.empty(self.mesh.size)
        state[:] = theta
        return state
