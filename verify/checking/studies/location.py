"""Where a failed solver's error comes from. A brief run shows that, before the error has spread."""

from dataclasses import replace

import numpy as np

from ..problems.trial import Trial, Trials, depths_of
from ..protocol.answers import Run
from .separation import on_one_grid, settle, step_counts

_BRIEF = 0.01  # of a classical run: an error then spreads over a twenty-fifth of the column
_NEAR = 0.1  # of the column
_MOST = 0.6  # of the error


def where(run: Run, trials: Trials, in_time: bool) -> str:
    trial = trials.curved if in_time else trials.linear
    if trial.problem.kernel is None:
        trial = replace(trial, problem=replace(trial.problem, end=_BRIEF * trial.problem.end))
    z, error = (
        _steps_error(run, trial, trials.resolutions[2])
        if in_time
        else settle(run, trial, trials.resolutions[2 if trial.problem.width else 3])[:2]
    )
    problem, shares = trial.problem, np.abs(error) * trial.weights(z)
    places = {"at the top": 0.0, "at the bottom": problem.depth}
    places |= {f"at the interface at depth {each:.4g}": each for each in problem.interfaces}
    nearest = np.abs(depths_of(z)[:, None] - list(places.values()))
    owner = np.where(nearest.min(axis=1) <= _NEAR * problem.depth, nearest.argmin(axis=1), len(places))
    held = np.bincount(owner, shares, len(places) + 1)[:-1] / max(shares.sum(), 1e-300)
    named = [name for name, share in zip(places, held, strict=True) if share > (1 - _MOST) / 1.5]
    located = held[held > (1 - _MOST) / 1.5].sum() > (_MOST if len(named) == 1 else 0.9)
    return f"The error sits {' and '.join(named) if located else 'everywhere'}."


def _steps_error(run: Run, trial: Trial, resolution: int) -> tuple[np.ndarray, np.ndarray]:
    answers = [run(trial.problem, resolution, steps) for steps in step_counts(run, trial, resolution)[1:3]]
    coarse, fine = on_one_grid(answers)
    return answers[0][0], coarse - fine
