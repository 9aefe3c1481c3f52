"""Solve on elements, again and again, until the tolerance is met."""

from math import sqrt

import numpy as np

from ...model import Case
from ..inputs.data import data_breaks, data_peaks, data_profiles
from ..inputs.kinks import breed
from ..numerics.arrays import Field, Matrix, Profile
from ..physics.kernel import kernel_of
from ..space.discretisation import discretise_on
from ..space.elements import MOST_ROUNDS, MOST_UNKNOWNS, ROUND_OFF, enriched, first_mesh, refined
from ..space.mesh import Mesh
from .adaptive import DEFAULT_TOLERANCE
from .march import March, Progress, march
from .problem import Problem

# The finer run's error is under twice the difference if it is at most two thirds of the coarser run's.
# At a larger difference both may miss the same kink, so it counts double again.
_SAFETY, _ASYMPTOTIC = 2, 1e-10
_TIGHTER = 8
_TRUSTED = 1e-6  # a run on a looser mesh may stop for no better reason than its own error
_MOST_WORK = 1e9  # adaptive steps times unknowns squared, beyond which refinement ends


def march_to_tolerance(
    case: Case, initial: Profile | None, source: Field | None, pause: float, progress: Progress | None
) -> tuple[March, float | None]:
    """The finest run, and an estimate of its largest error if it got to the end.

    Coefficients say where to refine, but only a second run, finer everywhere, says how large the error is.
    """
    tolerance, steps = float(case.space.tolerance), case.time.end / (case.time.step or case.time.end)
    noise = ROUND_OFF * max(1, sqrt(steps) / 30 if case.time.method != "adaptive" else 1)
    target = max(tolerance / 2, noise)
    kinks = breed(kernel_of(case), float(case.column.depth), data_breaks(case, initial, source))

    def run(mesh: Mesh, time_tolerance: float) -> March:
        return march(
            Problem(case, discretise_on(mesh, case), source, initial, time_tolerance, pause), progress
        )

    data = data_profiles(case, initial, source), data_peaks(case, initial, source)
    mesh, previous, rounds, work = first_mesh(kinks, target, *data), np.inf, 0, 0
    while True:
        in_time = min(target, float(case.time.tolerance or DEFAULT_TOLERANCE))
        coarse, rounds = run(mesh, in_time), rounds + 1
        work += coarse.last.steps * mesh.size**2 if case.time.method == "adaptive" else 0
        profiles, spent = _judged(coarse), rounds >= MOST_ROUNDS or work > _MOST_WORK
        if not (coarse.last.halt or spent) and (finer := refined(mesh, profiles, kinks, target)):
            mesh = finer
            continue
        fine = coarse if coarse.last.halt else run(enriched(mesh), in_time / _TIGHTER)
        if fine.last.halt and (target <= _TRUSTED or spent):
            return fine, None
        if fine.last.halt:
            target, mesh = _TRUSTED, first_mesh(kinks, _TRUSTED, *data)
            continue
        difference = np.abs(mesh.interpolate(profiles, fine.problem.space.mesh.probes) - _judged(fine)).max()
        # Both runs may have taken the same steps, which hides their error in time from the difference.
        hidden = in_time / _TIGHTER if case.time.method == "adaptive" else 0
        estimate = float(_SAFETY * difference * (2 if difference > _ASYMPTOTIC else 1) + hidden + 2 * noise)
        at_a_limit = target < 100 * noise or mesh.size > MOST_UNKNOWNS / 2
        if estimate <= tolerance or target <= noise or spent or (at_a_limit and estimate > previous / 2):
            return fine, estimate
        target, previous = max(target * tolerance / estimate / _TIGHTER, noise), estimate
        mesh = refined(mesh, profiles, kinks, target) or mesh


def _judged(run: March) -> Matrix:
    """The outputs. A head that acts may jump from the initial state, which no mesh resolves at t = 0."""
    return run.theta[[row for row in run.outputs if row or not run.problem.acting]]
