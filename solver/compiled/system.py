"""The cells' rates as functions of the head, and Newton's matrix. Only offsets tell a column from a plane.

    rateᵢ = Σⱼ bondᵢⱼ·K̄ᵢⱼ·(Hⱼ − Hᵢ)/volumeᵢ + sourceᵢ − uptakeᵢ + the boundary's terms,    H = h − depth

K̄ is (Kᵢ + Kⱼ)/2, or the integral mean of `means.py`.
"""

from typing import Any, NamedTuple

import numpy as np

from ..numerics.arrays import Indices, Matrix, Records, Vector
from .boundaries import Beside, Ponds, add_inflows
from .jit import compiled, inlined, record_type, subroutine, summing
from .means import integral_mean, usable_square
from .pointers import call
from .soil import Soils, stratum_at_head
from .totals import TOTALS, Total

# A saturated column with no Dirichlet condition fixes h only up to a constant. This much storage, relative to
# the bonds, picks the direction, and is too little to slow Newton's method elsewhere.
_LEAST_STORAGE = 1e-13
TINY = 1e-300  # storage of a cell so dry that its capacity underflows
NEGLIGIBLE_WATER = 1e-14  # too little to show in θ

LINEAR_SYSTEM = record_type(
    [
        ("step", float),
        ("uptake", float),  # for each unit of a·b
        ("coupling", float),  # by how much that falls as ∫ab rises, where roots compensate
        ("solver", np.intp),  # the address of a solver in Python, or 0 for the band's LU
        ("exchanger", np.intp),  # those of the two loops over bonds in threads, or 0 to run them here
        ("assembler", np.intp),
        ("is_new", bool),  # assembled since the last solve
        ("is_factorised", bool),  # the band holds its LU
        ("is_solved", bool),  # the Python solver's answer
    ],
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
    ponds: int  # one for each contact, or none
    kirchhoff: Matrix  # a table for each stratum; none for the arithmetic mean
    interpolate: int  # the address of `means.kirchhoff`, which is compiled only if there are tables
    squares: Vector  # ℓ² of the integral mean, from each cell to the next
    roots: Records
    density: Vector  # b, down to the deepest root
    wilting_water: Vector  # θ − θr at the roots' last head


class Iterate(NamedTuple):
    """A head, what follows from it, and room to work."""

    head: Vector
    water: Vector  # θ − θr
    capacity: Vector
    k: Vector
    k_slope: Vector
    potential: Vector
    phi: Matrix  # Kirchhoff's potential, and its slope
    drawn: Matrix  # the roots' a·b, and its slope
    rates: Vector  # of the water in each cell, in each pond, and then of the totals
    own_slope: Vector  # of the boundary's terms, in the cell's own head
    contact_slopes: Records
    residual: Vector
    change: Vector  # a right-hand side, and then the solution
    spare: Vector
    response: Vector  # of the head to the roots' compensation; and then δ in the cells that roots empty
    probe: Matrix  # for the curves at one head
    # Row i of Newton's matrix: at the offsets from the last to the first upwards, at i, then downwards.
    band: Matrix
    system: Any  # one LINEAR_SYSTEM


@inlined
def _mean_below(network: Network, iterate: Iterate, i: int | np.int64) -> tuple[float, float, float]:
    """`integral_mean` between cell i and the next, and its ℓ²."""
    rise = iterate.head[i + 1] - iterate.head[i]
    phi_rise = iterate.phi[0, i + 1] - iterate.phi[0, i]
    arithmetic = (iterate.k[i] + iterate.k[i + 1]) / 2
    square = usable_square(network.squares[i], arithmetic, iterate.phi[0, i], rise)
    mean, weight = integral_mean(arithmetic, phi_rise, rise, square)
    return mean, weight, square


@summing
def add_exchange(network: Network, iterate: Iterate, start: np.int64, stop: int, gain: Vector) -> None:
    """gainᵢ += bond·K̄·(Hⱼ − Hᵢ), and gainⱼ loses it, for start ≤ i < stop and each later j."""
    k = iterate.k[start:]
    h = iterate.potential[start:]
    own = gain[start:]
    exchange = iterate.spare[start:]
    for b in range(network.offsets.size):
        apart = network.offsets[b]
        bonds = network.bonds[b, start:]
        k_below = k[apart:]
        h_below = h[apart:]
        below = own[apart:]
        count = min(stop - start, k.size - apart)
        if iterate.phi.size:
            for i in range(count):
                exchange[i] = bonds[i] * _mean_below(network, iterate, start + i)[0] * (h_below[i] - h[i])
                own[i] += exchange[i]
        else:
            for i in range(count):
                exchange[i] = bonds[i] * (k[i] + k_below[i]) / 2 * (h_below[i] - h[i])
                own[i] += exchange[i]
        for i in range(count):
            below[i] -= exchange[i]


@summing
def evaluate(
    network: Network, given: Records, source: Vector, known: Vector, step: float, iterate: Iterate
) -> None:
    """Fill in the soil's curves and the rates at `iterate.head`.

    Ponds follow from the head, and from the stage's `known` amounts and `step`.
    """
    head = iterate.head
    k = iterate.k
    k_slope = iterate.k_slope
    h = iterate.potential
    size = iterate.head.size
    rate, flows = iterate.rates[:size], iterate.rates[-TOTALS:]
    phi, phi_slope = iterate.phi[0], iterate.phi[1]
    for number in range(len(network.chords)):
        soil = network.soil.strata[number]
        constants = network.soil.constants[number]
        own = slice(soil.start, soil.stop)
        stratum_at_head(
            soil, constants, head[own], iterate.water[own], iterate.capacity[own], k[own], k_slope[own]
        )
        follow_chord(network.chords[number], soil.k_s, head[own], k[own], k_slope[own])
        if phi.size:
            table = network.kirchhoff[number]
            call(network.interpolate, (table, soil, head[own], phi[own], phi_slope[own]))
    for i in range(size):
        h[i] = head[i] - network.depths[i]
        rate[i] = 0.0
    if iterate.system.exchanger:
        call(iterate.system.exchanger, ())
    else:
        add_exchange(network, iterate, np.int64(0), size, rate)
    from_source = 0.0
    for i in range(size):
        rate[i] = rate[i] * network.per_volume[i] + source[i]
        from_source += network.volumes[i] * source[i]
    for total in range(TOTALS):
        flows[total] = from_source if total == Total.SOURCE else 0.0
    if network.roots.size:
        roots = network.roots[0]
        demand = given[-1].demand
        call(roots.draw, (roots, demand, network.density, head, iterate.drawn))
        reached = 0.0  # ∫ab dz
        for i in range(network.density.size):
            reached += network.volumes[i] * iterate.drawn[0, i]
        uptake = iterate.system.uptake = roots.width * demand / max(reached, roots.compensation)
        iterate.system.coupling = uptake / reached if roots.compensation < min(reached, 1) else 0.0
        flows[Total.UPTAKE.value] = -uptake * reached
        for i in range(network.density.size):
            rate[i] -= uptake * iterate.drawn[0, i]
    ponds = Ponds(known[size:], step, iterate.rates[size:])
    add_inflows(
        network.contacts, given, Beside(k, h, phi, phi_slope), ponds, rate, flows, iterate.contact_slopes
    )


@subroutine
def add_slopes(network: Network, iterate: Iterate, start: np.int64, stop: int, diagonal: Vector) -> None:
    """For the bonds of `add_exchange`, put −step·∂rateᵢ/∂hⱼ in the band.

    Their part of −step·volumeᵢ·∂rateᵢ/∂hᵢ is added to `diagonal`.
    """
    k, dk, h, band, phi = iterate.k, iterate.k_slope, iterate.potential, iterate.band, iterate.phi
    middle = network.offsets.size
    per_volume = network.per_volume
    step = iterate.system.step
    for b in range(middle):
        apart = network.offsets[b]
        bonds = network.bonds[b]
        for i in range(max(start, 0), min(stop, k.size - apart)):
            j = i + apart
            bond = step * bonds[i]
            mean = (k[i] + k[j]) / 2
            mean_in_upper = dk[i] / 2
            mean_in_lower = dk[j] / 2
            if phi.size:
                mean, weight, square = _mean_below(network, iterate, i)
                rise = iterate.head[j] - iterate.head[i]
                shared = phi[0, j] - phi[0, i] - 2 * rise * mean
                mean_in_upper = weight * (square * mean_in_upper - phi[1, i] * rise - shared)
                mean_in_lower = weight * (square * mean_in_lower + phi[1, j] * rise + shared)
            drop = bond * (h[j] - h[i])
            mean = bond * mean
            # The slopes of what i gains from j.
            in_upper = mean_in_upper * drop - mean
            in_lower = mean_in_lower * drop + mean
            band[i, middle + 1 + b] = -in_lower * per_volume[i]
            band[j, middle - 1 - b] = in_upper * per_volume[j]
            diagonal[i] += _LEAST_STORAGE * mean - in_upper
            diagonal[j] += in_lower


@subroutine
def assemble(network: Network, step: float, iterate: Iterate) -> None:
    """The band of dθ/dh − step·∂rate/∂h.

    The roots' compensation adds a term of rank one, which is not in it.
    """
    k, dk, band, diagonal = iterate.k, iterate.k_slope, iterate.band, iterate.spare
    middle = network.offsets.size
    contacts = network.contacts
    per_volume = network.per_volume
    iterate.system.step = step
    iterate.system.is_new = True
    iterate.system.is_factorised = False
    for i in range(k.size):
        diagonal[i] = iterate.own_slope[i] = 0.0
    if iterate.system.assembler:
        call(iterate.system.assembler, ())
    else:
        add_slopes(network, iterate, np.int64(0), k.size, diagonal)
    for i in range(network.density.size):
        iterate.own_slope[i] = -iterate.system.uptake * iterate.drawn[1, i]
    for c in range(contacts.size):
        node = contacts[c].node
        slope = iterate.contact_slopes[c]
        iterate.own_slope[node] += contacts[c].share * (slope.in_k * dk[node] + slope.in_potential)
    for i in range(k.size):
        band[i, middle] = (
            iterate.capacity[i] + TINY + diagonal[i] * per_volume[i] - step * iterate.own_slope[i]
        )
    for c in range(contacts.size):
        slope = iterate.contact_slopes[c]
        in_wall_head = slope.in_wall_k * dk[contacts[c].wall_node] + slope.in_wall_potential
        band[contacts[c].node, network.wall_entries[c]] -= step * contacts[c].share * in_wall_head


@inlined
def conductance(network: Network, k: Vector, i: int) -> float:
    """Σ bond·K̄ over the bonds of one cell, for each unit of its volume."""
    total = 0.0
    for b in range(network.offsets.size):
        above = i - network.offsets[b]
        below = i + network.offsets[b]
        if above >= 0:
            total += network.bonds[b, above] * (k[i] + k[above])
        if below < k.size:
            total += network.bonds[b, i] * (k[i] + k[below])
    return total / 2 * network.per_volume[i]


CHORD = record_type([("start", float), ("slope", float)])  # the head at which it starts; 0 if none is needed


@inlined
def follow_chord(chord: Any, k_s: float, head: Vector, k: Vector, k_slope: Vector) -> None:
    start, slope = chord.start, chord.slope
    for i in range(head.size if start else 0):
        inside = (start < head[i]) & (head[i] < 0)
        k[i] = k_s + slope * head[i] if inside else k[i]
        k_slope[i] = slope if inside else k_slope[i]


_BLOCK = 256  # cells whose rows of the band stay in the cache while all their bonds are visited


@compiled
def exchange_in_blocks(network: Network, iterate: Iterate, start: int, stop: int, gain: Vector) -> None:
    for first in range(start, stop, 8 * _BLOCK):
        add_exchange(network, iterate, np.int64(first), min(first + 8 * _BLOCK, stop), gain)


@compiled
def slopes_in_blocks(network: Network, iterate: Iterate, start: int, stop: int, diagonal: Vector) -> None:
    for first in range(start, stop, _BLOCK):
        add_slopes(network, iterate, np.int64(first), min(first + _BLOCK, stop), diagonal)
