"""Faults that no order of convergence shows: a lost step, and lost digits."""

from dataclasses import replace

import numpy as np

from ...claim import error_figure
from ...results import Result
from ..outcomes import finding, result
from ..problems.trial import FLOOR, Trials
from ..protocol.answers import Run
from .separation import FEWEST_STEPS, on_one_grid, step_counts

STEPS = (FEWEST_STEPS, 2 * FEWEST_STEPS)
_BRIEF = 0.01  # of the run. Any consistent method then errs by under this share of the change
_CLOCK = 0.03  # between that, and the 1/8 by which a lost step sets 4 steps apart from 8
_NUDGE = 1e-7  # some units in the last place of a single, and its square is lost in a double


def end_time(run: Run, trials: Trials) -> Result:
    """A lost step costs O(Δt), which a first-order method hides."""
    trial = trials.linear
    # The classical equation's run is some hundred times the time of its stiffest mode.
    share = (
        _BRIEF
        * FEWEST_STEPS
        / step_counts(run, trial, trials.coarsest)[0]
        / (1 if trial.problem.kernel else 20)
    )
    problem = replace(trial.problem, end=share * trial.problem.end)
    answers = [run(problem, trials.coarsest, steps) for steps in STEPS]
    z = answers[0][0]
    start = trial.exact(z, 0)
    due = trial.exact(z, problem.end) - start
    weighted = due * trial.emphasis(z)
    few, many = (float((theta - start) @ weighted / (due @ weighted)) for theta in on_one_grid(answers))
    drift = abs(few - many) / max(1, abs(many))
    if few == many and abs(many) < _CLOCK:
        found = finding(
            False, f"In {STEPS[0]} steps and in {STEPS[1]}, θ does not move from the initial state."
        )
    elif drift > _CLOCK:
        evidence = (
            f"In a brief run, {STEPS[0]} steps make {few:.0%} of the change in θ, "
            f"and {STEPS[1]} make {many:.0%}."
        )
        found = finding(False, evidence, "A step is missing, extra or of the wrong length.")
    else:
        found = finding(
            True, f"In a brief run, {STEPS[0]} and {STEPS[1]} steps cover the same time, to {drift:.1e}."
        )
    return result(
        "end-time",
        "The steps add up to the end time.",
        f"In a brief run θ moves, and as far in {STEPS[0]} steps as in {STEPS[1]}, to {_CLOCK:.0%}.",
        found,
        [
            {"steps": steps, "share of the change": share}
            for steps, share in zip(STEPS, (few, many), strict=False)
        ],
    )


def precision(run: Run, trials: Trials) -> Result:
    """Round-off is a floor far below the error of a second-order grid, but it is not smooth."""
    problems = [replace(trials.linear.problem, offset=k * _NUDGE) for k in range(3)]
    # An iteration in the head stops at a tolerance of its own, and the classical trials take more steps.
    steps, allowed = (
        step_counts(run, trials.linear, trials.coarsest)[0],
        FLOOR * (1 if problems[0].kernel else 10),
    )
    low, middle, high = on_one_grid([run(problem, trials.coarsest, steps) for problem in problems])
    noise = float(np.abs(low - 2 * middle + high).max())
    remarks = [
        "Look for single precision, a loose tolerance, too few digits written, or state kept between calls."
    ]
    holds = noise <= allowed
    evidence = f"Three runs from states {_NUDGE:g} apart show noise of {noise:.1e} in θ" + (
        "." if holds else ", and the error cannot fall below that."
    )
    return result(
        "precision",
        "Round-off and iteration leave no floor under the error.",
        f"The second difference of three runs, from states {_NUDGE:g} apart, is under {allowed:g}.",
        finding(
            holds, evidence, *([] if holds else remarks), figures={"noise": error_figure(noise, allowed)}
        ),
        [{"nudge": _NUDGE, "noise": noise, "allowed": allowed}],
    )
