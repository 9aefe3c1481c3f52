"""Step one discretised problem through its output times."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..cells import steppers as on_cells
from ..inputs.data import initial_head
from ..numerics.arrays import Matrix, Vector
from .adaptive import adaptive
from .backward_euler import backward_euler
from .forward_euler import forward_euler
from .problem import Advance, Problem

Progress = Callable[[float], None]


Stepper = Callable[[Problem, Vector], Iterator[Advance]]  # must land on every output time


class TimeMethod(NamedTuple):
    order: int | None  # the claim manufactured-time measures every fixed-step method against this
    advance: Stepper
    advance_head: Stepper | None = None  # for cells


TIME_METHODS = {
    "forward-euler": TimeMethod(1, forward_euler),
    "backward-euler": TimeMethod(1, backward_euler, on_cells.backward_euler),
    "adaptive": TimeMethod(None, adaptive, on_cells.adaptive),
}


class March(NamedTuple):
    """The states at the start, at the output times, at the pauses, and at a halt."""

    problem: Problem
    last: Advance  # with the steps and the water of the whole run
    times: Vector
    theta: Matrix
    head: Matrix | None  # from a stepper that knows more than θ tells
    water: Matrix  # the flows' integrals up to each time
    outputs: list[int]  # the rows that the case asks for


def march(problem: Problem, progress: Progress | None) -> March:
    case, method, depths = problem.case, TIME_METHODS[problem.case.time.method], problem.space.mesh.probes
    wanted, end = {float(time) for time in case.output_times}, float(case.time.end)
    stepper, last = method.advance, Advance(problem.initial_state(), 0.0, 0, np.zeros(4))
    if case.steps_the_head and method.advance_head:
        stepper, last = method.advance_head, last._replace(head=initial_head(case, problem.initial, depths))
    saved, pause = {0.0: last}, problem.pause
    for advance in stepper(problem, last.theta):
        last = advance._replace(steps=last.steps + advance.steps, water=last.water + advance.water)
        if last.halt or last.time in wanted or last.time >= pause:
            saved[last.time], pause = last, last.time + problem.pause * (1 - 1e-9)
        if last.halt:
            wanted.add(last.time)
            break
        if progress:
            progress(last.time / end)
    theta = np.array([state.theta for state in saved.values()])
    head = None if last.head is None else np.array([state.head for state in saved.values()])
    water = np.array([state.water for state in saved.values()])
    return March(
        problem,
        last,
        np.array(list(saved)),
        theta,
        head,
        water,
        [row for row, time in enumerate(saved) if time in wanted],
    )
