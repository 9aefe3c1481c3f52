"""Implicit steps for cells: backward Euler, and TR-BDF2 with control of its error.

TR-BDF2 (Bank et al. 1985; the estimate is Hosea and Shampine's, 1996) has order 2, is L-stable, and needs no
history, so a change in the rain costs it nothing. The water that a step carries on is what the flows
delivered, not θ(h): the account balances whatever Newton's method leaves over.
"""

from typing import Any, NamedTuple

import numpy as np

from ..numerics.arrays import Matrix, Records, Vector
from .jit import compiled, part_of_caller, subroutine
from .newton import solve_linear, solve_stage
from .system import Iterate, Network, evaluate
from .totals import TOTALS

STAGES = np.array([0, 2 - 2**0.5, 1])  # times within a step
_MIDDLE, _DIAGONAL, _WEIGHT = 2 - 2**0.5, 1 - 0.5**0.5, 2**0.5 / 4
_ERROR_WEIGHTS = ((4 * _WEIGHT - 1) / 3, -1 / 3, 2 * _DIAGONAL / 3)  # less those of order 3
_NEWTON_SHARE = 1e-2  # of the tolerance
_ITERATIONS, _POLISHING = np.int64(15), np.int64(12)  # as plain ints, each would compile the stage anew
_POLISHED, _PARTED = 1e-14, 1e-8  # of θ. The next step makes up for what is left
_INSTANT = 1e-4  # of a step: a stage so short gives the rates of the ponds as they are
PATIENCE = 1000  # failures of Newton's method after which the steps report back

# The end of a stretch of time in which the data do not jump.
STOP = np.dtype([("time", float), ("is_output", bool), ("data_change", bool)], align=True)

CONTROL = np.dtype(
    [
        ("tolerance", float),
        ("lowest_head", float),  # below which the soil has dried out
        ("shortest", float),  # step
        ("pause", float),  # between snapshots
        ("time", float),
        ("step", float),  # the next to try
        ("opening", float),  # the step that suited the last change of the data
        ("due", float),  # the time of the next snapshot
        ("stretch", np.intp),
        ("steps", np.intp),
        ("failures", np.intp),  # of Newton's method, in this stretch
        ("kept", np.intp),  # rows of Kept that are filled
        ("fresh", bool),  # the data have changed since the last step
    ],
    align=True,
)


class Data(NamedTuple):
    """Data that vary within a step have a row for each stage of that one step.

    Others have one for each stretch.
    """

    by_stage: bool
    given: Records
    source: Matrix  # a single row if it is steady


class Accepted(NamedTuple):
    """The last accepted step, and room for the next."""

    head: Vector
    trend: Vector  # dh/dt
    amounts: Vector  # the water that each cell and each pond carries, and then the totals
    rates: Vector  # of the amounts
    middle_rates: Vector
    known: Vector  # the amounts, but for the implicit part of a stage
    fallback: Vector  # a head to return to


class Kept(NamedTuple):
    """The states at the outputs and the snapshots, one to a row."""

    times: Vector
    head: Matrix
    water: Matrix
    totals: Matrix


@subroutine
def _copy(source: Vector, target: Vector) -> None:
    for i in range(source.size):
        target[i] = source[i]


@subroutine
def _carry_on(known: Vector, step: float, rates: Vector, cells: int, amounts: Vector) -> None:
    for i in range(amounts.size):
        amounts[i] = known[i] + step * rates[i]
    for i in range(cells):
        # No head could repay a debt. It is under a TRACE, and shows in the imbalance.
        amounts[i] = max(amounts[i], 0.0)


@part_of_caller
def _extrapolated(head: float, move: float) -> float:
    """A guess of the head. A large move came from a front passing through, and will not go on."""
    return head + move if abs(move) < abs(head) / 2 else head


@subroutine
def next_step(time: float, step: float, stop: float) -> float:
    """The step to try, so that the last two before a stop are alike."""
    return stop - time if stop - time <= 1.05 * step else min(step, (stop - time) / 2)


@part_of_caller
def _at_stage(data: Data, stretch: int, stage: int) -> tuple[Records, Vector]:
    row = stage if data.by_stage else stretch
    return data.given[row], data.source[min(row, len(data.source) - 1)]


@part_of_caller
def _error(network: Network, step: float, iterate: Iterate, last: Accepted) -> float:
    """The root mean square of the error in θ. Newton's matrix filters out what stiff cells damp at once."""
    error, (a, b, c) = iterate.change, _ERROR_WEIGHTS
    for i in range(error.size):
        error[i] = step * (a * last.rates[i] + b * last.middle_rates[i] + c * iterate.rates[i])
    solve_linear(iterate.system, iterate.band, error)
    squares, volume = 0.0, 0.0
    for i in range(error.size):
        squares += network.volumes[i] * (iterate.capacity[i] * error[i]) ** 2
        volume += network.volumes[i]
    return np.sqrt(squares / volume)


@part_of_caller
def _attempt(
    network: Network, data: Data, step: float, control: Any, iterate: Iterate, last: Accepted
) -> float:
    """Solve both stages, and return the error over the tolerance, or NaN if Newton's method fails."""
    head, known, allowed = iterate.head, last.known, _NEWTON_SHARE * control.tolerance
    for i in range(known.size):
        known[i] = last.amounts[i] + _DIAGONAL * step * last.rates[i]
    for i in range(head.size):
        head[i] = _extrapolated(last.head[i], _MIDDLE * step * last.trend[i])
    given, source = _at_stage(data, control.stretch, 1)
    if not solve_stage(network, given, source, known, _DIAGONAL * step, allowed, _ITERATIONS, iterate):
        return np.nan
    for i in range(known.size):
        last.middle_rates[i] = iterate.rates[i]
        known[i] = last.amounts[i] + _WEIGHT * step * (last.rates[i] + iterate.rates[i])
    for i in range(head.size):
        head[i] = _extrapolated(head[i], (head[i] - last.head[i]) * (1 / _MIDDLE - 1))
    given, source = _at_stage(data, control.stretch, 2)
    if not solve_stage(network, given, source, known, _DIAGONAL * step, allowed, _ITERATIONS, iterate):
        return np.nan
    return _error(network, step, iterate, last) / control.tolerance


@part_of_caller
def _keep(control: Any, iterate: Iterate, last: Accepted, kept: Kept) -> None:
    row = control.kept
    kept.times[row], control.kept, control.due = control.time, row + 1, control.time + control.pause
    _copy(iterate.head, kept.head[row])
    _copy(iterate.water, kept.water[row])
    _copy(last.amounts[-TOTALS:], kept.totals[row])


@compiled
def adaptive_steps(
    network: Network, data: Data, stops: Records, attempts: int, control: Any, iterate: Iterate,
    last: Accepted, kept: Kept,
) -> None:  # fmt: skip
    """Step on until the stops, the attempts or the rows of `kept` run out, or something is wrong."""
    for _ in range(attempts):
        if control.failures >= PATIENCE or control.step < control.shortest + 1e-15 * control.time:
            return
        stop = stops[control.stretch]
        if control.fresh:  # so the last step's rates no longer hold
            _copy(last.head, iterate.head)
            given, source = _at_stage(data, control.stretch, 0)
            evaluate(network, given, source, last.amounts, _INSTANT * control.step, iterate)
            _copy(iterate.rates, last.rates)
        step = next_step(control.time, control.step, stop.time)
        error = _attempt(network, data, step, control, iterate, last)
        if not error >= 0:
            control.step, control.failures = step / 4, control.failures + 1
            continue
        proposal = step * min(4.0, max(0.1, 0.9 * error ** (-1 / 3)))
        if error > 1:
            control.step = proposal
            continue

        landed = step == stop.time - control.time
        if landed and stop.is_output:  # bring θ(h) to the water that is carried, if Newton's method will
            _copy(iterate.head, last.fallback)
            given, source = _at_stage(data, control.stretch, 2)
            if not solve_stage(
                network, given, source, last.known, _DIAGONAL * step, _POLISHED, _POLISHING, iterate
            ):
                _copy(last.fallback, iterate.head)
                evaluate(network, given, source, last.known, _DIAGONAL * step, iterate)
        _carry_on(last.known, _DIAGONAL * step, iterate.rates, last.head.size, last.amounts)
        _copy(iterate.rates, last.rates)
        changes, dried_out = landed and (stop.data_change or data.by_stage), False
        for i in range(last.head.size):
            last.trend[i] = 0.0 if changes else (iterate.head[i] - last.head[i]) / step
            last.head[i] = iterate.head[i]
            dried_out |= last.head[i] < control.lowest_head

        control.opening = proposal if control.fresh else control.opening
        control.step = max(proposal, control.step) if step < control.step and error < 0.5 else proposal
        if changes and not data.by_stage:
            control.step = min(control.step, 2 * control.opening)
        control.time, control.steps = stop.time if landed else control.time + step, control.steps + 1
        control.fresh = changes
        if (landed and stop.is_output) or control.time >= control.due:
            _keep(control, iterate, last, kept)
        if landed:
            control.stretch, control.failures = control.stretch + 1, 0
        if dried_out or control.stretch == stops.size or control.kept == kept.times.size:
            return


@part_of_caller
def _euler_step(
    network: Network, given: Records, source: Vector, step: float, in_parts: bool, iterate: Iterate,
    last: Accepted,
) -> int:  # fmt: skip
    """Count the parts that the step is taken in, or return 0 and leave the last state as it was.

    If Newton's method fails, the solutions of shorter steps lead it to that of the whole one. Only `in_parts`
    does each start from the one before.
    """
    reached, start, stride, parts = 0.0, 0.0, 1.0, 0
    allowed = _PARTED if in_parts else _POLISHED
    _copy(last.head, last.fallback)
    _copy(last.amounts, last.known)
    for _ in range(10 * PATIENCE if in_parts else 200):
        share = min(1.0, reached + stride)
        _copy(last.fallback, iterate.head)
        length = (share - start) * step
        if solve_stage(network, given, source, last.known, length, allowed, 2 * _ITERATIONS, iterate):
            _copy(iterate.head, last.fallback)
            reached, stride = share, 2 * stride
            if in_parts or reached == 1:
                _carry_on(last.known, length, iterate.rates, last.head.size, last.known)
                start, parts = reached, parts + 1
        else:
            stride /= 4
        if reached == 1:
            _copy(iterate.head, last.head)
            _copy(last.known, last.amounts)
            return parts
        if stride < 1e-20 or reached + stride == start:
            break
    return 0


@compiled
def euler_steps(
    network: Network, data: Data, step: float, iterate: Iterate, last: Accepted
) -> tuple[int, int]:
    """One backward Euler step for each row of the data. Counts those that succeed, and their parts."""
    taken = 0
    for n in range(len(data.given)):
        (given, source), parts = _at_stage(data, n, n), 0
        for in_parts in (False, True):
            if not parts:
                parts = _euler_step(network, given, source, step, in_parts, iterate, last)
        if not parts:
            return n, taken
        taken += parts
    return len(data.given), taken
