"""Feed the compiled steps on the head with the case's data, and collect the states that they reach.

Many steps are taken in one call, unless the data vary within a step or the run has an `after_step`.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from ..compiled.backward_euler import euler_steps
from ..compiled.state import Data
from ..compiled.totals import TOTALS
from ..compiled.tr_bdf2 import CONTROL, MOST_FAILURES, STAGES, STOP, Kept, adaptive_steps, next_step
from ..inputs.schedule import Schedule, just_inside
from ..numerics.arrays import Records, Vector
from ..physics.soil import water_content_of
from .head_run import HeadRun
from .log import EARLY
from .problem import Advance

TOLERANCE = 1e-5
_WORK = 2e6  # bonds times steps between returns to Python, which keeps Ctrl-C prompt
_KEPT_VALUES = 250_000  # of the head, between returns to Python
_GIVEN_VALUES = 200_000  # places on the boundary times intervals of time, in one table
_FEWEST_STEPS = 256  # when data vary in time, so that a pulse is not stepped over


def _steps_in_one_call(run: HeadRun) -> int:
    return 1 if run.after_step else max(1, int(_WORK / run.network.bonds.size))


def tr_bdf2(run: HeadRun) -> Iterator[Advance]:
    """Starts afresh where a crack opens, and before the table of the boundary's data would grow large."""
    problem = run.problem
    times = np.array(problem.stops)
    control = np.zeros(1, CONTROL)[0]
    control["tolerance"] = problem.tolerance or TOLERANCE
    control["lowest_head"] = run.lowest_head
    control["pause"] = control["due"] = EARLY * problem.pause
    control["step"] = control["restart_step"] = 1e-6 * times[1]
    control["shortest"] = 1e-40 * times[-1]
    most = max(1, _GIVEN_VALUES // max(1, problem.given_places))
    restarts = {*range(0, times.size, most), *times.searchsorted(problem.case.openings), times.size - 1}
    for first, last in pairwise(sorted(restarts)):
        control["restart"] = True
        run.last.trend[:] = 0
        yield from _through_stops(run, control, times[first : last + 1])


def _stops(run: HeadRun, times: Vector, given: Records) -> Records:
    # Water that a crack shuts in cannot make up its mass residual later, so an opening counts as an output.
    outputs = {*run.problem.case.output_floats.tolist(), *run.problem.case.openings}
    stops = np.zeros(times.size - 1, STOP)
    stops["time"] = times[1:]
    stops["is_output"] = [time in outputs for time in times[1:].tolist()]
    data = given.view(np.uint8)
    stops["data_change"][:-1] = (data[1:] != data[:-1]).any(axis=1)
    return stops


def _through_stops(run: HeadRun, control: Any, times: Vector) -> Iterator[Advance]:
    """Adaptive steps from the first of the times, which land on each of the others."""
    problem = run.problem
    size = run.last.head.size
    end = float(problem.case.time.end)
    by_stage = not (problem.steady_source and problem.stepwise_boundary)
    given = problem.given_at(just_inside(times[:-1], times[:-1], times[1:]))
    source = problem.source_at(times[:1])
    stops = _stops(run, times, given)

    attempts = 1 if by_stage else _steps_in_one_call(run)
    wanted = stops["is_output"].sum() + end / problem.pause + 1  # a large array costs time even if empty
    rows = int(max(1, min(attempts, _KEPT_VALUES // size, wanted)))
    kept = Kept(np.empty(rows), np.empty((rows, size)), np.empty((rows, size)), np.empty((rows, TOTALS)))
    last_checked = 0.0
    control["interval"] = 0
    while (interval := control["interval"]) < stops.size:
        start = float(control["time"])
        if by_stage:
            control["step"] = min(control["step"], end / _FEWEST_STEPS)
            first, stop = times[interval : interval + 2]
            stages = just_inside(start + STAGES * next_step(start, control["step"], stop), first, stop)
            given = problem.given_at(stages)
            source = source if problem.steady_source else problem.source_at(stages)
        control["steps"] = control["kept"] = 0
        before = control.item() if run.after_step else ()
        data = Data(by_stage, given, source)
        adaptive_steps(run.network, data, stops, attempts, control, run.iterate, run.last, kept)
        run.check_callbacks()

        time = float(control["time"])
        steps = int(control["steps"])
        reached = _kept_states(run, kept, control["kept"], steps) if control["kept"] else None
        if run.after_step and steps:
            reached = reached or run.present(time, steps, None)
            response = run.accept(start, reached)
            if response.end_at < time:
                control.base[0] = before
                yield from _through_stops(run, control, np.array([start, response.end_at]))
                control["interval"] = interval
                continue
            control["restart"] |= response.changed is not None
        if reached:
            yield reached
            steps = 0

        stuck = control["step"] < control["shortest"] + 1e-15 * time
        if control["failures"] >= MOST_FAILURES:  # in which the run must cover a hundredth of its interval
            first, stop = times[control["interval"] : control["interval"] + 2]
            stuck |= time - max(last_checked, first) < (stop - first) / 100
            last_checked = time
            control["failures"] = 0
        halt = run.too_dry(time) or (run.why_stuck(time, 1e-6 * end) if stuck else None)
        if steps or halt:
            yield run.present(time, steps, halt)


def _kept_states(run: HeadRun, kept: Kept, rows: int, steps: int) -> Advance:
    theta = water_content_of(run.network.soil, kept.water[:rows])
    return Advance(kept.times[:rows], theta, kept.totals[:rows].copy(), steps, None, kept.head[:rows].copy())


def backward_euler_on_head(run: HeadRun) -> Iterator[Advance]:
    for schedule in run.problem.schedules:
        most = int(max(1, min(_steps_in_one_call(run), run.problem.pause / schedule.step, 1024)))
        for first in range(0, schedule.steps, most):
            yield from _equal_steps(run, schedule, schedule.times(first, most), schedule.step)


def _equal_steps(run: HeadRun, schedule: Schedule, times: Vector, step: float) -> Iterator[Advance]:
    given = run.problem.given_at(just_inside(times[1:], schedule.start, schedule.stop))
    data = Data(True, given, run.problem.source_at(times[1:]))
    done, substeps = euler_steps(run.network, data, step, run.iterate, run.last)
    run.check_callbacks()
    halt = run.too_dry(times[done])
    if done < len(given):
        halt = run.why_stuck(times[done], step)._replace(time=times[done + 1])
    reached = run.present(times[done], substeps, halt)
    if run.after_step and done and (end_at := run.accept(times[0], reached).end_at) < times[1]:
        for start, end in pairwise((times[0], end_at, times[1])):
            yield from _equal_steps(run, schedule, np.array([start, end]), end - start)
    else:
        yield reached
