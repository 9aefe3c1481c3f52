"""Where a failed solver's error comes from. A brief run shows that, before the error has spread."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...results import Result
from ..problems.trial import Trials, depths_of
from ..protocol.answers import Run
from .diagnosis import diagnosed
from .tolerance import Adaptive
from .zero_step import extrapolate, on_one_grid, step_counts

_BRIEF = 0.01  # of a classical run: an error then spreads over a twenty-fifth of the column
_NEAR = 0.1  # of the column
_MOST = 0.6  # of the error, which one place must hold to be named alone
_MUCH = (1 - _MOST) / 1.5  # and which each of several must hold


def where(run: Run, trials: Trials, in_time: bool) -> str:
    trial = trials.curved if in_time else trials.linear
    if trial.problem.kernel is None:
        trial = replace(trial, problem=replace(trial.problem, end=_BRIEF * trial.problem.end))
    if in_time:
        steps = step_counts(run, trial, trials.resolutions[2])[1:3]
        answers = [run(trial.problem, trials.resolutions[2], each) for each in steps]
        z, error = answers[0][0], np.subtract(*on_one_grid(answers))
    else:
        limit = extrapolate(run, trial, trials.resolutions[2 if trial.problem.width else 3])
        z, error = limit.z, limit.signed
    problem = trial.problem
    shares = np.abs(error) * trial.weights(z)
    places = {"at the top": 0.0, "at the bottom": problem.depth}
    places |= {f"at the interface at depth {each:.4g}": each for each in problem.interfaces}
    nearest = np.abs(depths_of(z)[:, None] - list(places.values()))
    owner = np.where(nearest.min(axis=1) <= _NEAR * problem.depth, nearest.argmin(axis=1), len(places))
    held = np.bincount(owner, shares, len(places) + 1)[:-1] / max(shares.sum(), 1e-300)
    named = [name for name, share in zip(places, held, strict=True) if share > _MUCH]
    located = held[held > _MUCH].sum() > (_MOST if len(named) == 1 else 0.9)
    return f"The error sits {' and '.join(named) if located else 'everywhere'}."


def explained(run: Run, trials: Trials, results: Iterator[Result]) -> Iterator[Result]:
    """The first failure in space, and one in time, say where their error sits. A wrong limit is diagnosed."""
    told = set()
    in_space = None
    for each in results:
        in_time = each.id == "time-order"
        has_a_place = each.verdict == "refuted" and not (in_time and isinstance(run, Adaptive))
        if has_a_place and in_time not in told:
            told.add(in_time)
            remarks = (where(run, trials, in_time), *each.finding.remarks)
            each = replace(each, finding=replace(each.finding, remarks=remarks))
        if each.id == "space-order":
            in_space = each
        if in_space and not each.passed and each.id in ("space-order", "joint-limit"):
            yield from diagnosed(run, trials.linear, each, in_space.rows)
            in_space = None  # once is enough
        else:
            yield each
