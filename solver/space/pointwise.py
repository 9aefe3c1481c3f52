"""The discrete operator at any depth, node or not."""

import numpy as np
from numpy.typing import ArrayLike

from ...model import Case, InputError
from ...model.numbers import show
from ..cells.system import evaluate, make_column, new_state
from ..inputs.data import initial_head, initial_profile, jump_depths
from ..inputs.switches import ASIDE
from ..messages.compatibility import check_operator
from ..numerics.arrays import Profile, Vector
from ..physics.boundaries import CLOSED_ENDS, NOTHING_GIVEN
from ..physics.kernel import cell_bonds, kernel_of
from ..physics.soil import soil_curves, soils_at
from .assembly import kernel_weights
from .discretisation import discretise, mesh_of
from .flow import pairwise_flow
from .grid import Cells, between_centres
from .mesh import Mesh

_SMALLEST_JUMP = 1e-9  # relative; a continuous head moves less than this across a break
_ON_EDGE = 1e-8  # of the column. Nearer to an edge, power 2 magnifies rounding by more than L changes


def operator(case: Case, depths: ArrayLike, *, state: Profile | None = None) -> Vector:
    """L of the case's initial state, or of the water content `state(z)`, as the solver computes it.

    L has kinks even where θ is smooth, so on polynomials each depth gets its own row of weights.
    On cells it is linear between the centres.
    """
    check_operator(case)
    depths, bottom, kernel = np.array(depths, dtype=float).ravel(), float(case.column.depth), kernel_of(case)
    if not ((depths >= 0) & (depths <= bottom)).all():
        raise InputError(f"a depth lies outside the column. Use depths from 0 to {show(case.column.depth)}.")
    mesh = mesh_of(case, state)
    if kernel.power == 2 and isinstance(mesh, Mesh):
        for edge in mesh.edges[1:-1]:
            depths[np.abs(depths - edge) < _ON_EDGE * bottom] = edge
    size, z = mesh.size, np.concatenate([mesh.probes, depths])
    head = initial_head(case, state, z)
    if not np.isfinite(head).all():
        raise InputError(
            f"the state leaves the soil's range at z = {z[~np.isfinite(head)][0]:.6g}. "
            "Keep it above theta_r and at most theta_s."
        )
    if isinstance(mesh, Cells):
        column = make_column(soils_at(case, mesh.nodes), mesh, cell_bonds(kernel, mesh.width), CLOSED_ENDS)
        cells = new_state(column, head[:size])
        evaluate(column, NOTHING_GIVEN, np.zeros(size), cells)
        return between_centres(mesh.nodes, cells.rate, depths)
    if case.space.method == "printed":  # defined at the nodes only
        return mesh.interpolate(discretise(case).rate(initial_profile(case, state)(mesh.nodes)), depths)
    if kernel.power == 2 and np.isin(depths, (0, bottom)).any():
        raise InputError("with power 2, L has no principal value at an end. Use a depth inside the column.")
    if kernel.singular and (jumps := _jumps_of_head(case, state)).size:
        raise InputError(
            f"initial: the head jumps at z = {jumps[0]:.6g}, where this kernel's L is infinite. "
            'Use space.method = "cells" or kernel.power = 0.'
        )
    k, h = soil_curves(case, z).conductivity_at_head(head), head - z
    continuous = not any(element.after_jump for element in mesh.elements)
    weights = kernel_weights(kernel, mesh, depths, differences=continuous and kernel.offset != 0)
    rate = np.empty(depths.size)
    pairwise_flow(weights.T, k[size:], h[size:], k[:size], h[:size], rate)
    if kernel.offset:
        # The integrand is 0 at the depth itself, but its interpolant is not, and ∫γ may be huge.
        for i in range(depths.size):
            integrand = (k[size + i] + k[:size]) / 2 * (h[:size] - h[size + i])
            rate[i] -= weights[i].sum() * mesh.interpolate(integrand, depths[i : i + 1])[0]
    return rate


def _jumps_of_head(case: Case, state: Profile | None) -> Vector:
    z = np.array(jump_depths(case, state))
    above, below = (initial_head(case, state, z * (1 + side * ASIDE)) for side in (-1, 1))
    return z[np.abs(above - below) > _SMALLEST_JUMP * (np.abs(above) + z)]
