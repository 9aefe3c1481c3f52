"""The discrete operator at any depth, node or not."""

import numpy as np

from ...model import Case, InputError
from ..compiled.flow import pairwise_flow
from ..inputs.data import checked_head, initial_head, initial_profile, jump_depths
from ..numerics.arrays import Profile, Vector
from ..numerics.switches import ASIDE
from ..physics.kernel import kernel_of
from ..physics.soil import soil_curves
from .assembly import kernel_weights
from .space import collocate, mesh_of

_SMALLEST_JUMP = 1e-9  # relative; a continuous head moves less than this across a break
_ON_EDGE = 1e-8  # of the column. Nearer to an edge, power 2 magnifies rounding by more than L changes


def operator(case: Case, depths: Vector, state: Profile | None) -> Vector:
    """L has kinks even where θ is smooth, so each depth gets its own row of weights."""
    bottom, kernel, mesh = float(case.column.depth), kernel_of(case), mesh_of(case, state)
    for edge in mesh.edges[1:-1] if kernel.power == 2 else ():
        depths[np.abs(depths - edge) < _ON_EDGE * bottom] = edge
    size, z = mesh.size, np.concatenate([mesh.probes, depths])
    head = checked_head(case, state, z)
    if case.space.method == "printed":  # defined at the nodes only
        return mesh.interpolate(collocate(mesh, case).rate(initial_profile(case, state)(mesh.nodes)), depths)
    if kernel.power == 2 and np.isin(depths, (0, bottom)).any():
        raise InputError("with power 2, L has no principal value at an end. Use a depth inside the column.")
    if kernel.singular and (jumps := _jumps_of_head(case, state)).size:
        raise InputError(
            f"initial: the head jumps at z = {jumps[0]:.6g}, where this kernel's L is infinite. "
            'Use space.method = "cells" or kernel.power = 0.'
        )
    k, h = soil_curves(case, z).conductivity_at_head(head), head - z
    continuous = not any(element.after_jump for element in mesh.elements)
    weights = kernel_weights(kernel, mesh, depths, differences=continuous and kernel.centred)
    rate = np.empty(depths.size)
    pairwise_flow(weights.T, k[size:], h[size:], k[:size], h[:size], rate)
    if kernel.centred:
        # The integrand is 0 at the depth itself, but its interpolant is not, and ∫γ may be huge.
        for i in range(depths.size):
            integrand = (k[size + i] + k[:size]) / 2 * (h[:size] - h[size + i])
            rate[i] -= weights[i].sum() * mesh.interpolate(integrand, depths[i : i + 1])[0]
    return rate


def _jumps_of_head(case: Case, state: Profile | None) -> Vector:
    z = np.array(jump_depths(case, state))
    above, below = (initial_head(case, state, z * (1 + side * ASIDE)) for side in (-1, 1))
    return z[np.abs(above - below) > _SMALLEST_JUMP * (np.abs(above) + z)]
