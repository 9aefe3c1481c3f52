"""Tell the error in time from the error in space, by runs on one grid."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..protocol.answers import Answer, Run, SolverFailure
from ..protocol.problem import Array
from .trials import FLOOR, Trial

STEPS = (4, 8, 16, 32, 64, 128, 256, 512)
_DEPTH = 5  # runs in one extrapolation: older ones carry the start of a multistep method
_SHARE = 0.1  # of the error, that may be left to the steps


class Settled(NamedTuple):
    """The error that is left on one grid as the step goes to zero."""

    nodes: int
    error: float
    doubt: float  # how much of it may still come from the steps
    steps: int


def on_one_grid(answers: Sequence[Answer]) -> list[Array]:
    first = answers[0][0]
    if any(z.shape != first.shape or np.abs(z - first).max() > 1e-12 * first.max() for z, _ in answers):
        raise SolverFailure("returned different nodes for one resolution. Let them depend on nothing else")
    return [theta for _, theta in answers]


def settle(run: Run, trial: Trial, resolution: int, enough: float = FLOOR) -> Settled:
    """Halve the step and extrapolate, until the steps' share of the error is small or under `enough`."""
    answers, found = [run(trial.problem, resolution, STEPS[0])], []
    z, before = answers[0]
    for steps in STEPS[1:]:
        answers.append(run(trial.problem, resolution, steps))
        limit = _richardson(on_one_grid(answers)[-_DEPTH:])
        now = Settled(z.size, trial.error(z, limit), trial.size(z, limit - before), steps)
        if now.doubt <= max(_SHARE * now.error, enough / 2):
            return now
        found.append(now)
        before = limit
    return min(found, key=lambda each: each.doubt)  # round-off grew faster than the error fell


def _richardson(states: list[Array]) -> Array:
    """Remove the terms in Δt, Δt², … It assumes no order, so a wrong declaration cannot spoil it."""
    for power in range(1, len(states)):
        states = [b + (b - a) / (2**power - 1) for a, b in pairwise(states)]
    return states[0]
