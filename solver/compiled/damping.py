"""Damping of Newton's change of head δ, cell by cell, where θ(h) is far from its tangent."""

from typing import Any

from ..numerics.arrays import Records, Vector
from .jit import subroutine
from .soil import stratum_at_head
from .system import NEGLIGIBLE_WATER, TINY, Iterate, Network, conductance

_LINEAR = 0.1  # a change of θ under this share of the water or the air is safe to take in h
_JUST_UNSATURATED = 1e-3  # times 1/α


@subroutine
def _least_pressure(strata: Records, head: Vector, change: Vector, changed: float) -> float:
    """The least height of the head above air entry; or if `changed` is 1, of the new head above draining."""
    least = 1e300
    for number in range(len(strata)):
        soil = strata[number]
        floor = soil.entry - changed * _JUST_UNSATURATED * soil.length
        for i in range(soil.start, soil.stop):
            least = min(least, head[i] + changed * change[i] - floor)
    return least


@subroutine
def _shortened(
    soil: Any, constants: Vector, probe: Any, head: float, water: float, capacity: float, change: float,
    stiffness: float,
) -> float:  # fmt: skip
    """s·δ, where θ(h + s·δ) − θ(h) + stiffness·s·δ = (dθ/dh + stiffness)·δ to a tenth, and s ≤ 1.

    Newton's method and bisection take turns to find s.
    """
    new_head, new_water, new_capacity = probe[0], probe[1], probe[2]
    moved = (capacity + stiffness) * change
    change = min(change, 2 * abs(head) + soil.length)
    tangent = moved / change
    low = 0.0
    high = share = 1.0
    for iteration in range(60):
        new_head[0] = head + share * change
        stratum_at_head(soil, constants, new_head, new_water, new_capacity, probe[3], probe[4])
        excess = (new_water[0] - water) / change + stiffness * share - tangent
        if excess <= _LINEAR * tangent and (share == 1 or excess >= -_LINEAR * tangent):
            break
        low, high = (low, share) if excess > 0 else (share, high)
        newton = share - excess / (new_capacity[0] + stiffness)
        share = newton if low < newton < high and iteration % 2 == 0 else (low + high) / 2
    return share * change


@subroutine
def _limit(
    soil: Any, head: Vector, water: Vector, capacity: Vector, residual: Vector, change: Vector, curved: Vector
) -> None:
    """Bound each cell's drying, and mark the cells whose θ(h) may be far from its tangent."""
    span = soil.theta_s - soil.theta_r
    length, entry = soil.length, soil.entry
    for i in range(head.size):
        h = head[i]
        saturated = h >= entry
        # A cell with next to no water dries no further, unless its own balance asks for that.
        may_dry = (water[i] > NEGLIGIBLE_WATER) | ((-water[i] < residual[i]) & (residual[i] < 0))
        lowest = entry - _JUST_UNSATURATED * length - h if saturated else (2 * h - length) * may_dry
        change[i] = lowest if change[i] < lowest else change[i]
        large = abs(capacity[i] * change[i]) >= _LINEAR * min(water[i], span - water[i])
        curved[i] = (h + change[i] < entry if saturated else large) & (change[i] != 0)


@subroutine
def damp(network: Network, step: float, iterate: Iterate) -> None:
    """In dry soil wetting overshoots in h, and near saturation drying does.

    There the change is taken in θ(h) + stiffness·h, the cell's own part of the equation. That is θ in dry
    soil and h in saturated soil.
    """
    head, water, capacity, change = iterate.head, iterate.water, iterate.capacity, iterate.change
    curved = iterate.spare
    strata = network.soil.strata
    level_is_fixed = False
    for i in range(head.size):
        level_is_fixed |= (capacity[i] > 0) | (iterate.own_slope[i] != 0) | (iterate.k[i] == 0)
    if not level_is_fixed:  # all the soil is saturated, and its head may fall only until a cell drains
        lift = max(0.0, -_least_pressure(strata, head, change, 1.0))
        for i in range(head.size):
            change[i] += lift
    for number in range(len(strata)):
        soil = strata[number]
        constants = network.soil.constants[number]
        own = slice(soil.start, soil.stop)
        _limit(soil, head[own], water[own], capacity[own], iterate.residual[own], change[own], curved[own])
        for i in range(soil.start, soil.stop):
            if curved[i]:
                stiffness = step * (conductance(network, iterate.k, i) + abs(iterate.own_slope[i])) + TINY
                change[i] = _shortened(
                    soil, constants, iterate.probe, head[i], water[i], capacity[i], change[i], stiffness
                )


@subroutine
def fix_pressure_level(strata: Records, given: Records, head: Vector) -> None:
    """Saturated soil with only Neumann conditions fixes h up to a constant. Take the lowest pressure."""
    for place in range(given.size):
        if given[place].has_max or given[place].drain_rate:
            return
    excess = max(0.0, _least_pressure(strata, head, head, 0.0))
    for i in range(head.size):
        head[i] -= excess
