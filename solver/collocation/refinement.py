"""Solve on elements, again and again, until the tolerance is met."""

from math import sqrt

import numpy as np

from ...model import Case
from ..inputs.data import data_breaks, data_peaks, data_profiles
from ..numerics.arrays import Field, Profile, Vector
from ..physics.kernel import kernel_of
from ..stepping.adaptive import DEFAULT_TOLERANCE
from ..stepping.log import Log
from ..stepping.march import Progress, march
from ..stepping.problem import Problem
from .elements import MOST_ROUNDS, MOST_UNKNOWNS, ROUND_OFF, enriched, first_mesh, refined
from .kinks import propagate
from .mesh import Mesh
from .sampling import sample
from .space import collocate

# The finer run's error is under twice the difference if it is at most two thirds of the coarser run's.
# At a larger difference both may miss the same kink, so it counts double again.
_SAFETY, _ASYMPTOTIC = 2, 1e-10
_TIGHTER = 8
_RELIABLE = 1e-6  # a run on a looser mesh may stop for no better reason than its own error
_MOST_WORK = 1e9  # adaptive steps times unknowns squared, beyond which refinement ends


def march_to_tolerance(
    case: Case, initial: Profile | None, source: Field | None, pause: float, progress: Progress | None
) -> tuple[Log, float | None]:
    """The finest run, and an estimate of its largest error if it got to the end.

    Coefficients say where to refine, but only a second run, finer everywhere, says how large the error is.
    """
    tolerance = float(case.space.tolerance)
    steps = case.time.end / (case.time.step or case.time.end)
    round_off = ROUND_OFF * max(1, sqrt(steps) / 30 if case.time.method != "adaptive" else 1)
    target = max(tolerance / 2, round_off)
    kinks = propagate(kernel_of(case), float(case.column.depth), data_breaks(case, initial, source))

    def run(mesh: Mesh, time_tolerance: float) -> Log:
        problem = Problem(case, collocate(mesh, case), source, initial, time_tolerance, pause)
        return march(problem, sample, progress)

    data = data_profiles(case, initial, source), data_peaks(case, initial, source)
    mesh, previous, rounds, work = first_mesh(kinks, target, *data), np.inf, 0, 0
    while True:
        in_time = min(target, float(case.time.tolerance or DEFAULT_TOLERANCE))
        coarse, rounds = run(mesh, in_time), rounds + 1
        work += coarse.steps * mesh.size**2 if case.time.method == "adaptive" else 0
        profiles = np.array([*_outputs(coarse).values()])
        exhausted = rounds >= MOST_ROUNDS or work > _MOST_WORK
        if not (coarse.halt or exhausted) and (finer := refined(mesh, profiles, kinks, target)):
            mesh = finer
            continue
        fine = coarse if coarse.halt else run(enriched(mesh), in_time / _TIGHTER)
        if fine.halt and (target <= _RELIABLE or exhausted):
            return fine, None
        if fine.halt:
            target, mesh = _RELIABLE, first_mesh(kinks, _RELIABLE, *data)
            continue
        difference = _difference(mesh, coarse, fine)
        # Both runs may have taken the same steps, which hides their error in time from the difference.
        hidden = in_time / _TIGHTER if case.time.method == "adaptive" else 0
        in_space = _SAFETY * difference * (2 if difference > _ASYMPTOTIC else 1)
        estimate = float(in_space + hidden + 2 * round_off)
        at_a_limit = target < 100 * round_off or mesh.size > MOST_UNKNOWNS / 2
        stalled = at_a_limit and estimate > previous / 2
        if estimate <= tolerance or target <= round_off or exhausted or stalled:
            return fine, estimate
        target, previous = max(target * tolerance / estimate / _TIGHTER, round_off), estimate
        mesh = refined(mesh, profiles, kinks, target) or mesh


def _outputs(run: Log) -> dict[float, Vector]:
    """θ by output time.

    With a horizon, a given head may jump from the initial state: no mesh resolves t = 0.
    """
    with_start = not run.problem.contacts.size
    outputs = (state for state in run.states if state.is_output and (state.time or with_start))
    return {state.time: state.theta for state in outputs if state.theta is not None}


def _difference(mesh: Mesh, coarse: Log, fine: Log) -> float:
    rough, better = _outputs(coarse), _outputs(fine)
    times = sorted(rough.keys() & better.keys())
    interpolated = mesh.interpolate(np.array([rough[time] for time in times]), fine.problem.space.mesh.probes)
    return np.abs(interpolated - [better[time] for time in times]).max()
