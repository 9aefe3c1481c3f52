"""Work arrays for the discrete operator with a dense W, and its Jacobian."""

import numpy as np

from ..compiled.boundaries import SLOPES
from ..compiled.flow import Bonds, Fields, nonlocal_flow, pairwise_slopes
from ..compiled.soil import Soils, at_head, at_water_content
from ..compiled.totals import TOTALS
from ..numerics.arrays import LANES, Matrix, Records, Vector, aligned_zeros


def new_fields(size: int, contacts: Records) -> Fields:
    return Fields(np.zeros(size), np.zeros(size), np.zeros(size), np.zeros(contacts.size, SLOPES))


def padded(bonds: Bonds) -> Bonds:
    """With unused nodes up to a whole number of vector registers."""
    size = bonds.leak.size
    if bonds.in_python:
        return bonds
    weights = aligned_zeros(size + -size % LANES, size + -size % LANES).T
    weights[:size, :size] = bonds.weights
    strata = bonds.soil.strata.copy()
    strata["stop"][-1] = len(weights)
    return bonds._replace(soil=bonds.soil._replace(strata=strata), weights=weights)


def slopes_in_theta(soil: Soils, theta: Vector) -> tuple[Vector, Vector]:
    """dK/dθ and dh/dθ, which are not finite at saturation."""
    head, k, water, capacity, k_slope = np.empty((5, theta.size))
    at_water_content(soil, theta, head, k)
    at_head(soil, head, water, capacity, k, k_slope)
    return k_slope / capacity, 1 / capacity


def boundary_slopes(contacts: Records, slopes: Records, dk: Vector, dh: Vector) -> tuple[Vector, Vector]:
    """Of each contact's term, in the θ of its node and of its wall node."""
    node, wall_node, share = contacts["node"], contacts["wall_node"], contacts["share"]
    own = slopes["in_k"] * dk[node] + slopes["in_potential"] * dh[node]
    on_wall = slopes["in_wall_k"] * dk[wall_node] + slopes["in_wall_potential"] * dh[wall_node]
    return share * own, share * on_wall


@np.errstate(all="ignore")
def flow_jacobian(bonds: Bonds, contacts: Records, given: Records, theta: Vector) -> Matrix:
    """The slopes of that rate in θ."""
    fields, jacobian = new_fields(theta.size, contacts), np.empty((theta.size, theta.size), order="F")
    nonlocal_flow(bonds, contacts, given, theta, fields, np.zeros(TOTALS))
    k, h, (dk, dh) = fields.k, fields.potential, slopes_in_theta(bonds.soil, theta)
    own = bonds.leak * (dk * h + k * dh)
    pairwise_slopes(bonds.weights, k, h, dk, dh, own, jacobian)
    jacobian.ravel("F")[:: theta.size + 1] += own
    if contacts.size:
        in_own, in_wall = boundary_slopes(contacts, fields.slopes, dk, dh)
        np.add.at(jacobian, (contacts["node"], contacts["node"]), in_own)
        np.add.at(jacobian, (contacts["node"], contacts["wall_node"]), in_wall)
    return jacobian
