"""TR-BDF2 on the head, and the control of its step (Bank et al. 1985; Hosea and Shampine 1996).

It has order 2, is L-stable, and needs no history, so a jump in the rain costs it no order. With y the
water in each cell and pond and then the totals, f their rates, γ = 2 − √2, d = γ/2 and w = √2/4, Newton's
method solves two stages:

    y_γ = y₀ + Δt·(d·f₀ + d·f_γ)              the trapezoidal rule, to t + γΔt
    y₁  = y₀ + Δt·(w·f₀ + w·f_γ + d·f₁)       BDF2, to t + Δt

With e the estimated error over the tolerance, the step is accepted if e ≤ 1, and the next to try is
0.9·Δt·e^(−1/3), within 0.1 to 4 times Δt. If Newton's method fails, Δt/4 is tried. No step passes a stop: an
output time, or a jump in the data. `_step_after` has two exceptions for the steps next to one.
With roots, a step whose explicit part would empty a cell is taken by backward Euler instead (`wilting.py`).

The data are constant between stops, or else come `by_stage`, at the three STAGES of one step. Such data may
jump at any stop, so the rates are worked out afresh there.
"""

from typing import Any, NamedTuple

import numpy as np

from ..numerics.arrays import Matrix, Records, Vector
from .jit import compiled, inlined, record_type, subroutine
from .newton import copy, solve_linear, solve_stage
from .state import CONVERGED, Accepted, Data, data_at, update_amounts
from .system import Iterate, Network, evaluate
from .totals import TOTALS
from .wilting import add_uptake, is_emptied, return_overdraft, stop_at_last_head

_GAMMA = 2 - 2**0.5
_D = 1 - 0.5**0.5
_W = 2**0.5 / 4
STAGES = np.array([0, _GAMMA, 1])  # times within a step
_ERROR_WEIGHTS = ((4 * _W - 1) / 3, -1 / 3, 2 * _D / 3)  # (w, w, d) less the weights of order 3
_EULER_ERROR_WEIGHTS = (-0.5, 0.0, 0.5)  # (0, 0, 1) less those of the trapezoidal rule
_NEWTON_SHARE = 1e-2  # of the tolerance, for the mass residual
# Newton's iterations. As plain ints, each would compile the stage anew.
_ITERATIONS = np.int64(15)
_EULER_ITERATIONS = np.int64(30)
_OUTPUT_ITERATIONS = np.int64(12)
_INSTANT = 1e-4  # of a step: a stage so short gives the rates of the ponds as they are
MOST_FAILURES = 1000  # of Newton's method, after which the caller checks that the run still advances

# The end of an interval of time in which the data do not jump.
STOP = record_type([("time", float), ("is_output", bool), ("data_change", bool)])

CONTROL = record_type(
    [
        ("tolerance", float),  # of the error in θ in one step
        ("lowest_head", float),  # below which the soil has dried out
        ("shortest", float),  # step
        ("pause", float),  # between snapshots
        ("time", float),
        ("step", float),  # the next to try
        ("restart_step", float),  # the step that suited the last jump of the data
        ("due", float),  # the time of the next snapshot
        ("interval", np.intp),  # the number of the next stop
        ("steps", np.intp),  # that were accepted
        ("failures", np.intp),  # of Newton's method, in this interval
        ("kept", np.intp),  # rows of Kept that are filled
        ("restart", bool),  # the data have changed since the last step, so its rates no longer hold
    ]
)


class Kept(NamedTuple):
    """The states at the outputs and the snapshots, one to a row."""

    times: Vector
    head: Matrix
    water: Matrix
    totals: Matrix


@compiled
def adaptive_steps(
    network: Network, data: Data, stops: Records, attempts: int, control: Any, iterate: Iterate,
    last: Accepted, kept: Kept,
) -> None:  # fmt: skip
    """Step on until the stops, the attempts or the rows of `kept` run out, or something is wrong."""
    for _ in range(attempts):
        if control.failures >= MOST_FAILURES or control.step < control.shortest + 1e-15 * control.time:
            return
        stop = stops[control.interval]
        if control.restart:
            copy(last.head, iterate.head)
            given, source = data_at(data, control.interval, np.int64(0))
            evaluate(network, given, source, last.amounts, _INSTANT * control.step, iterate)
            copy(iterate.rates, last.rates)
            add_uptake(iterate, 0.0, last.uptake)
        step = next_step(control.time, control.step, stop.time)
        error = _attempt(network, data, step, control, iterate, last)
        if not error >= 0:  # NaN: Newton's method failed
            control.step = step / 4
            control.failures += 1
            continue
        proposal = step * min(4.0, max(0.1, 0.9 * error ** (-1 / 3)))
        if error > 1:
            control.step = proposal
            continue

        at_stop = step == stop.time - control.time
        is_output = at_stop and stop.is_output
        restart = at_stop and (stop.data_change or data.by_stage)
        implicit = iterate.system.step  # the length of the last stage
        if is_output:  # bring θ(h) to the water that is carried, if Newton's method can
            copy(iterate.head, last.fallback)
            given, source = data_at(data, control.interval, np.int64(2))
            if not solve_stage(
                network, given, source, last.known, implicit, CONVERGED, _OUTPUT_ITERATIONS, iterate
            ):
                copy(last.fallback, iterate.head)
                evaluate(network, given, source, last.known, implicit, iterate)
        update_amounts(last.known, implicit, iterate.rates, last.head.size, last.amounts)
        copy(iterate.rates, last.rates)
        add_uptake(iterate, 0.0, last.uptake)
        dried_out = _accept_head(iterate.head, step, restart, control.lowest_head, last)

        if control.restart:
            control.restart_step = proposal
        control.step = _step_after(control, step, error, proposal, restart and not data.by_stage)
        control.time = stop.time if at_stop else control.time + step
        control.steps += 1
        control.restart = restart
        if is_output or control.time >= control.due:
            _keep(control, iterate.water, last, kept)
        if at_stop:
            control.interval += 1
            control.failures = 0
        if dried_out or control.interval == stops.size or control.kept == kept.times.size:
            return


@subroutine
def next_step(time: float, step: float, stop: float) -> float:
    """The step to try. It may grow by 5% to end on the stop, and the last two before a stop are alike."""
    return stop - time if stop - time <= 1.05 * step else min(step, (stop - time) / 2)


@subroutine
def _step_after(control: Any, step: float, error: float, proposal: float, data_jump: bool) -> float:
    """The proposal, with two exceptions.

    A step that a stop cut short, and that was well within the tolerance, does not shorten the next. After a
    jump in the data, the step is at most twice that which suited the jump before.
    """
    result = max(proposal, control.step) if step < control.step and error < 0.5 else proposal
    return min(result, 2 * control.restart_step) if data_jump else result


@subroutine
def _attempt(
    network: Network, data: Data, step: float, control: Any, iterate: Iterate, last: Accepted
) -> float:
    """Solve both stages. Returns the error over the tolerance, or NaN if Newton's method fails."""
    head, known = iterate.head, last.known
    tolerance = _NEWTON_SHARE * control.tolerance
    for i in range(known.size):
        known[i] = last.amounts[i] + _D * step * last.rates[i]
    for i in range(head.size):
        head[i] = _extrapolated(last.head[i], _GAMMA * step * last.trend[i])
    return_overdraft(network, _D * step, last.uptake, known)
    if is_emptied(network, last.amounts, known):
        return _attempt_euler(network, data, step, control, iterate, last)
    stop_at_last_head(network, last.head, head)
    given, source = data_at(data, control.interval, np.int64(1))
    if not solve_stage(network, given, source, known, _D * step, tolerance, _ITERATIONS, iterate):
        return np.nan
    for i in range(known.size):
        last.middle_rates[i] = iterate.rates[i]
        known[i] = last.amounts[i] + _W * step * (last.rates[i] + iterate.rates[i])
    for i in range(head.size):
        head[i] = _extrapolated(head[i], (head[i] - last.head[i]) * (1 / _GAMMA - 1))
    copy(last.uptake[: network.density.size], last.stage_uptake)
    add_uptake(iterate, 1.0, last.stage_uptake)
    return_overdraft(network, _W * step, last.stage_uptake, known)
    if is_emptied(network, last.amounts, known):
        return _attempt_euler(network, data, step, control, iterate, last)
    stop_at_last_head(network, last.head, head)
    given, source = data_at(data, control.interval, np.int64(2))
    if not solve_stage(network, given, source, known, _D * step, tolerance, _ITERATIONS, iterate):
        return np.nan
    return _error(network.volumes, step, _ERROR_WEIGHTS, iterate, last) / control.tolerance


@subroutine
def _attempt_euler(
    network: Network, data: Data, step: float, control: Any, iterate: Iterate, last: Accepted
) -> float:
    """The same by backward Euler, which has no explicit part to take more water than a cell holds."""
    copy(last.amounts, last.known)
    copy(last.head, iterate.head)
    given, source = data_at(data, control.interval, np.int64(2))
    tolerance = _NEWTON_SHARE * control.tolerance
    if not solve_stage(network, given, source, last.known, step, tolerance, _EULER_ITERATIONS, iterate):
        return np.nan
    copy(iterate.rates, last.middle_rates)
    return _error(network.volumes, step, _EULER_ERROR_WEIGHTS, iterate, last) / control.tolerance


@inlined
def _extrapolated(head: float, move: float) -> float:
    """A first guess of the head. A large move came from a front passing through, and will not go on."""
    return head + move if abs(move) < abs(head) / 2 else head


@subroutine
def _error(
    volumes: Vector, step: float, weights: tuple[float, float, float], iterate: Iterate, last: Accepted
) -> float:
    """The root mean square over the soil of (dθ/dh)·J⁻¹·Δt·(a·f₀ + b·f_γ + c·f₁), an error in θ.

    Newton's matrix J filters out the part that stiff cells damp at once.
    """
    error = iterate.change
    a, b, c = weights
    for i in range(error.size):
        error[i] = step * (a * last.rates[i] + b * last.middle_rates[i] + c * iterate.rates[i])
    solve_linear(iterate.system, iterate.band, error)
    squares = volume = 0.0
    for i in range(error.size):
        squares += volumes[i] * (iterate.capacity[i] * error[i]) ** 2
        volume += volumes[i]
    return np.sqrt(squares / volume)


@subroutine
def _accept_head(head: Vector, step: float, restart: bool, lowest_head: float, last: Accepted) -> bool:
    """Store the head and dh/dt. Returns whether a cell has dried out."""
    dried_out = False
    for i in range(head.size):
        last.trend[i] = 0.0 if restart else (head[i] - last.head[i]) / step
        last.head[i] = head[i]
        dried_out |= head[i] < lowest_head
    return dried_out


@subroutine
def _keep(control: Any, water: Vector, last: Accepted, kept: Kept) -> None:
    row = control.kept
    kept.times[row] = control.time
    copy(last.head, kept.head[row])
    copy(water, kept.water[row])
    copy(last.amounts[-TOTALS:], kept.totals[row])
    control.kept += 1
    control.due = control.time + control.pause
