"""Solve a case from its initial state to its end time."""

from ..model import Case, InputError
from .arrays import Field, Profile
from .diagnosis import estimate_warnings, explanation, method_warnings, refusal
from .discretisation import discretise, discretise_on, mesh_of
from .march import March, Progress, march
from .problem import make_problem
from .refinement import march_to_tolerance
from .sampling import sample
from .soil import soil_curves
from .solution import RunStopped, Solution, Water
from .stability import free_jacobian, sharp_limit


def solve(
    case: Case,
    *,
    initial: Profile | None = None,
    source: Field | None = None,
    progress: Progress | None = None,
) -> Solution:
    """Solve the case. Raises InputError before the first step, or RunStopped with the results so far.

    `initial(z)` and `source(z, t)`, functions of arrays that broadcast, replace the case's own.
    `progress` is told the share of the run that is done. Elements start again each time they refine.
    """
    if case.space.method == "elements":
        run, estimate = march_to_tolerance(case, initial, source, progress)
    else:
        run, estimate = march(make_problem(case, discretise(case), source), initial, progress), None
    last = run.last
    if last.halt and last.halt.cause == "unstable" and not last.steps:
        raise InputError(refusal(run.problem, last.halt))
    solution = _solution(run, estimate)
    if last.halt:
        raise RunStopped(explanation(run.problem, last.halt, last.theta, last.time), solution)
    return solution


def _solution(run: March, estimate: float | None) -> Solution:
    case, space = run.problem.case, run.problem.space
    depths, theta, warnings = sample(run.problem, run.times, run.theta)
    top, bottom, source = map(float, run.last.water)
    initial, final = float(space.weights @ run.first), float(space.weights @ run.last.theta)
    return Solution(
        times=run.times,
        depths=depths,
        theta=theta,
        head=soil_curves(case).head(theta),
        water=Water(initial=initial, final=final, top=top, bottom=bottom, source=source),
        unknowns=space.mesh.size,
        steps=run.last.steps,
        warnings=(*method_warnings(run.problem), *estimate_warnings(case, estimate), *warnings),
        error_estimate=estimate,
        status="stopped" if run.last.halt else "complete",
    )


def step_limit(case: Case, *, initial: Profile | None = None) -> float:
    """The predicted largest stable step of forward Euler at the initial state."""
    problem = make_problem(case, discretise_on(mesh_of(case, initial), case), None)
    return sharp_limit(free_jacobian(problem, problem.initial_state(initial)))
