"""Solve a case from its initial state to its end time."""

import numpy as np

from ..model import Case, InputError, limits
from .messages.compatibility import check_run
from .messages.run_warnings import estimate_warnings, method_warnings
from .messages.stops import explanation, refusal
from .numerics.arrays import Field, Profile
from .solution import History, RunStopped, Solution, Water
from .space.discretisation import discretise_on, mesh_of
from .space.sampling import sample
from .stepping.march import March, Progress, march
from .stepping.problem import Problem
from .stepping.refinement import march_to_tolerance
from .stepping.stability import sharp_limit


def solve(
    case: Case,
    *,
    initial: Profile | None = None,
    source: Field | None = None,
    snapshots: int = 0,
    progress: Progress | None = None,
) -> Solution:
    """Solve the case. Raises InputError before the first step, or RunStopped with the results so far.

    `initial(z)` and `source(z, t)`, functions of arrays that broadcast, replace the case's own.
    `snapshots` adds up to that many states to the solution's history, without changing any step.
    `progress` is told the share of the run that is done. Elements start again each time they refine.
    """
    if not 0 <= snapshots <= limits.SNAPSHOTS:
        raise InputError(f"snapshots is {snapshots}. Ask for 0 to {limits.SNAPSHOTS:,}.")
    check_run(case, initial)
    pause = float(case.time.end) / snapshots if snapshots else np.inf
    if case.space.method == "elements":
        run, estimate = march_to_tolerance(case, initial, source, pause, progress)
    else:
        space = discretise_on(mesh_of(case), case, dense=not case.steps_the_head)
        tolerance = float(case.time.tolerance) if case.time.tolerance else None
        run, estimate = march(Problem(case, space, source, initial, tolerance, pause), progress), None
    last = run.last
    if last.halt and last.halt.cause == "unstable" and not last.steps:
        raise InputError(refusal(run.problem, last.halt))
    solution = _solution(run, estimate)
    if last.halt:
        raise RunStopped(explanation(run.problem, last.halt, last.theta, last.time), solution)
    return solution


def _solution(run: March, estimate: float | None) -> Solution:
    case, space, rows = run.problem.case, run.problem.space, run.outputs
    head = None if run.head is None else run.head[rows]
    depths, theta, head, warnings = sample(run.problem, run.times[rows], run.theta[rows], head)
    # Row by row, unlike BLAS, so that snapshots cannot change a last digit.
    storage, (top, bottom, source, runoff) = (run.theta * space.weights).sum(axis=1), run.water.T
    history = History(
        times=run.times,
        depths=space.nodes,
        theta=run.theta,
        storage=storage,
        top=top,
        bottom=bottom,
        source=source,
        runoff=runoff,
    )
    totals = dict(zip(("top", "bottom", "source", "runoff"), run.water[-1].tolist(), strict=True))
    return Solution(
        times=run.times[rows],
        depths=depths,
        theta=theta,
        head=head,
        water=Water(initial=float(storage[0]), final=float(storage[-1]), **totals),
        history=history,
        unknowns=space.mesh.size,
        steps=run.last.steps,
        warnings=(*method_warnings(run.problem), *estimate_warnings(case, estimate), *warnings),
        error_estimate=estimate,
        status="stopped" if run.last.halt else "complete",
    )


def step_limit(case: Case, *, initial: Profile | None = None) -> float:
    """The predicted largest stable step of forward Euler at the initial state."""
    check_run(case, initial)
    problem = Problem(case, discretise_on(mesh_of(case, initial), case), initial=initial)
    return sharp_limit(problem.jacobian(problem.initial_state(), problem.ends_at(np.zeros(1))[0]))
