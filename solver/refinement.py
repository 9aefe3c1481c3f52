"""Solve on elements, again and again, until the tolerance is met."""

from math import sqrt

import numpy as np

from ..model import Case
from .arrays import Field, Profile
from .data import data_breaks, data_profiles
from .discretisation import discretise_on
from .elements import MOST_ROUNDS, ROUND_OFF, enriched, first_mesh, refined
from .kernel import kernel_of
from .kinks import breed
from .march import March, Progress, march
from .mesh import Mesh
from .problem import make_problem

# The finer run's error is under twice the difference if it is at most two thirds of the coarser run's.
_SAFETY = 2
_TIGHTER = 8


def march_to_tolerance(
    case: Case, initial: Profile | None, source: Field | None, progress: Progress | None
) -> tuple[March, float | None]:
    """The finest run, and an estimate of its largest error if it got to the end.

    Coefficients say where to refine, but only a second run, finer everywhere, says how large the error is.
    """
    tolerance, steps = float(case.space.tolerance), case.time.end / (case.time.step or case.time.end)
    noise = ROUND_OFF * max(1, sqrt(steps) / 30 if case.time.method != "adaptive" else 1)
    target = max(tolerance / 2, noise)
    kinks = breed(kernel_of(case), float(case.column.depth), data_breaks(case, initial, source))

    def run(mesh: Mesh, time_tolerance: float) -> March:
        return march(make_problem(case, discretise_on(mesh, case), source, time_tolerance), initial, progress)

    mesh, rounds = first_mesh(kinks, target, data_profiles(case, initial, source)), 0
    previous = np.inf
    while True:
        coarse, rounds = run(mesh, target), rounds + 1
        if coarse.last.halt:
            return coarse, None
        if rounds < MOST_ROUNDS and (finer := refined(mesh, coarse.theta, kinks, target)):
            mesh = finer
            continue
        fine = run(enriched(mesh), coarse.problem.tolerance / _TIGHTER)
        if fine.last.halt:
            return fine, None
        difference = np.abs(mesh.interpolate(coarse.theta, fine.problem.space.mesh.probes) - fine.theta).max()
        # Both runs may have taken the same steps, which hides their error in time from the difference.
        hidden = fine.problem.tolerance if case.time.method == "adaptive" else 0
        estimate = float(_SAFETY * difference + hidden + 2 * noise)
        if estimate <= tolerance or target <= noise or rounds >= MOST_ROUNDS or estimate > previous / 2:
            return fine, estimate
        target, previous = max(target * tolerance / estimate / _TIGHTER, noise), estimate
        mesh = refined(mesh, coarse.theta, kinks, target) or mesh
