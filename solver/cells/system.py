"""The cells' rate as a function of the head, and its banded Jacobian."""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Matrix, Vector
from ..numerics.jit import compiled, compiled_sums, inlined
from ..physics.boundaries import SOURCE, Ends, add_inflows, inflow_slopes
from ..physics.soil import Soils, at_head, run_curves
from ..space.grid import Cells
from .chord import chords, follow_chord
from .krylov import fft_is_faster

# A saturated column with no given head fixes h only up to a constant. This much storage, relative to the
# bonds, picks the direction, and is too little to slow Newton's method elsewhere.
_LEAST_STORAGE = 1e-13
TINY = 1e-300  # storage of a cell so dry that its capacity underflows
TRACE = 1e-14  # of water: too little to show in θ


class Column(NamedTuple):
    soil: Soils
    chords: Matrix
    depths: Vector
    bonds: Vector  # the weight between cells 1, 2, … apart
    total_bond: float
    ends: Ends
    width: float
    by_fft: bool


class State(NamedTuple):
    """The head, what follows from it, and room to work. `water` is θ − θr."""

    head: Vector
    water: Vector
    capacity: Vector
    k: Vector
    k_slope: Vector
    potential: Vector
    rate: Vector
    flows: Vector
    exchange: Vector
    ones: Vector
    end_slopes: Matrix
    probe: Matrix  # for the curves at one head
    band: Matrix  # band[i, reach + j − i] is the Newton matrix's entry (i, j)


def make_column(soil: Soils, cells: Cells, bonds: Vector, ends: Ends) -> Column:
    by_fft = fft_is_faster(cells.size, bonds.size)
    return Column(soil, chords(soil, cells.width), cells.nodes, bonds, bonds.sum(), ends, cells.width, by_fft)


def new_state(column: Column, head: Vector) -> State:
    size = head.size
    water, capacity, k, k_slope, potential, rate, exchange = np.zeros((7, size))
    band = np.zeros((size, 2 * column.bonds.size + 1))
    return State(
        head.copy(), water, capacity, k, k_slope, potential, rate, np.zeros(4), exchange, np.ones(size),
        np.zeros((2, size)), np.zeros((5, 1)), band,
    )  # fmt: skip


@compiled_sums
def evaluate(column: Column, given: Matrix, source: Vector, state: State) -> None:
    """Bring the state up to its head. What one cell gains from a bond, the other loses."""
    k, h, rate, exchange, size = state.k, state.potential, state.rate, state.exchange, state.head.size
    at_head(column.soil, state.head, state.water, state.capacity, k, state.k_slope)
    for run in range(len(column.chords)):
        own, k_s = (
            slice(column.soil.starts[run], column.soil.starts[run + 1]),
            run_curves(column.soil, run).k_s,
        )
        follow_chord(column.chords[run], k_s, state.head[own], k[own], state.k_slope[own])
    total = 0.0
    for i in range(size):
        h[i], rate[i] = state.head[i] - column.depths[i], source[i]
        total += source[i]
    for apart in range(1, min(column.bonds.size + 1, size)):
        half, k_below, h_below, rate_below = column.bonds[apart - 1] / 2, k[apart:], h[apart:], rate[apart:]
        for i in range(size - apart):
            exchange[i] = half * (k[i] + k_below[i]) * (h_below[i] - h[i])
            rate[i] += exchange[i]
        for i in range(size - apart):
            rate_below[i] -= exchange[i]
    add_inflows(column.ends, given, k, h, rate, state.flows)
    state.flows[SOURCE] = total * column.width


@inlined
def _bond_slopes(half: float, k: Vector, dk: Vector, h: Vector, i: int, j: int) -> tuple[float, float]:
    """The slopes, in the upper and in the lower head, of what cell i gains from cell j below it."""
    drop, mean = half * (h[j] - h[i]), half * (k[i] + k[j])
    return dk[i] * drop - mean, dk[j] * drop + mean


@compiled
def assemble(column: Column, given: Matrix, step: float, state: State) -> None:
    """The band of dθ/dh − step·∂rate/∂h."""
    k, dk, h, band = state.k, state.k_slope, state.potential, state.band
    reach, size, nearest = column.bonds.size, k.size, step * column.bonds[0]
    inflow_slopes(column.ends, given, k, h, dk, state.ones, state.end_slopes)
    from_above = 0.0
    for i in range(size):  # neighbours first: the classical equation needs no more
        own = state.capacity[i] + _LEAST_STORAGE * nearest * k[i] + TINY - step * state.end_slopes[0, i]
        own += from_above
        if i + 1 < size:
            in_upper, from_above = _bond_slopes(nearest / 2, k, dk, h, i, i + 1)
            own -= in_upper
            band[i, reach + 1], band[i + 1, reach - 1] = -from_above, in_upper
        band[i, reach] = own
    for i in range(size if reach > 1 else 0):
        own = 0.0
        for apart in range(2, min(reach + 1, size - i)):
            in_upper, in_lower = _bond_slopes(step * column.bonds[apart - 1] / 2, k, dk, h, i, i + apart)
            own -= in_upper
            band[i, reach + apart], band[i + apart, reach - apart] = -in_lower, in_upper
            band[i + apart, reach] += in_lower
        band[i, reach] += own
    for d in range(min(reach, size)):
        band[size - 1 - d, reach + d] -= step * state.end_slopes[1, size - 1 - d]
