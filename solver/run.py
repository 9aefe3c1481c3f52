"""Solve a case from its initial state to its end time."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..model import Case, InputError, limits
from ..model.methods import SPACE_KEYS, TIME_KEYS, foreign_keys
from .balance import balance_warnings
from .methods import method_of
from .numerics.arrays import Vector
from .physics.soil import heads_of
from .solution import TOTAL_NAMES, History, RunStopped, Solution, Water
from .space_method import Outcome, Request
from .stepping.log import State
from .stepping.march import Interruption, Progress
from .stepping.problem import Problem
from .stepping.stability import sharp_limit
from .stepping.stops import explanation, refusal


def solve(
    case: Case,
    *,
    initial: Callable[..., Vector] | None = None,
    source: Callable[..., Vector] | None = None,
    snapshots: int = 0,
    progress: Progress | None = None,
) -> Solution:
    """Solve the case. Raises InputError before the first step, or RunStopped with the results so far.

    `initial(z)` and `source(z, t)`, functions of arrays that broadcast, replace the case's own.
    In a plane they are `initial(x, z)` and `source(x, z, t)`.
    `snapshots` adds up to that many states to the solution's history, without changing any step.
    `progress` is told the share of the run that is done. Elements start again each time they refine.
    """
    if not 0 <= snapshots <= limits.SNAPSHOTS:
        raise InputError(f"snapshots is {snapshots}. Ask for 0 to {limits.SNAPSHOTS:,}.")
    method = method_of(case)
    method.check_run(case, initial)
    pause = float(case.time.end) / snapshots if snapshots else np.inf
    try:
        outcome = method.run(Request(case, initial, source, pause, progress))
    except Interruption as interruption:
        partial = replace(_solution(case, Outcome(interruption.log, [])), status="partial")
        reached = f"t = {partial.times[-1]:.6g} of {float(case.time.end):.6g} {case.units.time}"
        raise RunStopped(
            f"the run was interrupted at {reached}, so its results are partial.", partial
        ) from None
    log = outcome.log
    if log.halt and log.halt.cause == "unstable" and not log.steps:
        raise InputError(refusal(log.problem, log.halt))
    solution = _solution(case, outcome)
    if log.halt:
        theta = solution.history.theta[-1].T.ravel()
        raise RunStopped(explanation(log.problem, log.halt, theta, solution.times[-1]), solution)
    return solution


def _solution(case: Case, outcome: Outcome) -> Solution:
    log = outcome.log
    states, profiles = log.states, log.profiles()
    with_theta = [state for state in states if state.theta is not None]
    storage = np.array([state.storage for state in states])
    columns = np.array([state.totals for state in states]).T
    totals = dict(zip(TOTAL_NAMES, columns, strict=True))
    totals["pond"] = np.where(totals["pond"] > 1e-12 * totals["pond"].max(), totals["pond"], 0)  # round-off
    history = History(
        times=np.array([state.time for state in states]),
        theta_times=np.array([state.time for state in with_theta]),
        **_at_nodes(log.problem, with_theta),
        storage=storage,
        **totals,
    )
    final_totals = {name: float(series[-1]) for name, series in totals.items()}
    return Solution(
        case=case,
        times=np.array([state.time for state in states if state.is_output]),
        depths=profiles.depths,
        x=profiles.x,
        theta=profiles.theta,
        head=profiles.head,
        water=Water(initial=float(storage[0]), final=float(storage[-1]), **final_totals),
        history=history,
        unknowns=log.problem.space.mesh.size,
        steps=log.steps,
        warnings=(
            *case.table_warnings,
            *_ignored_keys(case),
            *log.problem.data_warnings(),
            *outcome.warnings,
            *profiles.warnings,
            *balance_warnings(case, history),
        ),
        error_estimate=outcome.error_estimate,
        water_error_estimate=None if outcome.water_errors is None else _as_water(outcome.water_errors),
        status="stopped" if log.halt else "complete",
    )


def _at_nodes(problem: Problem, states: list[State]) -> dict[str, Any]:
    space, theta = problem.space, np.array([state.theta for state in states])
    if space.x is None:
        return {"depths": space.nodes, "theta": theta}
    stepped, across = states[0].head is not None, problem.case.across
    head = np.array([state.head for state in states]) if stepped else heads_of(space.soil, theta)
    theta, head = (each.reshape(len(states), -1, across).swapaxes(1, 2) for each in (theta, head))
    return {"x": space.x[:across], "depths": space.nodes[::across], "theta": theta, "head": head}


def _as_water(errors: Vector) -> Water:
    storage, *totals = errors.tolist()
    return Water(initial=storage, final=storage, **dict(zip(TOTAL_NAMES, totals, strict=True)))


def _ignored_keys(case: Case) -> list[str]:
    return [
        f"{name}.{key} is ignored: the {section.method} method does not use it."
        for name, section, keys in (("space", case.space, SPACE_KEYS), ("time", case.time, TIME_KEYS))
        for key in sorted(foreign_keys(keys, section.method) & section.model_fields_set)
        if not (key == "tolerance" and name == "space" and case.space.chooses_cells)
    ]


def step_limit(case: Case, *, initial: Callable[..., Vector] | None = None) -> float:
    """The predicted largest stable step of forward Euler at the initial state."""
    method = method_of(case)
    method.check_run(case, initial)
    problem = Problem(case, method.discretise(case, initial), initial=initial)
    return sharp_limit(problem.linearised(problem.initial_state(), problem.given_at(np.zeros(1))[0]))
