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

FEWEST_STEPS = 4
_DOUBLINGS = 8
_MOST_STEPS = 100_000
_MOST_RUNS = 5  # runs in one extrapolation: older ones carry the start of a multistep method


class Limit(NamedTuple):
    """The error that is left on one grid as the step goes to zero."""

    resolution: int
    z: Array
    signed: Array  # at each node
    error: float
    time_error: float  # how much of it may still come from the steps
    steps: int

    @property
    def row(self) -> Row:
        grid = {"resolution": self.resolution, "nodes": nodes_along(self.z)}
        return grid | {"error": self.error, "error in time": self.time_error, "most steps": self.steps}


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


def on_one_grid(answers: Sequence[Answer]) -> list[Array]:
    first = answers[0][0]
    if any(z.shape != first.shape or np.abs(z - first).max() > 1e-12 * first.max() for z, _ in answers):
        raise SolverFailure("returned different nodes for one resolution. Let them depend on nothing else")
    return [theta for _, theta in answers]


def extrapolate(run: Run, trial: Trial, resolution: int, floor: float = FLOOR, share: float = 0.1) -> Limit:
    """Halve the step and extrapolate, until the steps' part of the error is under that share, or `floor`."""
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


def _richardson(states: list[Array]) -> Array:
    """Remove the terms in Δt, Δt², … It assumes no order, so a wrong declaration cannot spoil it."""
    for power in range(1, len(states)):
        states = [b + (b - a) / (2**power - 1) for a, b in pairwise(states)]
    return states[0]
