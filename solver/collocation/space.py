"""Collocation on a mesh, as the steppers see it."""

from functools import partial

import numpy as np

from ...model import Case
from ...model.physics.kernels import Distributed
from ..compiled.flow import Bonds
from ..compiled.soil import Soils
from ..compiled.totals import Total
from ..inputs.conditions import ends_of
from ..inputs.data import data_breaks, data_peaks, data_profiles
from ..numerics.arrays import Profile
from ..physics.boundaries import NO_CONTACTS, Boundary, contacts_of_ends
from ..physics.kernel import cut_moment, kernel_of
from ..physics.soil import soils_at
from ..stepping.discretisation import Discretisation
from .assembly import kernel_weights
from .elements import ROUND_OFF, first_mesh
from .kinks import propagate
from .mesh import Mesh, one_polynomial
from .printed import printed_operator


def mesh_of(case: Case, state: Profile | None = None) -> Mesh:
    """The case's polynomial, or elements that resolve its initial state."""
    depth = float(case.column.depth)
    if case.space.method != "elements":
        return one_polynomial(depth, case.space.degree)
    kinks = propagate(kernel_of(case), depth, data_breaks(case, state, None))
    data = data_profiles(case, state, None), data_peaks(case, state, None)
    return first_mesh(kinks, max(float(case.space.tolerance), ROUND_OFF), *data)


def collocate(mesh: Mesh, case: Case) -> Discretisation:
    soil = soils_at(case, mesh.probes)
    return Discretisation(mesh, soil, _boundary(mesh, case), partial(_bonds, mesh, case, soil))


def _bonds(mesh: Mesh, case: Case, soil: Soils) -> Bonds:
    if case.space.method == "printed":
        weights, leak = printed_operator(case)
    else:
        weights, leak = kernel_weights(kernel_of(case), mesh, mesh.nodes), np.zeros(mesh.size)
    return Bonds(soil, mesh.nodes, np.asfortranarray(weights), leak)


def _boundary(mesh: Mesh, case: Case) -> Boundary:
    walls, z = ends_of(case, mesh.size - 1), mesh.nodes
    if isinstance(case.kernel, Distributed):
        # The ends can only be pinned. Elements take the limit, in which a pin moves no other node.
        return Boundary(() if case.space.method == "elements" else walls, NO_CONTACTS)
    kernel = kernel_of(case)
    shares = [cut_moment(kernel, z if wall.total == Total.TOP else z[-1] - z[::-1]) for wall in walls]
    return Boundary(walls, contacts_of_ends(walls, shares, z, mesh.weights))
