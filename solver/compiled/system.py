"""The cells' rates as functions of the head, and Newton's matrix. Only offsets tell a column from a plane."""

from typing import Any, NamedTuple

import numpy as np

from ..numerics.arrays import Indices, Matrix, Records, Vector
from .boundaries import Beside, Ponds, add_inflows
from .jit import compiled, inlined, subroutine, summing
from .means import integral_mean, kirchhoff
from .pointers import call
from .roots import draw
from .soil import Soils, stratum_at_head
from .totals import TOTALS, Total

# A saturated column with no given head fixes h only up to a constant. This much storage, relative to the
# bonds, picks the direction, and is too little to slow Newton's method elsewhere.
_LEAST_STORAGE = 1e-13
TINY = 1e-300  # storage of a cell so dry that its capacity underflows
TRACE = 1e-14  # of water: too little to show in θ

LINEAR_SYSTEM = np.dtype(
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
    ponds: int  # one for each contact, or none
    kirchhoff: Matrix  # a table for each stratum; none for the arithmetic mean
    squares: Vector  # ℓ² of the integral mean, from each cell to the next
    roots: Records
    density: Vector  # b, down to the deepest root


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
    response: Vector  # of the head to the roots' compensation
    probe: Matrix  # for the curves at one head
    # Row i of Newton's matrix: at the offsets from the last to the first upwards, at i, then downwards.
    band: Matrix
    system: Any  # one LINEAR_SYSTEM


@inlined
def _mean_below(network: Network, iterate: Iterate, i: int | np.int64) -> tuple[float, float]:
    rise, phi_rise = iterate.head[i + 1] - iterate.head[i], iterate.phi[0, i + 1] - iterate.phi[0, i]
    return integral_mean((iterate.k[i] + iterate.k[i + 1]) / 2, phi_rise, rise, network.squares[i])


@summing
def add_exchange(network: Network, iterate: Iterate, start: np.int64, stop: int, gain: Vector) -> None:
    """Over the bonds from the cells between start and stop to later ones."""
    k, h, own, exchange = iterate.k[start:], iterate.potential[start:], gain[start:], iterate.spare[start:]
    for b in range(network.offsets.size):
        apart, bonds = network.offsets[b], network.bonds[b, start:]
        k_below, h_below, below, count = k[apart:], h[apart:], own[apart:], min(stop - start, k.size - apart)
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
    """Bring the iterate up to its head. What one cell gains from a bond, the other loses.

    Ponds follow from the head, and from the stage's `known` amounts and `step`.
    """
    head, k, k_slope, h, size = iterate.head, iterate.k, iterate.k_slope, iterate.potential, iterate.head.size
    rate, flows = iterate.rates[:size], iterate.rates[-TOTALS:]
    phi, phi_slope = iterate.phi[0], iterate.phi[1]
    for number in range(len(network.chords)):
        soil, constants = network.soil.strata[number], network.soil.constants[number]
        own = slice(soil.start, soil.stop)
        stratum_at_head(
            soil, constants, head[own], iterate.water[own], iterate.capacity[own], k[own], k_slope[own]
        )
        follow_chord(network.chords[number], soil.k_s, head[own], k[own], k_slope[own])
        if phi.size:
            kirchhoff(network.kirchhoff[number], soil, head[own], phi[own], phi_slope[own])
    for i in range(size):
        h[i], rate[i] = head[i] - network.depths[i], 0.0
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
        roots, demand = network.roots[0], given[-1].demand
        reached = draw(roots, demand, network.density, network.volumes, head, iterate.drawn)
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
    """For the same bonds, fill in the band beside its diagonal, and add to `diagonal` times the volumes."""
    k, dk, h, band, phi = iterate.k, iterate.k_slope, iterate.potential, iterate.band, iterate.phi
    middle, per_volume, step = network.offsets.size, network.per_volume, iterate.system.step
    for b in range(middle):
        apart, bonds = network.offsets[b], network.bonds[b]
        for i in range(max(start, 0), min(stop, k.size - apart)):
            j, bond = i + apart, step * bonds[i]
            mean, mean_in_upper, mean_in_lower = (k[i] + k[j]) / 2, dk[i] / 2, dk[j] / 2
            if phi.size:
                (mean, weight), rise = _mean_below(network, iterate, i), iterate.head[j] - iterate.head[i]
                shared = phi[0, j] - phi[0, i] - 2 * rise * mean
                mean_in_upper = weight * (network.squares[i] * mean_in_upper - phi[1, i] * rise - shared)
                mean_in_lower = weight * (network.squares[i] * mean_in_lower + phi[1, j] * rise + shared)
            drop, mean = bond * (h[j] - h[i]), bond * mean
            # The slopes of what i gains from j.
            in_upper, in_lower = mean_in_upper * drop - mean, mean_in_lower * drop + mean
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
    middle, contacts, per_volume = network.offsets.size, network.contacts, network.per_volume
    iterate.system.step, iterate.system.is_new, iterate.system.is_factorised = step, True, False
    for i in range(k.size):
        diagonal[i] = iterate.own_slope[i] = 0.0
    if iterate.system.assembler:
        call(iterate.system.assembler, ())
    else:
        add_slopes(network, iterate, np.int64(0), k.size, diagonal)
    for i in range(network.density.size):
        iterate.own_slope[i] = -iterate.system.uptake * iterate.drawn[1, i]
    for c in range(contacts.size):
        node, slope = contacts[c].node, iterate.contact_slopes[c]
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
        above, below = i - network.offsets[b], i + network.offsets[b]
        if above >= 0:
            total += network.bonds[b, above] * (k[i] + k[above])
        if below < k.size:
            total += network.bonds[b, i] * (k[i] + k[below])
    return total / 2 * network.per_volume[i]


CHORD = np.dtype([("start", float), ("slope", float)])  # the head at which it starts; 0 if none is needed


@inlined
def follow_chord(chord: Any, k_s: float, head: Vector, k: Vector, k_slope: Vector) -> None:
    start, slope = chord.start, chord.slope
    for i in range(head.size if start else 0):
        inside = (start < head[i]) & (head[i] < 0)
        k[i], k_slope[i] = k_s + slope * head[i] if inside else k[i], slope if inside else k_slope[i]


_BLOCK = 256  # cells whose rows of the band stay in the cache while all their bonds are visited


@compiled
def exchange_in_blocks(network: Network, iterate: Iterate, start: int, stop: int, gain: Vector) -> None:
    for first in range(start, stop, 8 * _BLOCK):
        add_exchange(network, iterate, np.int64(first), min(first + 8 * _BLOCK, stop), gain)


@compiled
def slopes_in_blocks(network: Network, iterate: Iterate, start: int, stop: int, diagonal: Vector) -> None:
    for first in range(start, stop, _BLOCK):
        add_slopes(network, iterate, np.int64(first), min(first + _BLOCK, stop), diagonal)
