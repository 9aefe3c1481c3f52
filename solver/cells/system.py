"""The cells' rates as functions of the head, and Newton's matrix. Only offsets tell a column from a plane."""

from typing import Any, NamedTuple

import numpy as np

from ..numerics.arrays import Indices, Matrix, Records, Vector
from ..numerics.jit import inlined, subroutine, summing
from ..physics.boundaries import SLOPES, add_inflows
from ..physics.soil import Soils, stratum_at_head
from ..physics.totals import TOTALS, Total
from ..stepping.discretisation import Discretisation
from .chord import chords, follow_chord
from .grid import Cells

# A saturated column with no given head fixes h only up to a constant. This much storage, relative to the
# bonds, picks the direction, and is too little to slow Newton's method elsewhere.
_LEAST_STORAGE = 1e-13
TINY = 1e-300  # storage of a cell so dry that its capacity underflows
TRACE = 1e-14  # of water: too little to show in θ

LINEAR_SYSTEM = np.dtype(
    [
        ("step", float),
        ("solver", np.intp),  # the address of a solver in Python, or 0 for the band's LU
        ("is_new", bool),  # assembled since the last solve
        ("is_factorised", bool),  # the band holds its LU
        ("is_solved", bool),  # the Python solver's answer
    ],
    align=True,
)


class Network(NamedTuple):
    """All that the compiled code needs to know of the cells."""

    soil: Soils
    chords: Records
    depths: Vector
    volumes: Vector
    per_volume: Vector
    height: float
    offsets: Indices
    bonds: Matrix
    contacts: Records
    wall_entries: Indices  # for each contact, the place of its wall node in its row of the band


class Iterate(NamedTuple):
    """A head, what follows from it, and room to work."""

    head: Vector
    water: Vector  # θ − θr
    capacity: Vector
    k: Vector
    k_slope: Vector
    potential: Vector
    rates: Vector  # of the water in each cell, and then of the totals
    own_slope: Vector  # of the boundary's terms, in the cell's own head
    contact_slopes: Records
    residual: Vector
    change: Vector  # a right-hand side, and then the solution
    spare: Vector
    probe: Matrix  # for the curves at one head
    # Row i of Newton's matrix: at the offsets from the last to the first upwards, at i, then downwards.
    band: Matrix
    system: Any  # one LINEAR_SYSTEM


def network_of(space: Discretisation) -> Network:
    cells, contacts = space.mesh, space.boundary.contacts
    assert isinstance(cells, Cells)
    entries = np.searchsorted(band_offsets(cells.offsets), contacts["wall_node"] - contacts["node"])
    return Network(
        space.soil, chords(space.soil, cells.height), cells.nodes, cells.weights, 1 / cells.weights,
        cells.height, cells.offsets, cells.bonds, contacts, entries,
    )  # fmt: skip


def band_offsets(offsets: Indices) -> Indices:
    return np.concatenate([-offsets[::-1], [0], offsets])


def new_iterate(network: Network, head: Vector) -> Iterate:
    water, capacity, k, k_slope, potential, own_slope, residual, change, spare = np.zeros((9, head.size))
    return Iterate(
        head.copy(), water, capacity, k, k_slope, potential, np.zeros(head.size + TOTALS), own_slope,
        np.zeros(network.contacts.size, SLOPES), residual, change, spare, np.zeros((5, 1)),
        np.zeros((head.size, 2 * network.offsets.size + 1)), np.zeros(1, LINEAR_SYSTEM)[0],
    )  # fmt: skip


@summing
def evaluate(network: Network, given: Records, source: Vector, iterate: Iterate) -> None:
    """Bring the iterate up to its head. What one cell gains from a bond, the other loses."""
    head, k, k_slope, h, size = iterate.head, iterate.k, iterate.k_slope, iterate.potential, iterate.head.size
    rate, flows, exchange = iterate.rates[:size], iterate.rates[-TOTALS:], iterate.spare
    for number in range(len(network.chords)):
        soil, constants = network.soil.strata[number], network.soil.constants[number]
        own = slice(soil.start, soil.stop)
        stratum_at_head(
            soil, constants, head[own], iterate.water[own], iterate.capacity[own], k[own], k_slope[own]
        )
        follow_chord(network.chords[number], soil.k_s, head[own], k[own], k_slope[own])
    for i in range(size):
        h[i], rate[i] = head[i] - network.depths[i], 0.0
    for b in range(network.offsets.size):
        apart, bonds = network.offsets[b], network.bonds[b]
        k_below, h_below, rate_below = k[apart:], h[apart:], rate[apart:]
        for i in range(k_below.size):
            exchange[i] = bonds[i] * (k[i] + k_below[i]) / 2 * (h_below[i] - h[i])
            rate[i] += exchange[i]
        for i in range(k_below.size):
            rate_below[i] -= exchange[i]
    from_source = 0.0
    for i in range(size):
        rate[i] = rate[i] * network.per_volume[i] + source[i]
        from_source += network.volumes[i] * source[i]
    for total in range(TOTALS):
        flows[total] = from_source if total == Total.SOURCE else 0.0
    add_inflows(network.contacts, given, k, h, rate, flows, iterate.contact_slopes)


@subroutine
def assemble(network: Network, step: float, iterate: Iterate) -> None:
    """The band of dθ/dh − step·∂rate/∂h."""
    k, dk, h, band, diagonal = iterate.k, iterate.k_slope, iterate.potential, iterate.band, iterate.spare
    middle, contacts, per_volume = network.offsets.size, network.contacts, network.per_volume
    for i in range(k.size):
        diagonal[i] = iterate.own_slope[i] = 0.0
    for b in range(middle):
        apart, bonds = network.offsets[b], network.bonds[b]
        for i in range(k.size - apart):
            j, half = i + apart, step * bonds[i] / 2
            drop, mean = half * (h[j] - h[i]), half * (k[i] + k[j])
            in_upper, in_lower = dk[i] * drop - mean, dk[j] * drop + mean  # the slopes of what i gains from j
            band[i, middle + 1 + b], band[j, middle - 1 - b] = (
                -in_lower * per_volume[i],
                in_upper * per_volume[j],
            )
            diagonal[i] += _LEAST_STORAGE * mean - in_upper
            diagonal[j] += in_lower
    for c in range(contacts.size):
        node, slope = contacts[c].node, iterate.contact_slopes[c]
        iterate.own_slope[node] += contacts[c].share * (slope.in_k * dk[node] + slope.in_potential)
    for i in range(k.size):
        band[i, middle] = (
            iterate.capacity[i] + TINY + diagonal[i] * per_volume[i] - step * iterate.own_slope[i]
        )
    for c in range(contacts.size):
        in_wall_head = iterate.contact_slopes[c].in_wall_k * dk[contacts[c].wall_node]
        band[contacts[c].node, network.wall_entries[c]] -= step * contacts[c].share * in_wall_head
    iterate.system.step, iterate.system.is_new, iterate.system.is_factorised = step, True, False


@inlined
def conductance(network: Network, k: Vector, i: int) -> float:
    """Σ bond·K̄ over the bonds of one cell, for each unit of its volume."""
    total = 0.0
    for b in range(network.offsets.size):
        above, below = i - network.offsets[b], i + network.offsets[b]
        if above >= 0:
            total += network.bonds[b, above] * (k[i] + k[above])
        if below < k.size:
            total += network.bonds[b, i] * (k[i] + k[below])
    return total / 2 * network.per_volume[i]
