"""θₙ₊₁ = θₙ + Δt (L(θₙ) + S(tₙ)), with the stability limit watched as the soil changes."""

from collections.abc import Iterator

import numpy as np

from .arrays import Indices, Matrix, Vector
from .flow import Bonds, nonlocal_flow
from .jit import compiled
from .problem import Advance, Halt, Problem
from .schedule import schedules
from .stability import free_jacobian, safe_step, sharp_limit, stiffest_node, trusted_range

_MOST_STEPS = 1024  # between returns to Python, which bounds the tables of S and keeps Ctrl-C prompt
_MOST_WORK = 1e9  # the same, in products with a matrix entry


@compiled
def _steps(
    bonds: Bonds, step: float, source: Matrix, pinned: Indices, pins: Matrix, trusted: Matrix, work: Matrix
) -> int:
    """Step until θ leaves the trusted range, and count the steps.

    The rows of `work` are θ, the last trial (which is not taken if it leaves the soil's range), and what
    the source and the pins have added.
    """
    theta, trial, from_source, from_pins = work[0], work[1], work[2], work[3]
    size = theta.size
    conductivity, potential, rate = np.empty(size), np.empty(size), np.empty(size)
    overwritten = np.empty(pinned.size)
    for n in range(len(pins)):
        nonlocal_flow(bonds, theta, conductivity, potential, rate)
        row = min(n, len(source) - 1)
        for i in range(size):
            trial[i] = theta[i] + step * (rate[i] + source[row, i])
        for end in range(pinned.size):
            overwritten[end] = trial[pinned[end]]
            trial[pinned[end]] = pins[n, end] if np.isfinite(overwritten[end]) else np.nan
        valid = still_trusted = True
        for i in range(size):
            valid &= (bonds.soil.theta_r < trial[i]) & (trial[i] <= bonds.soil.theta_s)
            still_trusted &= (trusted[0, i] <= trial[i]) & (trial[i] <= trusted[1, i])
        if not valid:
            return n
        for i in range(size):
            theta[i] = trial[i]
            from_source[i] += step * source[row, i]
        for end in range(pinned.size):
            from_pins[pinned[end]] += pins[n, end] - overwritten[end]
        if not still_trusted:
            return n + 1
    return len(pins)


def _advance(problem: Problem, theta: Vector, times: Vector, step: float, trusted: Matrix) -> Advance:
    work = np.zeros((4, theta.size))
    work[0] = theta
    source, pins = problem.source_at(times[:-1]), problem.pins_at(times[1:])
    done = _steps(problem.space.bonds, step, source, problem.pinned, pins, trusted, work)
    halt = problem.outside_range(work[1], times[done + 1]) if done < len(pins) else None
    return Advance(work[0].copy(), times[done], done, problem.water(work[3], work[2]), halt)


def forward_euler(problem: Problem, theta: Vector) -> Iterator[Advance]:
    count = most = int(np.clip(_MOST_WORK / theta.size**2, 1, _MOST_STEPS))
    watched = not problem.case.time.allow_unstable
    trusted = np.outer([1, 0] if watched else [0, 1], np.ones(theta.size))  # nothing yet, or everything
    for schedule in schedules(problem.case):
        done = 0
        while done < schedule.steps:
            if watched and ((theta < trusted[0]) | (theta > trusted[1])).any():
                # Judge the step that was asked for, even where an output time shortens it.
                jacobian, step = free_jacobian(problem, theta), schedule.longest
                safe = safe_step(jacobian)
                if step > safe and step > (safe := sharp_limit(jacobian)):
                    time = schedule.start + done * schedule.step
                    yield Advance(
                        theta, time, 0, np.zeros(3), Halt("unstable", time, stiffest_node(jacobian), safe)
                    )
                    return
                trusted = trusted_range(problem, theta, safe / step)
            advance = _advance(problem, theta, schedule.times(done, count), schedule.step, trusted)
            yield advance
            theta, done = advance.theta, done + advance.steps
            count = min(most, 16 + 4 * advance.steps)  # tabulate S for few steps while checks are frequent
