"""Uptake ends at the roots' last head h4, also in soil that holds almost no water long before that head.

In such soil uptake falls from its full rate to nothing at an instant, however short the step. So the explicit
part of a stage may take water that is not there, and Newton's tangent does not see the fall ahead.
"""

from math import sqrt

from ..numerics.arrays import Vector
from .jit import subroutine
from .pointers import call
from .soil import stratum_at_head
from .system import NEGLIGIBLE_WATER, TINY, Iterate, Network
from .totals import TOTALS, Total

_LINEAR = 0.1  # over a change of the head and the water under this share, the tangent serves
_ACCURACY = 0.01  # of the water that a cell's change of head must move
_BISECTIONS = 60
_LITTLE_WATER = 1e-8  # within the tolerance of Newton's method
_AT_LAST_HEAD = 1e-12  # relative: a rounding beside it


@subroutine
def add_uptake(iterate: Iterate, kept: float, uptake: Vector) -> None:
    """uptake = kept·uptake + the rate at which roots take water from each cell."""
    drawn, for_each_unit = iterate.drawn[0], iterate.system.uptake
    for i in range(drawn.size):
        uptake[i] = kept * uptake[i] + for_each_unit * drawn[i]


@subroutine
def return_overdraft(network: Network, step: float, uptake: Vector, known: Vector) -> None:
    """`known` has lost step·uptake. Undo as much of that as went below h4, in the cell and in the total."""
    for i in range(network.density.size):
        returned = min(network.wilting_water[i] - known[i], step * uptake[i])
        if returned > 0:
            known[i] += returned
            known[Total.UPTAKE.value - TOTALS] += returned * network.volumes[i]


@subroutine
def is_emptied(network: Network, amounts: Vector, known: Vector) -> bool:
    """Whether the explicit flows overshoot, as they may beside a cell that roots have dried.

    They do if they take a cell well below the little water that it has at h4. What is negative is set to 0.
    """
    emptied = False
    for i in range(network.wilting_water.size):
        at_last_head = network.wilting_water[i]
        least = min(at_last_head, (1 - _ACCURACY) * amounts[i]) * (at_last_head < _LITTLE_WATER)
        emptied |= known[i] < least - NEGLIGIBLE_WATER
        known[i] = max(known[i], 0.0)
    return emptied


@subroutine
def is_overdrawn(network: Network, iterate: Iterate) -> bool:
    """Whether the residual would leave a cell from which roots draw with less water than it has at h4."""
    overdrawn = False
    for i in range(network.density.size):
        left = iterate.water[i] + iterate.residual[i] - network.wilting_water[i]
        overdrawn |= (iterate.drawn[0, i] > 0) & (left < -NEGLIGIBLE_WATER)
    return overdrawn


@subroutine
def stop_at_last_head(network: Network, before: Vector, guess: Vector) -> None:
    """A guess that went past h4 would stand, where there is no water to correct it."""
    last_head = network.roots[0].h4 if network.roots.size else 0.0
    for i in range(network.wilting_water.size):
        stopped = max(guess[i], min(before[i], last_head))
        guess[i] = stopped if network.wilting_water[i] < _LITTLE_WATER else guess[i]


@subroutine
def may_be_emptied(network: Network, step: float, iterate: Iterate) -> bool:
    """Whether, with roots, any cell is empty or could be emptied by them in this stage."""
    water, density = iterate.water, network.density
    taken = step * iterate.system.uptake
    found = False
    for i in range(density.size):
        found |= water[i] <= taken * density[i] + NEGLIGIBLE_WATER
    for i in range(network.wilting_water.size):
        found |= water[i] <= NEGLIGIBLE_WATER
    return found


@subroutine
def give_room(iterate: Iterate) -> None:
    """By its tangent an empty cell stores nothing, and sends back what flows in. Take a secant instead."""
    for i in range(iterate.head.size):
        if iterate.water[i] <= NEGLIGIBLE_WATER:
            iterate.capacity[i] = max(iterate.capacity[i], -iterate.residual[i] / iterate.head[i])


@subroutine
def change_in_emptied_cells(network: Network, demand: float, step: float, iterate: Iterate) -> None:
    """For each cell that is empty, or that roots could empty in this stage, put a mended δ in `response`.

    Its `change` becomes 0, so that `damp` skips it. `spare` must still hold the bonds' part of the diagonal.
    """
    head, water, capacity, change = iterate.head, iterate.water, iterate.capacity, iterate.change
    last_head = network.roots[0].h4
    taken = step * iterate.system.uptake  # for each unit of a·b
    for number in range(len(network.soil.strata)):
        soil = network.soil.strata[number]
        for i in range(soil.start, soil.stop):
            has_roots = i < network.density.size
            most_taken = taken * network.density[i] if has_roots else 0.0
            iterate.response[i] = 0.0
            if water[i] > most_taken + NEGLIGIBLE_WATER or head[i] >= soil.entry:
                continue
            in_roots = taken * iterate.drawn[1, i] if has_roots else 0.0
            in_flows = iterate.spare[i] * network.per_volume[i] - step * iterate.own_slope[i] - in_roots
            stiffness = max(in_flows, 0.0) + TINY
            moved = (capacity[i] + stiffness + max(in_roots, 0.0)) * change[i]
            is_small = (
                abs(change[i]) < -_LINEAR * head[i] and abs(capacity[i] * change[i]) <= _LINEAR * water[i]
            )
            if change[i] < 0 and head[i] <= last_head * (1 - _AT_LAST_HEAD):
                if moved < -NEGLIGIBLE_WATER:  # only a real loss, such as evaporation, leads on past h4
                    continue
            elif is_small or (change[i] < 0 and not most_taken):
                lowest = max(2 * head[i] - soil.length, min(last_head - head[i], 0.0))
                iterate.response[i] = max(change[i], lowest)
            else:
                new_head = _head_after(network, number, demand, taken, stiffness, moved, iterate, i)
                iterate.response[i] = new_head - head[i]
            change[i] = 0.0


@subroutine
def _head_after(
    network: Network, number: int, demand: float, taken: float, stiffness: float, moved: float,
    iterate: Iterate, i: int,
) -> float:  # fmt: skip
    """The h at which θ(h) + stiffness·h + taken·a(h)·b has changed by `moved`, from h4 up to saturation.

    It tries Newton's own change, and then bisects in the logarithm of the suction.
    """
    soil, constants = network.soil.strata[number], network.soil.constants[number]
    roots, probe, head = network.roots[0], iterate.probe, iterate.head[i]
    low, high = (head, soil.entry) if iterate.change[i] >= 0 else (roots.h4, head)
    trial = min(max(head + iterate.change[i], low), high)
    for _ in range(_BISECTIONS):
        probe[0, 0] = trial
        stratum_at_head(soil, constants, probe[0], probe[1], probe[2], probe[3], probe[4])
        excess = probe[1, 0] - iterate.water[i] + stiffness * (trial - head) - moved
        if i < network.density.size:
            call(roots.draw, (roots, demand, network.density[i : i + 1], probe[0], probe[3:]))
            excess += taken * (probe[3, 0] - iterate.drawn[0, i])
        low, high = (low, trial) if excess > 0 else (trial, high)
        if abs(excess) <= _ACCURACY * abs(moved) or low == high:
            break
        trial = min(max(network.height - sqrt((network.height - low) * (network.height - high)), low), high)
    return trial
