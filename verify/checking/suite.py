"""Check: put a solver through every study."""

import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, suppress

from ...model import Case, load_case
from ...model.errors import InputError, excerpt
from ..claim import Row
from ..results import Result
from ..running.environment import environment
from .outcomes import CheckReport, finding, result
from .protocol.answers import Answer, Run, Solve, SolverFailure
from .protocol.exchange import Program
from .protocol.isolation import isolated
from .protocol.loading import SolverFile
from .protocol.problem import Problem
from .studies import probes, space, stepping
from .studies.trials import Trials, trials_for

_HIGHEST_ORDER = 6  # higher ones reach round-off before they can be measured
_STUDIES = 5


def check(
    solve: Solve | SolverFile | str,
    *,
    space_order: float | str,
    time_order: float | str,
    case: Case | str | os.PathLike[str] = "berino",
    time_limit: float = 60,
    progress: Callable[[float], None] | None = None,
) -> CheckReport:
    """Verify `solve(problem, resolution, steps) -> (depths, theta)` against its declared orders.

    `solve` is a function, "FILE.py:FUNCTION" or a `Program`. It runs in another process, for at most
    `time_limit` seconds a call. A solver that fails gives a report that has not passed, not an exception.
    """
    spectral = str(space_order).lower() == "spectral"
    in_space = "spectral" if spectral else _order(space_order, "space", ", or spectral")
    in_time = _order(time_order, "time")
    if not isinstance(time_limit, int | float) or not 0 < time_limit < float("inf"):
        raise InputError(f"the time limit is {excerpt(time_limit)}. Give a positive number of seconds.")
    solve = SolverFile.parse(solve) if isinstance(solve, str) else solve
    if not callable(solve) and not isinstance(solve, SolverFile):
        raise InputError(f"{excerpt(solve)} is not a function. Pass solve(problem, resolution, steps).")
    case = case if isinstance(case, Case) else load_case(case)
    name = str(solve) if isinstance(solve, SolverFile | Program) else getattr(solve, "__name__", "a solver")
    return CheckReport(
        title=f"peririchards check: {name}",
        claims=examine(isolated(solve, time_limit), case, in_space, in_time, progress),
        environment=environment(),
        settings={
            "solver": name,
            "case": case.title,
            "space order": in_space,
            "time order": in_time,
            "time limit": time_limit,
        },
    )


def _order(given: object, name: str, other: str = "") -> float:
    with suppress(ValueError):
        if 1 <= (order := float(str(given))) <= _HIGHEST_ORDER:
            return order
    raise InputError(f"the {name} order is {excerpt(given)}. Use a number from 1 to {_HIGHEST_ORDER}{other}.")


def examine(
    runner: AbstractContextManager[Run],
    case: Case,
    space_order: space.SpaceOrder,
    time_order: float,
    progress: Callable[[float], None] | None = None,
) -> tuple[Result, ...]:
    """The first call that gives no usable answer ends the check."""
    trials = trials_for(case)
    calls: list[Row] = []
    results: list[Result] = []
    try:
        with runner as run:

            def recorded(problem: Problem, resolution: int, steps: int) -> Answer:
                calls.append(
                    {"resolution": resolution, "steps": steps, "depth": problem.depth, "end": problem.end}
                )
                return run(problem, resolution, steps)

            for each in _studies(recorded, trials, space_order, time_order):
                results.append(each)
                if progress:
                    progress(len(results) / _STUDIES)
        found = finding(True, f"{len(calls)} calls answered")
    except SolverFailure as failure:
        where = ["Called with resolution {resolution} and {steps} steps.".format(**row) for row in calls[-1:]]
        found = finding(False, f"the solver {failure}", *where)
    statement = "The solver answers every call."
    criterion = "It returns within the time limit, with finite θ on nodes that cover the column."
    return result("runs", statement, criterion, found, calls), *results


def _studies(run: Run, trials: Trials, space_order: space.SpaceOrder, time_order: float) -> Iterator[Result]:
    yield probes.end_time(run, trials)
    yield probes.precision(run, trials)
    yield (in_space := space.space_order(run, trials, space_order))
    yield (in_time := stepping.time_order(run, trials, time_order))
    if in_space.passed:  # the error in space is its yardstick
        yield stepping.joint_limit(run, trials, in_space, in_time)
