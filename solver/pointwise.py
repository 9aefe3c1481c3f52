"""The discrete operator at any depth, node or not."""

import numpy as np
from numpy.typing import ArrayLike

from ..model import Case, InputError
from ..model.numbers import show
from .arrays import Profile, Vector
from .assembly import kernel_weights
from .discretisation import discretise, mesh_of
from .flow import pairwise_flow
from .kernel import kernel_of
from .soil import soil_curves


def operator(case: Case, depths: ArrayLike, *, state: Profile | None = None) -> Vector:
    """L of the case's initial state, or of the water content `state(z)`, as the solver computes it.

    L has kinks even where θ is smooth, so it is not interpolated: each depth gets its own row of weights.
    """
    depths, mesh, soil = np.array(depths, dtype=float).ravel(), mesh_of(case, state), soil_curves(case)
    if not ((depths >= 0) & (depths <= mesh.nodes[-1])).all():
        raise InputError(f"a depth lies outside the column. Use depths from 0 to {show(case.column.depth)}.")
    z = np.concatenate([mesh.probes, depths])
    if water := state or case.initial.theta:
        theta = np.broadcast_to(water(z), z.shape)
        head, conductivity = soil.head(theta), soil.conductivity(theta)
    else:
        assert case.initial.head
        head = case.initial.head(z)
        theta, conductivity = soil.water_content(head), soil.conductivity_at_head(head)
    if not np.isfinite(head).all():
        raise InputError(
            f"the state leaves the soil's range at z = {z[~np.isfinite(head)][0]:.6g}. "
            "Keep it above theta_r and at most theta_s."
        )
    size = mesh.size
    if case.space.method == "printed":  # defined at the nodes only
        return mesh.interpolate(discretise(case).rate(theta[:size]), depths)
    potential = head - z
    rows = zip(
        kernel_weights(kernel_of(case), mesh, depths), conductivity[size:], potential[size:], strict=True
    )
    return np.array([pairwise_flow(row, k, h, conductivity[:size], potential[:size]) for row, k, h in rows])
