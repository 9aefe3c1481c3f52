"""Step one discretised problem through its output times."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .adaptive import adaptive
from .arrays import Matrix, Profile, Vector
from .backward_euler import backward_euler
from .forward_euler import forward_euler
from .problem import Advance, Problem

Progress = Callable[[float], None]


class TimeMethod(NamedTuple):
    order: int | None  # the claim manufactured-time measures every fixed-step method against this
    advance: Callable[[Problem, Vector], Iterator[Advance]]  # must land on every output time


TIME_METHODS = {
    "forward-euler": TimeMethod(1, forward_euler),
    "backward-euler": TimeMethod(1, backward_euler),
    "adaptive": TimeMethod(None, adaptive),
}


class March(NamedTuple):
    problem: Problem
    first: Vector
    last: Advance  # with the steps and the water of the whole run
    times: Vector
    theta: Matrix


def march(problem: Problem, initial: Profile | None, progress: Progress | None) -> March:
    """After a halt, the last good state is saved too."""
    case, first = problem.case, problem.initial_state(initial)
    wanted, end = {float(time) for time in case.output_times}, float(case.time.end)
    last = Advance(first, 0.0, 0, np.zeros(3))
    saved = {0.0: first} if 0 in wanted else {}
    for advance in TIME_METHODS[case.time.method].advance(problem, first):
        last = advance._replace(steps=last.steps + advance.steps, water=last.water + advance.water)
        if last.halt or last.time in wanted:
            saved[last.time] = last.theta
        if last.halt:
            break
        if progress:
            progress(last.time / end)
    return March(problem, first, last, np.array(list(saved)), np.array(list(saved.values())))
