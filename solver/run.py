"""Solve a case from its initial state to its end time."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..model import Case, InputError
from .arrays import Field, Profile, Vector
from .backward_euler import backward_euler
from .diagnosis import explanation, method_warnings, refusal
from .discretisation import discretise
from .forward_euler import forward_euler
from .problem import Advance, Problem, make_problem
from .sampling import sample
from .schedule import Schedule, equal_steps
from .soil import soil_curves
from .solution import RunStopped, Solution, Water
from .stability import free_jacobian, sharp_limit


class TimeMethod(NamedTuple):
    order: int  # the claim manufactured-time measures every method against this
    advance: Callable[[Problem, Vector, Schedule], Iterator[Advance]]


TIME_METHODS = {
    "forward-euler": TimeMethod(1, forward_euler),
    "backward-euler": TimeMethod(1, backward_euler),
}


def solve(
    case: Case,
    *,
    initial: Profile | None = None,
    source: Field | None = None,
    progress: Callable[[float], None] | None = None,
) -> Solution:
    """Solve the case. Raises InputError before the first step, or RunStopped with the results so far.

    `initial(z)` and `source(z, t)`, functions of arrays that broadcast, replace the case's own.
    `progress` is told the share of the run that is done.
    """
    problem = make_problem(case, discretise(case), source)
    first = problem.initial_state(initial)
    state = Advance(first, 0.0, 0, np.zeros(3))
    saved: dict[float, Vector] = {}
    start = Fraction(0)
    for stop in case.output_times:
        if stop > start:
            schedule = equal_steps(start, stop, case.time.step)
            for advance in TIME_METHODS[case.time.method].advance(problem, state.theta, schedule):
                state = advance._replace(steps=state.steps + advance.steps, water=state.water + advance.water)
                if state.halt:
                    break
                if progress:
                    progress(state.time / float(case.time.end))
        saved[state.time], start = state.theta, stop
        if state.halt:
            break

    if state.halt and state.halt.cause == "unstable" and not state.steps:
        raise InputError(refusal(problem, state.halt))
    solution = _solution(problem, first, state, saved)
    if state.halt:
        raise RunStopped(explanation(problem, state.halt, state.theta, state.time), solution)
    return solution


def _solution(problem: Problem, first: Vector, last: Advance, saved: dict[float, Vector]) -> Solution:
    case, space = problem.case, problem.space
    depths, theta, warnings = space.nodes, np.array(list(saved.values())), []
    if case.output.depths:
        depths = np.array(case.output.depths, dtype=float)
        theta, warnings = sample(problem, theta, depths)
    head = soil_curves(case).head(theta)
    top, bottom, source = map(float, last.water)
    return Solution(
        times=np.array(list(saved)),
        depths=depths,
        theta=theta,
        head=head,
        water=Water(
            initial=float(space.weights @ first),
            final=float(space.weights @ last.theta),
            top=top,
            bottom=bottom,
            source=source,
        ),
        unknowns=space.mesh.size,
        steps=last.steps,
        warnings=(*method_warnings(problem), *warnings),
        status="stopped" if last.halt else "complete",
    )


def step_limit(case: Case, *, initial: Profile | None = None) -> float:
    """The predicted largest stable step of forward Euler at the initial state."""
    problem = make_problem(case, discretise(case), None)
    return sharp_limit(free_jacobian(problem, problem.initial_state(initial)))
