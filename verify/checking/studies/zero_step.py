"""Tell the error in time from the error in space, by Richardson's extrapolation on one grid."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np

from ...claim import Row
from ..problems.trial import FLOOR, Trial, nodes_along
from ..protocol.answers import Answer, Run, SolverFailure
from ..protocol.problem import Array, Problem
from .tolerance import USUAL, Adaptive, tolerances

FEWEST_STEPS = 4
_DOUBLINGS = 8
_MOST_STEPS = 100_000
_MOST_RUNS = 5  # runs in one extrapolation: older ones carry the start of a multistep method
_BRIEF = 0.01  # of a classical run, which is some hundred times the time of its stiffest mode
_FIRST_TOLERANCE = 1e-5
_USUAL_STEPS = 100  # in a run, each of which may err by the tolerance
_SLOW = 0.25  # a tenfold tighter tolerance leaves 0.32 of a first-order error, and 0.22 of a second-order one


class Limit(NamedTuple):
    """The error that is left on one grid as the step goes to zero."""

    resolution: int
    z: Array
    signed: Array  # at each node
    error: float
    time_error: float  # how much of it may still come from the steps
    steps: int
    tolerance: float | None = None  # the tightest, if the solver chooses its steps

    @property
    def row(self) -> Row:
        grid = {"resolution": self.resolution, "nodes": nodes_along(self.z)}
        effort = {"tolerance": self.tolerance} if self.tolerance else {"most steps": self.steps}
        return grid | {"error": self.error, "error in time": self.time_error} | effort


def nodes_of(run: Run, problem: Problem, resolution: int) -> Array:
    """From a run too brief for any method to be unstable."""
    return run(replace(problem, end=1e-7 * problem.end), resolution, FEWEST_STEPS)[0]


def step_counts(run: Run, trial: Trial, resolution: int) -> list[int]:
    """Each is twice the one before, and all are stable."""
    fewest = FEWEST_STEPS
    if trial.stable_step:
        longest_step = trial.stable_step(nodes_of(run, trial.problem, resolution))
        fewest = max(fewest, ceil(trial.problem.end / longest_step))
    if fewest > 10 * _MOST_STEPS:
        raise SolverFailure(f"would need {fewest:.1e} steps at resolution {resolution}, by its step limit")
    return [fewest * 2**k for k in range(_DOUBLINGS) if k < 3 or fewest * 2**k <= _MOST_STEPS]


def brief_end(run: Run, trial: Trial, resolution: int) -> float:
    """A run so brief that the fewest steps are stable, and are not stiff."""
    if trial.stable_step:
        return trial.problem.end * FEWEST_STEPS / step_counts(run, trial, resolution)[0]
    return trial.problem.end * (1 if trial.problem.kernel else _BRIEF)


def on_one_grid(answers: Sequence[Answer]) -> list[Array]:
    first = answers[0][0]
    if any(z.shape != first.shape or np.abs(z - first).max() > 1e-12 * first.max() for z, _ in answers):
        raise SolverFailure("returned different nodes for one resolution. Let them depend on nothing else")
    return [theta for _, theta in answers]


def extrapolate(run: Run, trial: Trial, resolution: int, floor: float = FLOOR, share: float = 0.1) -> Limit:
    """Halve the step and extrapolate, until the steps' part of the error is under that share, or `floor`."""
    if isinstance(run, Adaptive):
        return _tighten(run, trial, resolution, floor, share)
    fewest, *counts = step_counts(run, trial, resolution)
    answers, found = [run(trial.problem, resolution, fewest)], []
    z, before = answers[0]
    for steps in counts:
        answers.append(run(trial.problem, resolution, steps))
        limit = _richardson(on_one_grid(answers)[-_MOST_RUNS:])
        signed = limit - trial.exact(z, trial.problem.end)
        now = Limit(resolution, z, signed, trial.size(z, signed), trial.size(z, limit - before), steps)
        if now.time_error <= max(share * now.error, floor / 2):
            return now
        found.append(now)
        before = limit
    return min(found, key=lambda each: each.time_error)  # round-off grew faster than the error fell


def _tighten(run: Adaptive, trial: Trial, resolution: int, floor: float, share: float) -> Limit:
    """The same for a solver that chooses its steps, by ever tighter tolerances."""
    loosest, *tighter = tolerances(_FIRST_TOLERANCE)
    answers, found = [run.at(loosest)(trial.problem, resolution, FEWEST_STEPS)], []
    z = answers[0][0]
    exact = trial.exact(z, trial.problem.end)
    for tolerance in tighter:
        answers.append(run.at(tolerance)(trial.problem, resolution, FEWEST_STEPS))
        states = on_one_grid(answers)
        *earlier, time_error = (trial.size(z, b - a) for a, b in pairwise(states))
        limit = states[-1]
        is_slow = False
        if not (earlier and earlier[-1] > time_error > tolerance / 10):
            # The same steps may meet several tolerances. Until the answer follows, only they tell its error.
            time_error = max(time_error, _USUAL_STEPS * tolerance)
        elif len(states) > 3:
            (before, _), (after, ratio) = _aitken(*states[-4:-1]), _aitken(*states[-3:])
            if 0 < (change := trial.size(z, after - before)) < time_error:
                limit, time_error, is_slow = after, change, ratio > _SLOW
        now = Limit(
            resolution, z, limit - exact, trial.size(z, limit - exact), time_error, FEWEST_STEPS, tolerance
        )
        if time_error <= max(share * now.error, floor / 2):
            return now
        found.append(now)
        if is_slow and tolerance < USUAL:  # a tighter one would outlast any time limit
            break
    return min(found, key=lambda each: each.time_error)


def _aitken(first: Array, second: Array, third: Array) -> tuple[Array, float]:
    """The limit of states whose changes shrink by one ratio, and that ratio. With no such ratio, the last."""
    earlier, later = second - first, third - second
    ratio = float(later @ earlier / (earlier @ earlier)) if earlier.any() else 0.0
    return (third + later * ratio / (1 - ratio), ratio) if 0 < ratio < 0.7 else (third, 0.0)


def _richardson(states: list[Array]) -> Array:
    """Remove the terms in Δt, Δt², … It assumes no order, so a wrong declaration cannot spoil it."""
    for power in range(1, len(states)):
        states = [b + (b - a) / (2**power - 1) for a, b in pairwise(states)]
    return states[0]
