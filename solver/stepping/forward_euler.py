"""θₙ₊₁ = θₙ + Δt (L(θₙ) + S(tₙ)), with the stability limit watched as the soil changes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..inputs.schedule import just_inside
from ..numerics.arrays import Indices, Matrix, Records, Vector, aligned_zeros
from ..numerics.jit import compiled
from ..physics.totals import TOTALS
from .flow import Bonds, Fields, new_fields, nonlocal_flow, padded
from .problem import Advance, Halt, Problem, reached
from .stability import Range, safe_step, sharp_limit, stiffest_node, trusted_range

_MOST_STEPS = 1024  # between returns to Python, which bounds the tables of S and keeps Ctrl-C prompt
_MOST_WORK = 1e9  # the same, in products with a matrix entry


class Data(NamedTuple):
    """One row for each step. A steady source has a single row."""

    given: Records
    source: Matrix
    pins: Matrix


class Progress(NamedTuple):
    theta: Vector
    trial: Vector  # the last step, which is not taken if it leaves the soil's range
    from_source: Vector  # what has been added to θ
    from_pins: Vector
    unpinned: Vector  # the trial before the pins overwrite it
    flows: Vector  # through the boundary, in the last step
    through_boundary: Vector


@compiled
def _steps(
    bonds: Bonds, contacts: Records, pinned: Indices, data: Data, step: float, valid: Range, trusted: Range,
    fields: Fields, run: Progress,
) -> int:  # fmt: skip
    """Step until θ leaves the trusted range, and count the steps."""
    theta, trial, size = run.theta, run.trial, bonds.leak.size
    for n in range(len(data.pins)):
        for j in range(TOTALS):
            run.flows[j] = 0
        nonlocal_flow(bonds, contacts, data.given[n], theta, fields, run.flows)
        source = data.source[min(n, len(data.source) - 1)]
        for i in range(size):
            trial[i] = theta[i] + step * (fields.rate[i] + source[i])
        for j in range(pinned.size):
            run.unpinned[j] = trial[pinned[j]]
            trial[pinned[j]] = data.pins[n, j] if np.isfinite(run.unpinned[j]) else np.nan
        is_valid = is_trusted = True
        for i in range(size):
            is_valid &= (valid.lowest[i] < trial[i]) & (trial[i] <= valid.highest[i])
            is_trusted &= (trusted.lowest[i] <= trial[i]) & (trial[i] <= trusted.highest[i])
        if not is_valid:
            return n
        for i in range(size):
            theta[i] = trial[i]
            run.from_source[i] += step * source[i]
        for j in range(pinned.size):
            run.from_pins[pinned[j]] += data.pins[n, j] - run.unpinned[j]
        for j in range(TOTALS):
            run.through_boundary[j] += step * run.flows[j]
        if not is_trusted:
            return n + 1
    return len(data.pins)


def forward_euler(problem: Problem, theta: Vector) -> Iterator[Advance]:
    bonds, watched, size = padded(problem.space.bonds), not problem.case.time.allow_unstable, theta.size
    length = max(size, len(bonds.weights))
    fields, totals, count = new_fields(length, problem.contacts), np.zeros(TOTALS), _MOST_STEPS
    run = Progress(*aligned_zeros(5, length), *np.zeros((2, TOTALS)))
    run.theta[:size], run.theta[size:] = theta, theta[-1]
    valid = Range(problem.theta_r, problem.theta_s)
    trusted = Range(valid.highest, valid.lowest) if watched else valid  # nothing yet, or everything
    for schedule in problem.schedules:
        most = int(
            max(
                1,
                min(
                    _MOST_WORK / (bonds.weights.size or 1000 * size),
                    problem.pause / schedule.step,
                    _MOST_STEPS,
                ),
            )
        )
        done = 0
        while done < schedule.steps:
            times = schedule.times(done, min(count, most))
            given = problem.given_at(just_inside(times[:-1], schedule.start, schedule.stop))
            if watched and ((theta < trusted.lowest) | (theta > trusted.highest)).any():
                # Judge the step that was asked for, even where an output time shortens it.
                jacobian, step = problem.linearised(theta, given[0]), schedule.longest
                safe = safe_step(jacobian)
                if step > safe and step > (safe := sharp_limit(jacobian)):
                    halt = Halt("unstable", times[0], stiffest_node(jacobian), safe)
                    yield reached(times[0], theta, totals, 0, halt)
                    return
                trusted = trusted_range(problem.space.soil, theta, safe / step)
            data = Data(given, problem.source_at(times[:-1]), problem.pins_at(times[1:]))
            steps = _steps(
                bonds, problem.contacts, problem.pinned, data, schedule.step, valid, trusted, fields, run
            )
            halt = problem.outside_range(run.trial[:size], times[steps + 1]) if steps < len(given) else None
            theta, done = run.theta[:size].copy(), done + steps
            totals = problem.gained(run.from_pins[:size], run.from_source[:size], run.through_boundary)
            yield reached(times[steps], theta, totals, steps, halt)
            count = 16 + 4 * steps  # tabulate the data for few steps while checks are frequent
