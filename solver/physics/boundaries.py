"""Boundary conditions: the bonds that a wall cuts off carry its flux to the nodes within one horizon of it.

A node at the distance d, with the share w(d), gains w times a flux. Every kind of condition is one rule for
that flux: what is given, less what drains, but no more than the soil takes at the highest head allowed, which
is (K + K_b)/2·(H_b − H)/d. A given head is a highest head with a supply that has no limit.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.physics.conditions import BoundaryCondition
from ..numerics.arrays import Indices, Records, Vector
from ..numerics.jit import subroutine
from .totals import Total

# What is given at one place on a wall, at one time.
GIVEN = np.dtype(
    [
        ("flux", float),
        ("max_potential", float),  # H_b
        ("max_k", float),  # K_b
        ("has_max", bool),
        ("unlimited", bool),  # the supply
        ("drains", bool),  # at the conductivity next to the wall
    ],
    align=True,
)

# One node's bond with one place on a wall.
CONTACT = np.dtype(
    [
        ("node", np.intp),
        ("wall_node", np.intp),  # the node next to that place
        ("place", np.intp),  # in a row of GIVEN
        ("total", np.intp),  # the one that its water counts towards
        ("share", float),  # w(d)
        ("area", float),  # the part of the wall that feeds it: the share times the node's volume
        ("per_distance", float),  # 1/d; 0 for a node on the wall itself, which a given head pins
    ],
    align=True,
)

# The slopes of a contact's flux: in the node's K and H, and in the wall node's K.
SLOPES = np.dtype([("in_k", float), ("in_potential", float), ("in_wall_k", float)])


class Wall(NamedTuple):
    """A part of the boundary with one condition. In a column it is an end, and has one place."""

    name: str  # as in the case file
    condition: BoundaryCondition
    total: Total
    depths: Vector  # of its places
    nodes: Indices  # those on the wall itself, one for each place, if the method has any


class Boundary(NamedTuple):
    walls: tuple[Wall, ...]
    contacts: Records


NO_CONTACTS = np.zeros(0, CONTACT)


def contacts_of_ends(
    walls: Sequence[Wall], shares: Sequence[Vector], depths: Vector, volumes: Vector
) -> Records:
    """For the ends of a column. Each end's shares are those of the nodes, counted from that end.

    They are scaled so that ∫w = 1 holds for the quadrature too: an inflow arrives whole.
    """
    rows = []
    for place, (wall, share) in enumerate(zip(walls, shares, strict=True)):
        share = share[: share[: depths.size].nonzero()[0][-1] + 1]
        nodes = np.arange(depths.size)[:: 1 if wall.total == Total.TOP else -1][: share.size]
        share = share / (share @ volumes[nodes])
        columns = nodes, share, share * volumes[nodes], np.abs(depths[nodes] - wall.depths)
        rows += [
            (node, nodes[0], place, wall.total, own, area, 1 / distance if distance else 0)
            for node, own, area, distance in zip(*(each.tolist() for each in columns), strict=True)
        ]
    return np.array(rows, CONTACT)


@subroutine
def add_inflows(
    contacts: Records,
    given: Records,
    k: Vector,
    potential: Vector,
    rate: Vector,
    flows: Vector,
    slopes: Records,
) -> None:
    """Add the boundary's terms to the rate and its flows to theirs, and fill in their slopes."""
    for number in range(contacts.size):
        contact, slope = contacts[number], slopes[number]
        data, node = given[contact.place], contact.node
        flux = supply = data.flux - (k[contact.wall_node] if data.drains else 0.0)
        slope.in_k, slope.in_potential, slope.in_wall_k = 0.0, 0.0, -1.0 if data.drains else 0.0
        if data.has_max:
            gradient, mean = (
                (data.max_potential - potential[node]) * contact.per_distance,
                (k[node] + data.max_k) / 2,
            )
            if data.unlimited or mean * gradient < supply:
                flux = mean * gradient
                slope.in_k, slope.in_potential, slope.in_wall_k = (
                    gradient / 2,
                    -mean * contact.per_distance,
                    0.0,
                )
        rate[node] += contact.share * flux
        flows[contact.total] += contact.area * flux
        if contact.total == Total.TOP and not data.unlimited:
            flows[Total.RUNOFF.value] += contact.area * (supply - flux)
