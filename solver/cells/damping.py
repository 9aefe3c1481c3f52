"""Keep Newton's change of head within what the soil's curve can bear."""

from ..numerics.arrays import Vector
from ..numerics.jit import compiled, part_of_caller
from ..physics.boundaries import HEAD, RAIN
from ..physics.curves import Curves, from_head
from ..physics.soil import run_curves
from .system import TINY, TRACE, Column, State

_LINEAR = 0.1  # a change of θ under this share of the water or the air is safe to take in h
_JUST_UNSATURATED = 1e-3  # times 1/α


@compiled
def _least_pressure(column: Column, head: Vector, change: Vector, changed: float) -> float:
    """The least height of the head above air entry; or if `changed` is 1, of the new head above draining."""
    least = 1e300
    for run in range(len(column.soil.table)):
        soil = run_curves(column.soil, run)
        floor = soil.entry - changed * _JUST_UNSATURATED / soil.alpha
        for i in range(column.soil.starts[run], column.soil.starts[run + 1]):
            least = min(least, head[i] + changed * change[i] - floor)
    return least


@part_of_caller
def _shortened(soil: Curves, state: State, i: int, change: float, stiffness: float) -> float:
    """The part of the change at which θ(h) + stiffness·h has moved as far as its tangent would."""
    h, water, capacity, k, k_slope = (
        state.probe[0],
        state.probe[1],
        state.probe[2],
        state.probe[3],
        state.probe[4],
    )
    moved, change = (
        (state.capacity[i] + stiffness) * change,
        min(change, 2 * abs(state.head[i]) + 1 / soil.alpha),
    )
    tangent, low, high, share = moved / change, 0.0, 1.0, 1.0
    for turn in range(60):
        h[0] = state.head[i] + share * change
        from_head(soil, h, water, capacity, k, k_slope)
        excess = (water[0] - state.water[i]) / change + stiffness * share - tangent
        if excess <= _LINEAR * tangent and (share == 1 or excess >= -_LINEAR * tangent):
            break
        low, high = (low, share) if excess > 0 else (share, high)
        newton = share - excess / (capacity[0] + stiffness)
        share = newton if low < newton < high and turn % 2 == 0 else (low + high) / 2
    return share * change


@compiled
def _limit(
    soil: Curves,
    head: Vector,
    water: Vector,
    capacity: Vector,
    residual: Vector,
    change: Vector,
    curved: Vector,
) -> None:
    """Bound each cell's drying, and mark the cells whose θ(h) may be far from its tangent."""
    span, scale = soil.theta_s - soil.theta_r, 1 / soil.alpha
    for i in range(head.size):
        h, saturated = head[i], head[i] >= soil.entry
        # A trace of water follows no other cell's error.
        may_dry = (water[i] > TRACE) | ((-water[i] < residual[i]) & (residual[i] < 0))
        lowest = soil.entry - _JUST_UNSATURATED * scale - h if saturated else (2 * h - scale) * may_dry
        change[i] = lowest if change[i] < lowest else change[i]
        large = abs(capacity[i] * change[i]) >= _LINEAR * min(water[i], span - water[i])
        curved[i] = (h + change[i] < soil.entry if saturated else large) & (change[i] != 0)


@compiled
def restrain(column: Column, step: float, state: State, residual: Vector, change: Vector) -> None:
    """In dry soil wetting overshoots in h, and near saturation drying does.

    There the change is taken in θ(h) + stiffness·h, the cell's own part of the equation. That is θ in dry
    soil and h in saturated soil.
    """
    size, held = change.size, False
    for i in range(size):
        held |= (state.capacity[i] > 0) | (state.end_slopes[0, i] != 0) | (state.k[i] == 0)
    if not held:  # the whole column may fall, but only until its first cell drains
        lift = max(0.0, -_least_pressure(column, state.head, change, 1.0))
        for i in range(size):
            change[i] += lift
    for run in range(len(column.soil.table)):
        soil = run_curves(column.soil, run)
        first, stop = column.soil.starts[run], column.soil.starts[run + 1]
        own, curved = slice(first, stop), state.exchange
        _limit(
            soil,
            state.head[own],
            state.water[own],
            state.capacity[own],
            residual[own],
            change[own],
            curved[own],
        )
        for i in range(first, stop):
            if curved[i]:
                near = state.k[max(i - 1, 0)] / 2 + state.k[i] + state.k[min(i + 1, size - 1)] / 2
                stiffness = step * (column.total_bond * near + abs(state.end_slopes[0, i]))
                change[i] = _shortened(soil, state, i, change[i], stiffness + TINY)


@compiled
def level(column: Column, head: Vector) -> None:
    """In a saturated column with no given head, only differences of h are fixed. Take the lowest pressure."""
    top, bottom = column.ends.kinds[0], column.ends.kinds[1]
    if top != HEAD and top != RAIN and bottom != HEAD:
        excess = max(0.0, _least_pressure(column, head, head, 0.0))
        for i in range(head.size):
            head[i] -= excess
