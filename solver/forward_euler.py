"""θₙ₊₁ = θₙ + Δt (L(θₙ) + S(tₙ)), with the stability limit watched as the soil changes."""

from collections.abc import Iterator

import numpy as np

from .arrays import Indices, Matrix, Vector
from .flow import Bonds, nonlocal_flow
from .jit import compiled
from .problem import Advance, Halt, Problem
from .schedule import Schedule
from .stability import free_jacobian, safe_step, sharp_limit, stiffest_node

_MOST_STEPS = 1024  # between returns to Python, which bounds the tables of S and keeps Ctrl-C prompt
_MOST_WORK = 1e9  # the same, in products with a matrix entry
_NEAR_LIMIT_STEPS = 16


@compiled
def _steps(
    bonds: Bonds, step: float, source: Matrix, pinned: Indices, pins: Matrix, theta: Vector, trial: Vector,
    from_source: Vector, from_pins: Vector,
) -> int:  # fmt: skip
    """Advance θ in place and count the steps. `trial` keeps a state that left the soil's range."""
    size = theta.size
    conductivity, potential, rate = np.empty(size), np.empty(size), np.empty(size)
    overwritten = np.empty(pinned.size)
    for n in range(len(pins)):
        nonlocal_flow(bonds, theta, conductivity, potential, rate)
        row = min(n, len(source) - 1)
        for i in range(size):
            trial[i] = theta[i] + step * (rate[i] + source[row, i])
        for end in range(pinned.size):
            overwritten[end], trial[pinned[end]] = trial[pinned[end]], pins[n, end]
        inside = True
        for i in range(size):
            inside &= (bonds.soil.theta_r < trial[i]) & (trial[i] <= bonds.soil.theta_s)
        for end in range(pinned.size):
            if not np.isfinite(overwritten[end]):
                inside, trial[pinned[end]] = False, np.nan
        if not inside:
            return n
        for i in range(size):
            theta[i] = trial[i]
            from_source[i] += step * source[row, i]
        for end in range(pinned.size):
            from_pins[pinned[end]] += pins[n, end] - overwritten[end]
    return len(pins)


def _advance(problem: Problem, theta: Vector, times: Vector, step: float) -> Advance:
    theta = theta.copy()
    trial, from_source, from_pins = np.zeros((3, theta.size))
    source, pins = problem.source_at(times[:-1]), problem.pins_at(times[1:])
    done = _steps(
        problem.space.bonds, step, source, problem.pinned, pins, theta, trial, from_source, from_pins
    )
    halt = problem.outside_range(trial, times[done + 1]) if done < len(pins) else None
    return Advance(theta, times[done], done, problem.water(from_pins, from_source), halt)


def forward_euler(problem: Problem, theta: Vector, schedule: Schedule) -> Iterator[Advance]:
    most = int(np.clip(_MOST_WORK / theta.size**2, 1, _MOST_STEPS))
    done = 0
    while done < schedule.steps:
        count = most
        if not problem.case.time.allow_unstable:
            jacobian = free_jacobian(problem, theta)
            safe = safe_step(jacobian)
            time = schedule.times(done, 0)[0]
            # At the start, judge the step that was asked for, even if an output time shortens it.
            step = schedule.step if time else float(problem.case.time.step)
            if step > safe and step > (limit := sharp_limit(jacobian)):
                yield Advance(
                    theta, time, 0, np.zeros(3), Halt("unstable", time, stiffest_node(jacobian), limit)
                )
                return
            # The limit is the state's fastest time scale, so it is checked again after about that long.
            count = int(min(most, max(_NEAR_LIMIT_STEPS, safe / schedule.step)))
        advance = _advance(problem, theta, schedule.times(done, count), schedule.step)
        yield advance
        theta, done = advance.theta, done + count
