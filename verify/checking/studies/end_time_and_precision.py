"""Faults that no order of convergence shows: a lost step, and lost digits."""

from dataclasses import replace

import numpy as np

from ...claim import Row, error_figure
from ...results import Result
from ..outcomes import finding, result
from ..problems.trial import FLOOR, Trials
from ..protocol.answers import Run
from ..protocol.problem import Problem
from .own_steps import water_added
from .tolerance import USUAL, Adaptive, tolerances
from .zero_step import FEWEST_STEPS, on_one_grid, step_counts

_BRIEF = 0.01  # of the run. Any consistent method then errs by under this share of the change
_MISMATCH = 0.03  # between that, and the 1/8 by which a lost step sets 4 steps apart from 8
_LOOSE = 1e-6  # a tolerance that allows long steps, and is far under the change in a brief run
_PERTURBATION = 1e-7  # some units in the last place of a single, and its square is lost in a double
_ADVICE = "Look for single precision, a loose tolerance, too few digits written, or state kept between calls."


def end_time(run: Run, trials: Trials, takes_source: bool = True) -> Result:
    """A lost step costs O(Δt), which a first-order method hides."""
    trial = trials.linear
    share = _BRIEF * FEWEST_STEPS / step_counts(run, trial, trials.coarsest)[0]
    if trial.problem.kernel is None:  # that run is some hundred times the time of its stiffest mode
        share /= 20
    problem = replace(trial.problem, end=share * trial.problem.end)
    if isinstance(run, Adaptive) and takes_source:
        return _time_covered(run, problem, trials.coarsest)
    loose = run.at(_LOOSE) if isinstance(run, Adaptive) else run
    answers = [loose(problem, trials.coarsest, 4), run(problem, trials.coarsest, 8)]
    z = answers[0][0]
    start = trial.exact(z, 0)
    exact_change = trial.exact(z, problem.end) - start
    weighted = exact_change * trial.layer_weight(z)
    few, many = (
        float((theta - start) @ weighted / (exact_change @ weighted)) for theta in on_one_grid(answers)
    )
    drift = abs(few - many) / max(1, abs(many))
    if few == many and abs(many) < _MISMATCH:
        found = finding(False, "In 4 steps and in 8, θ does not move from the initial state.")
    elif drift > _MISMATCH:
        evidence = f"In a brief run, 4 steps make {few:.0%} of the change in θ, and 8 make {many:.0%}."
        found = finding(False, evidence, "A step is missing, extra or of the wrong length.")
    else:
        found = finding(True, f"In a brief run, 4 and 8 steps cover the same time, to {drift:.1e}.")
    return result(
        "end-time",
        "The steps add up to the end time.",
        f"In a brief run θ moves, and as far in 4 steps as in 8, to {_MISMATCH:.0%}.",
        found,
        [{"steps": 4, "share of the change": few}, {"steps": 8, "share of the change": many}],
    )


def _time_covered(run: Adaptive, problem: Problem, resolution: int) -> Result:
    """A last step that misses the end costs less as the tolerance tightens, so no limit shows it."""
    rows: list[Row] = [
        {"tolerance": tolerance, "share of the run": water_added(run.at(tolerance), problem, resolution)}
        for tolerance in (_LOOSE, USUAL)
    ]
    worst = max((row["share of the run"] for row in rows), key=lambda share: abs(share - 1))
    holds = abs(worst - 1) <= _MISMATCH
    advice = () if holds else ("Cut the last step so that it ends at `problem.end`, and look at the source.",)
    return result(
        "end-time",
        "The steps add up to the end time.",
        f"In a brief run, a constant source adds the water that it should, to {_MISMATCH:.0%}.",
        finding(holds, f"In a brief run, a constant source adds {worst:.1%} of its water.", *advice),
        rows,
    )


def precision(run: Run, trials: Trials) -> Result:
    """Round-off is a floor far below the error of a second-order grid, but it is not smooth."""
    problems = [replace(trials.linear.problem, offset=k * _PERTURBATION) for k in range(3)]
    # An iteration in the head stops at a tolerance of its own, and the classical trials take more steps.
    allowed = FLOOR * (1 if problems[0].kernel else 10)
    steps = step_counts(run, trials.linear, trials.coarsest)[0]
    runs = [run]
    if isinstance(run, Adaptive):  # its choice of steps is noise too, which a tighter tolerance removes
        problems = [replace(problem, end=_BRIEF * problem.end) for problem in problems]
        runs = [run.at(tolerance) for tolerance in tolerances(USUAL, decades=2)]
    noise = np.inf
    for each in runs:
        low, middle, high = on_one_grid([each(problem, trials.coarsest, steps) for problem in problems])
        noise = float(np.abs(low - 2 * middle + high).max())
        if noise <= allowed:
            break
    seen = f"Three runs from states {_PERTURBATION:g} apart show noise of {noise:.1e} in θ"
    figures = {"noise": error_figure(noise, allowed)}
    if noise <= allowed:
        found = finding(True, f"{seen}.", figures=figures)
    else:
        found = finding(False, f"{seen}, and the error cannot fall below that.", _ADVICE, figures=figures)
    return result(
        "precision",
        "Round-off and iteration leave no floor under the error.",
        f"The second difference of three runs, from states {_PERTURBATION:g} apart, is under {allowed:g}.",
        found,
        [{"perturbation": _PERTURBATION, "noise": noise, "allowed": allowed}],
    )
