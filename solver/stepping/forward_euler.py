"""θₙ₊₁ = θₙ + Δt (L(θₙ) + S(tₙ)), with the stability limit checked as the soil changes."""

from collections.abc import Iterator

import numpy as np

from ..compiled.boundaries import SLOPES
from ..compiled.flow import Fields
from ..compiled.forward_euler import Data, Progress, Range, explicit_steps
from ..compiled.totals import TOTALS
from ..inputs.schedule import just_inside
from ..numerics.arrays import Vector, aligned_zeros
from .flow import padded
from .problem import Advance, Halt, Problem, reached
from .stability import safe_step, sharp_limit, stiffest_node, trusted_range

_MOST_STEPS = 1024  # between returns to Python, which bounds the arrays of S and keeps Ctrl-C prompt
_MOST_WORK = 1e9  # the same, in products with a matrix entry


def forward_euler(problem: Problem, theta: Vector) -> Iterator[Advance]:
    bonds = padded(problem.space.bonds)
    size = theta.size
    checks_stability = not problem.case.time.allow_unstable
    length = max(size, len(bonds.weights))
    k, potential, rate = aligned_zeros(3, length)
    fields = Fields(k, potential, rate, np.zeros(problem.contacts.size, SLOPES))
    totals = np.zeros(TOTALS)
    count = _MOST_STEPS
    run = Progress(*aligned_zeros(5, length), *np.zeros((2, TOTALS)))
    run.theta[:size], run.theta[size:] = theta, theta[-1]
    work = bonds.weights.size or 1000 * size  # of a step
    valid = Range(problem.theta_r, problem.theta_s)
    # The limit is checked again when θ leaves this range. Empty at first, it forces a check at the start.
    trusted = Range(valid.highest, valid.lowest) if checks_stability else valid
    for schedule in problem.schedules:
        most = int(max(1, min(_MOST_WORK / work, problem.pause / schedule.step, _MOST_STEPS)))
        done = 0
        while done < schedule.steps:
            times = schedule.times(done, min(count, most))
            given = problem.given_at(just_inside(times[:-1], schedule.start, schedule.stop))
            if checks_stability and ((theta < trusted.lowest) | (theta > trusted.highest)).any():
                # Judge the step that was asked for, even where an output time shortens it.
                jacobian, step = problem.linearised(theta, given[0]), schedule.longest
                safe = safe_step(jacobian)
                if step > safe and step > (safe := sharp_limit(jacobian)):
                    halt = Halt("unstable", times[0], stiffest_node(jacobian), safe)
                    yield reached(times[0], theta, totals, 0, halt)
                    return
                trusted = trusted_range(problem.space.soil, theta, safe / step)
            data = Data(given, problem.source_at(times[:-1]), problem.pins_at(times[1:]))
            steps = explicit_steps(
                bonds, problem.contacts, problem.pinned, data, schedule.step, valid, trusted, fields, run
            )
            halt = problem.outside_range(run.trial[:size], times[steps + 1]) if steps < len(given) else None
            theta, done = run.theta[:size].copy(), done + steps
            totals = problem.gained(run.from_pins[:size], run.from_source[:size], run.through_boundary)
            yield reached(times[steps], theta, totals, steps, halt)
            count = 16 + 4 * steps  # tabulate the data for few steps while checks are frequent
