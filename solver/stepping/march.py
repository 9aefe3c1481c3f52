"""Step one discretised problem through its output times."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...model.errors import look_up
from ..compiled.totals import TOTALS
from ..numerics.arrays import Vector
from .adaptive import adaptive
from .backward_euler import backward_euler
from .forward_euler import forward_euler
from .log import Log, Sample
from .problem import Advance, Problem, reached

Progress = Callable[[float], None]
Stepper = Callable[[Problem, Vector], Iterator[Advance]]  # must report a state at every output time


class TimeMethod(NamedTuple):
    order: int | None  # the claim manufactured-time measures every fixed-step method against this
    advance: Stepper


TIME_METHODS = {
    "forward-euler": TimeMethod(1, forward_euler),
    "backward-euler": TimeMethod(1, backward_euler),
    "adaptive": TimeMethod(None, adaptive),
}


def march(
    problem: Problem,
    sample: Sample,
    progress: Progress | None,
    stepper: Stepper | None = None,
    head: Vector | None = None,
) -> Log:
    """By the case's method on θ, or by a `stepper` on the head, which starts from `head`."""
    stepper = stepper or look_up(TIME_METHODS, problem.case.time.method, "method", "the solver").advance
    log, theta, end = Log(problem, sample), problem.initial_state(), float(problem.case.time.end)
    log.add(reached(0.0, theta, np.zeros(TOTALS), 0)._replace(head=None if head is None else head[None]))
    for advance in stepper(problem, theta):
        log.add(advance)
        if advance.halt:
            break
        if progress:
            progress(advance.times[-1] / end)
    return log
