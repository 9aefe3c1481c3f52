"""Step one discretised problem through its output times."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...model import InputError
from ...model.errors import look_up
from ..compiled.totals import TOTALS
from ..numerics.arrays import Vector
from .adaptive import adaptive
from .backward_euler import backward_euler
from .forward_euler import forward_euler
from .head_run import HeadRun
from .head_steppers import backward_euler_on_head, tr_bdf2
from .log import Log, Sample
from .problem import Advance, Halt, Problem, reached

Progress = Callable[[float], None]
Stepper = Callable[[Problem, Vector], Iterator[Advance]]  # must report a state at every output time


class Interruption(Exception):
    """`progress` raises this to end the run at the step that it has reached."""

    log: Log


class TimeMethod(NamedTuple):
    order: int | None  # the claim manufactured-time measures every fixed-step method against this
    advance: Stepper  # on θ
    on_head: Callable[[HeadRun], Iterator[Advance]] | None = None  # for cells, which may then saturate


TIME_METHODS = {
    "forward-euler": TimeMethod(1, forward_euler),
    "backward-euler": TimeMethod(1, backward_euler, backward_euler_on_head),
    "adaptive": TimeMethod(None, adaptive, tr_bdf2),
}


def _method(problem: Problem) -> TimeMethod:
    return look_up(TIME_METHODS, problem.case.time.method, "method", "the solver")


def march(problem: Problem, sample: Sample, progress: Progress | None, stepper: Stepper | None = None) -> Log:
    """On θ, by the case's method or by a `stepper` that wraps it."""
    log = Log(problem, sample)
    theta = problem.initial_state()
    log.add(reached(0.0, theta, np.zeros(TOTALS), 0))
    return _logged(log, (stepper or _method(problem).advance)(problem, theta), progress)


def march_on_head(run: HeadRun, sample: Sample, progress: Progress | None) -> Log:
    if not (stepper := _method(run.problem).on_head):
        raise InputError(f'time.method: {run.problem.case.time.method} cannot step cells. Use "adaptive".')
    log = Log(run.problem, sample)
    start = reached(0.0, run.problem.initial_state(), run.last.amounts[-TOTALS:].copy(), 0)
    log.add(start._replace(head=run.last.head[None].copy()))
    return _logged(log, stepper(run), progress)


def _logged(log: Log, advances: Iterator[Advance], progress: Progress | None) -> Log:
    end = float(log.problem.case.time.end)
    for advance in advances:
        log.add(advance)
        if advance.halt:
            break
        try:
            if progress:
                progress(advance.times[-1] / end)
        except Interruption as interruption:
            log.add(advance._replace(steps=0, halt=Halt("interrupted", advance.times[-1], 0)))
            interruption.log = log
            raise
    return log
