"""Boundary conditions: the bonds that a wall cuts off carry its flux to the nodes within one horizon of it.

A node at the distance d, with the share w(d), gains w times a flux. Every kind of condition is one rule for
that flux: what is given, less what drains, but no more than the soil takes at the highest head allowed, which
is K̄·(H_b − H)/d, and no more of an outflow than it gives at the lowest. A Neumann condition has neither
limit. A Dirichlet condition is a highest head with a supply that has no limit.
"""

from math import exp
from typing import Any, NamedTuple

import numpy as np

from ..numerics.arrays import Records, Vector
from .jit import inlined, record_type, subroutine
from .means import integral_mean, usable_square
from .totals import Total

# A head on a wall, as H_b, K_b and Kirchhoff's Φ_b.
LIMIT = record_type([("potential", float), ("k", float), ("phi", float)])


# What is given at one place on a wall, at one time.
GIVEN = record_type(
    [
        ("flux", float),
        ("demand", float),  # for evaporation
        ("highest", LIMIT),
        ("lowest", LIMIT),
        ("storage", float),  # the depth that a pond may reach
        ("drain_rate", float),  # of exponential drainage
        ("drain_decay", float),
        ("drain_potential", float),
        ("has_max", bool),
        ("has_min", bool),
        ("unlimited", bool),  # the supply
        ("drains", bool),  # at the conductivity next to the wall
    ],
)


# One node's bond with one place on a wall.
CONTACT = record_type(
    [
        ("node", np.intp),
        ("wall_node", np.intp),  # the node next to that place
        ("place", np.intp),  # in a row of GIVEN
        ("total", np.intp),  # the one that its water counts towards
        ("share", float),  # w(d)
        ("area", float),  # the part of the wall that feeds it: the share times the node's volume
        ("per_distance", float),  # 1/d; 0 for a node on the wall itself, which a given head pins
        ("descent", float),  # from the node to the wall
    ],
)


# The slopes of a contact's flux: in the K and H of its node, and of its wall node.
SLOPES = record_type(
    [("in_k", float), ("in_potential", float), ("in_wall_k", float), ("in_wall_potential", float)]
)


class Beside(NamedTuple):
    """The soil's state at the nodes. The last two are empty unless K̄ is the integral mean."""

    k: Vector
    potential: Vector
    phi: Vector
    phi_slope: Vector


class Ponds(NamedTuple):
    """One for each contact, in an implicit stage: depth = known + step·rate."""

    known: Vector
    step: float
    rates: Vector


@inlined
def _towards(limit: Any, contact: Any, soil: Beside) -> tuple[float, float, float, float]:
    """The gradient from a head on the wall, K̄, and the slopes of K̄ in the node's K and head."""
    node = contact.node
    fall = limit.potential - soil.potential[node]
    mean = (soil.k[node] + limit.k) / 2
    if not soil.phi.size:
        return fall * contact.per_distance, mean, 0.5, 0.0
    rise = fall + contact.descent
    phi_rise = limit.phi - soil.phi[node]
    square = usable_square(contact.descent**2, mean, soil.phi[node], rise)
    mean, weight = integral_mean(mean, phi_rise, rise, square)
    in_head = (2 * rise * mean - soil.phi_slope[node] * rise - phi_rise) * weight
    return fall * contact.per_distance, mean, square * weight / 2, in_head


@subroutine
def add_inflows(
    contacts: Records,
    given: Records,
    soil: Beside,
    ponds: Ponds,
    rate: Vector,
    flows: Vector,
    slopes: Records,
) -> None:
    """Add the boundary's terms to the rate and its flows to theirs, and fill in their slopes."""
    for number in range(contacts.size):
        contact = contacts[number]
        slope = slopes[number]
        if not contact.share:  # a crack that has yet to open, or one that stands in the way
            if given[contact.place].storage:
                ponds.rates[number] = 0.0
            continue
        data = given[contact.place]
        per_distance = contact.per_distance
        supply = data.flux - data.demand
        in_k = 0.0
        in_head = 0.0
        in_wall_k = 0.0
        in_wall_head = 0.0
        if data.drains:
            supply = supply - soil.k[contact.wall_node]
            in_wall_k = -1.0
        if data.drain_rate:
            above = soil.potential[contact.wall_node] - data.drain_potential
            outflow = data.drain_rate * exp(-data.drain_decay * abs(above))
            # Past the level the outflow falls, and that slope would send a full column's head upwards.
            supply = supply - outflow
            in_wall_head = -data.drain_decay * outflow * (above < 0)

        # A pond that empties within the stage adds to the supply.
        stored = ponds.known[number] / ponds.step if data.storage else 0.0
        flux = supply + stored
        unmet = 0.0
        runoff = 0.0
        wanted = max(flux, supply)
        if data.has_min and wanted < 0:
            gradient, mean, mean_in_k, mean_in_head = _towards(data.lowest, contact, soil)
            unmet = max(min(mean * gradient, 0.0) - wanted, 0.0)
            if unmet > 0:
                flux = flux + unmet
                in_wall_k = 0.0
                in_wall_head = 0.0
                if gradient < 0:
                    in_k = mean_in_k * gradient
                    in_head = mean_in_head * gradient - mean * per_distance
        if data.has_max:
            gradient, mean, mean_in_k, mean_in_head = _towards(data.highest, contact, soil)
            if data.unlimited or mean * gradient < flux:
                offered = flux
                depth = 0.0
                share = 1.0
                if data.storage:  # the pond's own equation is linear, and is solved here
                    share = 1 / (1 + ponds.step * mean * per_distance)
                    depth = share * ponds.step * (offered - mean * gradient)
                overflows = depth >= data.storage
                depth, share = (data.storage, 1.0) if overflows else (depth, share)
                gradient += depth * per_distance
                flux = mean * gradient
                in_wall_k = 0.0
                in_wall_head = 0.0
                in_k = share * mean_in_k * gradient
                in_head = share * (mean_in_head * gradient - mean * per_distance)
                if overflows and not data.unlimited:
                    runoff = offered - flux - (depth / ponds.step if depth else 0.0)

        slope.in_k = in_k
        slope.in_potential = in_head
        slope.in_wall_k = in_wall_k
        slope.in_wall_potential = in_wall_head
        rate[contact.node] += contact.share * flux
        flows[contact.total] += contact.area * flux
        flows[Total.EVAPORATION.value] += contact.area * max(data.demand - unmet, 0.0)
        if contact.total == Total.TOP:
            flows[Total.RUNOFF.value] += contact.area * runoff
        if data.storage:
            ponds.rates[number] = supply + unmet - flux - runoff
            flows[Total.POND.value] += contact.area * ponds.rates[number]
