"""Check: put a solver through every study."""

import inspect
import os
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from functools import cache, partial
from time import perf_counter
from typing import TYPE_CHECKING

from ...model import Case, load_case
from ...model.errors import InputError, excerpt, suggestion
from ...model.geometry import refuse_plane
from ..claim import Row
from ..results import Result
from ..running.environment import environment
from .gate import baseline_for, changes_from, fingerprint
from .outcomes import CheckReport, Unanswered, finding, result, with_call
from .problems.trial import Conditions
from .protocol.answers import Answer, Call, Run, Solve, SolverFailure
from .protocol.exchange import Program
from .protocol.isolation import isolated
from .protocol.loading import SolverFile
from .protocol.problem import KINDS, Problem

if TYPE_CHECKING:
    from .studies.plan import Plan

STATES = ("moist", "dry", "front", "saturated")
_HIGHEST_ORDER = 6  # higher ones reach round-off before they can be measured


def check(
    solve: Solve | SolverFile | str,
    *,
    space_order: float | str,
    time_order: float | str,
    case: Case | str | os.PathLike[str] = "berino",
    time_limit: float = 60,
    progress: Callable[[float], None] | None = None,
    top: str = "closed",
    bottom: str = "closed",
    source: bool = True,
    promises: Iterable[str] = (),
    step_limit: str | None = None,
    baseline: str | os.PathLike[str] | None = None,
    states: Iterable[str] | None = None,
) -> CheckReport:
    """Verify `solve(problem, resolution, steps) -> (depths, theta)` against its declared orders.

    `solve` is a function, "FILE.py:FUNCTION" or a `Program`. It runs in another process, for at most
    `time_limit` seconds a call. A solver that fails gives a report that has not passed, not an exception.

    `time_order="adaptive"` is for a solver that chooses its steps by `problem.tolerance`.
    If the case has a width, the solver returns `(x, z, theta)`.
    `top` and `bottom` are the kinds of end to try. `source=False` is for programs that take no source.
    `promises` and `step_limit`, a formula in dz, D and beta or "none", add studies: see docs/check.md.
    `states` are among moist, dry, front and saturated. By default they follow the heads that the case holds.
    With a `baseline`, the check also fails where a figure is worse than there.
    """
    spectral = str(space_order).lower() == "spectral"
    in_space = "spectral" if spectral else _order(space_order, "space", ", or spectral")
    adaptive = str(time_order).lower() == "adaptive"
    in_time = "adaptive" if adaptive else _order(time_order, "time", ", or adaptive")
    if not isinstance(time_limit, int | float) or not 0 < time_limit < float("inf"):
        raise InputError(f"the time limit is {excerpt(time_limit)}. Give a positive number of seconds.")
    solve = SolverFile.parse(solve) if isinstance(solve, str) else solve
    if not callable(solve) and not isinstance(solve, SolverFile):
        raise InputError(f"{excerpt(solve)} is not a function. Pass solve(problem, resolution, steps).")
    case = case if isinstance(case, Case) else load_case(case)
    if isinstance(solve, Program):
        refuse_plane(case, "the file of --command")
    conditions = Conditions(top, bottom, bool(source))
    plan = plan_of(case, in_space, in_time, conditions, promises, step_limit, states)
    name = str(solve) if isinstance(solve, SolverFile | Program) else getattr(solve, "__name__", "a solver")
    settings = {
        "solver": name,
        "case": case.title,
        "space order": in_space,
        "time order": in_time,
        "time limit": time_limit,
        **plan.conditions._asdict(),
        "states": " ".join(plan.states or ["those of the case"]),
        "problems": fingerprint(case, plan.conditions),
    }
    earlier = None if baseline is None else baseline_for(baseline, settings)
    results = examine(isolated(solve, time_limit), plan, progress)
    return CheckReport(
        title=f"peririchards check: {name}",
        claims=results,
        environment=environment(_source_file(solve)),
        settings=settings | ({"baseline": os.path.basename(baseline)} if baseline else {}),
        changes=changes_from(earlier, results) if earlier else (),
    )


def _source_file(solve: Solve | SolverFile) -> str | os.PathLike[str] | None:
    """The file whose commit the report names. A program's sources are not known."""
    if isinstance(solve, SolverFile):
        return solve.path
    while isinstance(solve, partial):
        solve = solve.func
    return inspect.getsourcefile(solve) if inspect.isfunction(solve) or inspect.ismethod(solve) else None


def plan_of(
    case: Case,
    space_order: "float | str",
    time_order: float | str,
    conditions: Conditions,
    promises: Iterable[str] = (),
    step_limit: str | None = None,
    states: Iterable[str] | None = None,
) -> "Plan":
    from .studies.plan import Plan  # loads SciPy
    from .studies.promises import PROMISES
    from .studies.step_limit import read_estimate

    promises = tuple(dict.fromkeys([promises] if isinstance(promises, str) else promises))
    choices = [("top", conditions.top, KINDS[:-1]), ("bottom", conditions.bottom, KINDS)]
    named = tuple([states] if isinstance(states, str) else states or ())
    choices += [("state", each, STATES) for each in named]
    for name, given, known in (*choices, *(("promise", each, PROMISES) for each in promises)):
        if given not in known:
            raise InputError(f"the {name} {excerpt(given)} is not known. {suggestion(str(given), known)}")
    if conditions.bottom == "free" and "water-at-rest" in promises:
        raise InputError("water cannot rest over free drainage. Try water-at-rest with another bottom.")
    if promises or step_limit is not None:
        refuse_plane(case, "check with --promise or --step-limit")
    if time_order == "adaptive" and step_limit is not None:
        raise InputError("a solver that chooses its own steps is given none to try. Drop --step-limit.")
    estimate = None if step_limit is None else read_estimate(step_limit, case)
    return Plan(case, space_order, time_order, conditions, promises, estimate, named or None)  # pyright: ignore[reportArgumentType]


def _order(given: object, name: str, other: str = "") -> float:
    with suppress(ValueError):
        if 1 <= (order := float(str(given))) <= _HIGHEST_ORDER:
            return order
    raise InputError(f"the {name} order is {excerpt(given)}. Use a number from 1 to {_HIGHEST_ORDER}{other}.")


def examine(
    runner: AbstractContextManager[Run], plan: "Plan", progress: Callable[[float], None] | None = None
) -> tuple[Result, ...]:
    """A call that gets no usable answer ends the check. Beyond moist soil it ends only its own study."""
    from .studies.own_steps import allowing_for_steps
    from .studies.plan import choice_for, studies, trials_for
    from .studies.states import coverage

    trials = trials_for(plan.case, plan.conditions)
    choice = choice_for(plan, trials)
    unanswered = None
    calls: list[Row] = []
    results: list[Result] = []
    try:
        with runner as run:

            @cache  # studies that need the same run share it
            def recorded(problem: Problem, resolution: int, steps: int) -> Answer:
                calls.append(
                    {"resolution": resolution, "steps": steps, "depth": problem.depth, "end": problem.end}
                )
                if problem.tolerance:
                    calls[-1] = {**calls[-1], "tolerance": problem.tolerance}
                try:
                    return run(problem, resolution, steps)
                except SolverFailure as failure:
                    failure.call = Call(problem, resolution, steps)
                    raise

            started = perf_counter()
            for each in studies(recorded, plan, trials, choice):
                results.append(replace(each, seconds=perf_counter() - started))
                started = perf_counter()
                if progress:
                    progress(min(len(results) / (plan.studies + len(choice.trials)), 1))
        found = finding(True, f"The solver answered all {len(calls)} calls.")
        if failed := [each.id for each in results if isinstance(each, Unanswered)]:
            found = finding(False, f"The solver gave no usable answer in {' and in '.join(failed)}.")
    except SolverFailure as failure:
        unanswered = failure
        where = ["Called with resolution {resolution} and {steps} steps.".format(**row) for row in calls[-1:]]
        if trials.linear.problem.kernel is None and not (plan.estimate or plan.case.column.width):
            where.append(
                "At horizon 0 a solver is taken to be implicit. If it is not, give its --step-limit."
            )
        found = finding(False, f"The solver {str(failure).removesuffix('.')}.", *where)
    found = replace(found, remarks=(*found.remarks, *coverage(choice, results, plan.case.units.length)))
    statement = "The solver answers every call."
    criterion = "It returns within the time limit, with finite θ on nodes that cover the column."
    runs = with_call(result("runs", statement, criterion, found, calls), unanswered)
    return runs, *allowing_for_steps(results)
