"""θₙ₊₁ = θₙ + Δt (L(θₙ) + S(tₙ)), with the stability limit watched as the soil changes."""

from collections.abc import Iterator

import numpy as np

from ..inputs.schedule import just_inside, schedules
from ..numerics.arrays import Indices, Matrix, Vector, aligned_zeros
from ..numerics.jit import allocating
from ..physics.boundaries import Ends
from ..space.flow import Bonds, nonlocal_flow, padded
from .problem import Advance, Halt, Problem, halted
from .stability import safe_step, sharp_limit, stiffest_node, trusted_range

_MOST_STEPS = 1024  # between returns to Python, which bounds the tables of S and keeps Ctrl-C prompt
_MOST_WORK = 1e9  # the same, in products with a matrix entry


@allocating
def _steps(
    bonds: Bonds, ends: Ends, given: Matrix, step: float, source: Matrix, pinned: Indices, pins: Matrix,
    trusted: Matrix, work: Matrix, through_ends: Vector,
) -> int:  # fmt: skip
    """Step until θ leaves the trusted range, and count the steps.

    The rows of `work` are θ, the last trial (which is not taken if it leaves the soil's range), and what
    the source and the pins have added. The rest is room to work.
    """
    theta, trial, from_source, from_pins = work[0], work[1], work[2], work[3]
    size, fields, flows = bonds.leak.size, work[4:], np.zeros(4)
    rate, theta_r, theta_s = fields[2], bonds.soil.theta_r, bonds.soil.theta_s
    overwritten = np.empty(pinned.size)
    for n in range(len(pins)):
        nonlocal_flow(bonds, ends, given[n], theta, fields, flows)
        row = min(n, len(source) - 1)
        for i in range(size):
            trial[i] = theta[i] + step * (rate[i] + source[row, i])
        for end in range(pinned.size):
            overwritten[end] = trial[pinned[end]]
            trial[pinned[end]] = pins[n, end] if np.isfinite(overwritten[end]) else np.nan
        valid = still_trusted = True
        for i in range(size):
            valid &= (theta_r[i] < trial[i]) & (trial[i] <= theta_s[i])
            still_trusted &= (trusted[0, i] <= trial[i]) & (trial[i] <= trusted[1, i])
        if not valid:
            return n
        for i in range(size):
            theta[i] = trial[i]
            from_source[i] += step * source[row, i]
        for end in range(pinned.size):
            from_pins[pinned[end]] += pins[n, end] - overwritten[end]
        for j in range(4):
            through_ends[j] += step * flows[j]
        if not still_trusted:
            return n + 1
    return len(pins)


def _advance(
    problem: Problem, bonds: Bonds, theta: Vector, times: Vector, given: Matrix, step: float, trusted: Matrix
) -> Advance:
    size, work, through_ends = theta.size, aligned_zeros(7, len(bonds.weights)), np.zeros(4)
    work[0, :size], work[0, size:] = theta, theta[-1]
    source, pins = problem.source_at(times[:-1]), problem.pins_at(times[1:])
    done = _steps(
        bonds, problem.space.ends, given, step, source, problem.pinned, pins, trusted, work, through_ends
    )
    work = work[:, :size]
    halt = problem.outside_range(work[1], times[done + 1]) if done < len(pins) else None
    return Advance(work[0].copy(), times[done], done, problem.water(work[3], work[2], through_ends), halt)


def forward_euler(problem: Problem, theta: Vector) -> Iterator[Advance]:
    bonds, watched, count = padded(problem.space.bonds), not problem.case.time.allow_unstable, _MOST_STEPS
    trusted = np.outer([1, 0] if watched else [0, 1], np.ones(theta.size))  # nothing yet, or everything
    for schedule in schedules(problem.case):
        most = int(np.clip(min(_MOST_WORK / theta.size**2, problem.pause / schedule.step), 1, _MOST_STEPS))
        done = 0
        while done < schedule.steps:
            times = schedule.times(done, min(count, most))
            given = problem.ends_at(just_inside(times[:-1], schedule.start, schedule.stop))
            if watched and ((theta < trusted[0]) | (theta > trusted[1])).any():
                # Judge the step that was asked for, even where an output time shortens it.
                jacobian, step = problem.jacobian(theta, given[0]), schedule.longest
                safe = safe_step(jacobian)
                if step > safe and step > (safe := sharp_limit(jacobian)):
                    yield halted(theta, times[0], Halt("unstable", times[0], stiffest_node(jacobian), safe))
                    return
                trusted = trusted_range(problem.space.soil, theta, safe / step)
            advance = _advance(problem, bonds, theta, times, given, schedule.step, trusted)
            yield advance
            theta, done = advance.theta, done + advance.steps
            count = 16 + 4 * advance.steps  # tabulate the data for few steps while checks are frequent
