"""Implicit steps for cells: backward Euler, and TR-BDF2 with control of its error.

TR-BDF2 (Bank et al. 1985; the estimate is Hosea and Shampine's, 1996) has order 2, is L-stable, and needs no
history, so a change in the rain costs it nothing. The water that a step carries on is what the flows
delivered, not θ(h): the account balances whatever Newton's method leaves over.
"""

from typing import Any, NamedTuple

import numpy as np

from ..numerics.arrays import Matrix, Vector
from ..numerics.jit import compiled, inlined, part_of_caller
from .newton import solve_linear, solve_stage
from .system import Column, State, evaluate

STAGES = np.array([0, 2 - 2**0.5, 1])  # times within a step
_DIAGONAL, _WEIGHT = 1 - 0.5**0.5, 2**0.5 / 4
_ERROR_WEIGHTS = ((4 * _WEIGHT - 1) / 3, -1 / 3, 2 * _DIAGONAL / 3)  # less those of order 3
_NEWTON_SHARE = 1e-2  # of the tolerance
_ITERATIONS, _POLISHING = np.int64(15), np.int64(12)  # as plain ints, each would compile the stage anew
_POLISHED = 1e-14

CLOCK = np.dtype(
    [("time", float), ("step", float), ("opening", float), ("fresh", bool), ("steps", int), ("failures", int)]
)


class Run(NamedTuple):
    """The last accepted step."""

    head: Vector
    water: Vector
    trend: Vector  # dh/dt
    rates: Matrix  # at the three stages
    flows: Matrix
    gained: Vector  # the flows' integrals
    work: Matrix


def new_run(head: Vector, water: Vector) -> Run:
    size = head.size
    return Run(
        head.copy(),
        water.copy(),
        np.zeros(size),
        np.zeros((3, size)),
        np.zeros((3, 4)),
        np.zeros(4),
        np.zeros((4, size)),
    )


@inlined
def _copy(source: Vector, target: Vector) -> None:
    for i in range(source.size):
        target[i] = source[i]


@inlined
def _carried(water: float) -> float:
    return max(water, 0.0)  # no head could repay the debt, which is under a TRACE and shows in the imbalance


@inlined
def _guess(head: float, move: float) -> float:
    return head + move if abs(move) < abs(head) / 2 else head  # a passing front is no trend


@compiled
def next_step(time: float, step: float, stop: float) -> float:
    """The step to try, so that the last two before a stop are alike."""
    return stop - time if stop - time <= 1.05 * step else min(step, (stop - time) / 2)


@part_of_caller
def _error(column: Column, step: float, state: State, run: Run, factorised: bool | np.bool_) -> float:
    """The root mean square of the error in θ. Newton's matrix filters out what stiff cells damp at once."""
    error, (a, b, c) = run.work[0], _ERROR_WEIGHTS
    for i in range(error.size):
        error[i] = step * (a * run.rates[0, i] + b * run.rates[1, i] + c * run.rates[2, i])
    solve_linear(column, _DIAGONAL * step, state, error, factorised)
    total = 0.0
    for i in range(error.size):
        total += (state.capacity[i] * error[i]) ** 2
    return (total / error.size) ** 0.5


@part_of_caller
def _attempt(
    column: Column, given: Any, source: Matrix, step: float, allowed: float, state: State, run: Run
) -> float:
    """Solve both stages, and return the error, or NaN if Newton's method fails."""
    known, factorised = run.work[2], np.False_
    for stage in (1, 2):
        for i in range(known.size):
            if stage == 1:
                known[i] = run.water[i] + _DIAGONAL * step * run.rates[0, i]
                state.head[i] = _guess(run.head[i], STAGES[1] * step * run.trend[i])
            else:
                known[i] = run.water[i] + _WEIGHT * step * (run.rates[0, i] + run.rates[1, i])
                state.head[i] = _guess(state.head[i], (state.head[i] - run.head[i]) * (1 / STAGES[1] - 1))
        solved, factorised = solve_stage(
            column,
            given[stage],
            source[stage],
            known,
            _DIAGONAL * step,
            allowed,
            _ITERATIONS,
            state,
            run.work,
        )
        if not solved:
            return np.nan
        _copy(state.rate, run.rates[stage])
        _copy(state.flows, run.flows[stage])
    return _error(column, step, state, run, factorised)


@part_of_caller
def _polish(column: Column, given: Matrix, source: Vector, step: float, state: State, run: Run) -> None:
    """Before an output, bring θ(h) to the water that is carried, if Newton's method will."""
    _copy(state.head, run.work[3])
    if solve_stage(column, given, source, run.work[2], step, _POLISHED, _POLISHING, state, run.work)[0]:
        _copy(state.rate, run.rates[2])
        _copy(state.flows, run.flows[2])
    else:
        _copy(run.work[3], state.head)


@compiled
def adaptive_steps(
    column: Column, given: Any, source: Matrix, stop: float, pause: float, attempts: int, tolerance: float,
    state: State, run: Run, clock: Any,
) -> None:  # fmt: skip
    """Step towards `stop`, until `pause` is passed or the attempts are used. The data are by stage."""
    if clock.fresh:  # the data have changed, so the last step's rate no longer holds
        _copy(run.head, state.head)
        evaluate(column, given[0], source[0], state)
        _copy(state.rate, run.rates[0])
        _copy(state.flows, run.flows[0])
    for _ in range(attempts):
        step = next_step(clock.time, clock.step, stop)
        error = _attempt(column, given, source, step, _NEWTON_SHARE * tolerance, state, run) / tolerance
        if not error >= 0:
            clock.step, clock.failures = step / 4, clock.failures + 1
            continue
        proposal = step * min(4.0, max(0.1, 0.9 * error ** (-1 / 3)))
        if error > 1:
            clock.step = proposal
            continue
        landed = step == stop - clock.time
        if landed:
            _polish(column, given[2], source[2], _DIAGONAL * step, state, run)
        for i in range(run.head.size):
            run.water[i] = _carried(run.work[2, i] + _DIAGONAL * step * run.rates[2, i])
            run.trend[i], run.head[i] = (state.head[i] - run.head[i]) / step, state.head[i]
            run.rates[0, i] = run.rates[2, i]
        for j in range(4):
            run.gained[j] += step * (
                _WEIGHT * (run.flows[0, j] + run.flows[1, j]) + _DIAGONAL * run.flows[2, j]
            )
            run.flows[0, j] = run.flows[2, j]
        clock.opening, clock.fresh = proposal if clock.fresh else clock.opening, False
        clock.step = max(proposal, clock.step) if step < clock.step and error < 0.5 else proposal
        clock.time, clock.steps = stop if landed else clock.time + step, clock.steps + 1
        if landed or clock.time >= pause:
            return


@compiled
def euler_steps(column: Column, given: Any, source: Matrix, step: float, state: State, run: Run) -> int:
    """Take one backward Euler step for each row of `given`, and count those that succeed.

    If Newton's method fails, the solutions of shorter steps lead it to that of the whole one.
    """
    for n in range(len(given)):
        gain, reached, stride = source[min(n, len(source) - 1)], 0.0, 1.0
        _copy(run.head, run.work[3])
        for _ in range(200):
            share = min(1.0, reached + stride)
            _copy(run.work[3], state.head)
            if solve_stage(
                column, given[n], gain, run.water, share * step, _POLISHED, 2 * _ITERATIONS, state, run.work
            )[0]:
                _copy(state.head, run.work[3])
                reached, stride = share, 2 * stride
            else:
                stride /= 4
            if reached == 1 or stride < 1e-20:
                break
        if reached < 1:
            return n
        for i in range(run.head.size):
            run.head[i], run.water[i] = state.head[i], _carried(run.water[i] + step * state.rate[i])
        for j in range(4):
            run.gained[j] += step * state.flows[j]
    return len(given)
