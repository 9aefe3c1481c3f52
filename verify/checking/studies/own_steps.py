"""The error in time of a solver that chooses its own steps, and what it means for the other studies."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...claim import Finding, Plot, Row, Verdict
from ...judge import measure_order
from ...results import Result
from ..outcomes import finding, result
from ..problems.in_time import SWING, filling, lively
from ..problems.trial import FLOOR, Trials
from ..protocol.problem import Problem
from .tolerance import TIGHTEST, USUAL, Adaptive, tolerances
from .zero_step import FEWEST_STEPS, brief_end, on_one_grid

_LOOSEST = 1e-3
_NOISE = 10 * FLOOR  # an iteration's tolerance adds up over hundreds of steps
_SPAN = 3  # decades. One change may be small by chance, or 0 where the step is only ever halved
_FALL = 10  # over so many decades. Euler's method, with an error like √tolerance, gives 32
_SLOW = 0.6  # an exponent under this is a first-order method's, for which tight tolerances are dear
_SHARE_OF_STEPS = 0.3  # of an error, which bends a slope by more than the judge's margin
_SUDDEN = 30  # the power of time in a source that lets the steps grow long before it sets in
_BRIEF = 0.01  # of a run that is not stiff. The flow then moves under 1e-3 of that source's water
_MISSED = 3e-3  # of that water: ten times what Euler's method misses at a tolerance of 1e-10
_CHANGE = "change from ten times looser"

UNCONTROLLED = "The error of the steps cannot be made small, so it may hide in every other study."


def tolerance_study(run: Adaptive, trials: Trials, takes_source: bool) -> Result:
    trial = trials.curved
    changes = _changes(run, trial.problem, trials.coarsest)
    if sum(change > _NOISE for change in changes.values()) < _SPAN:  # its first steps may be short enough
        problem = lively(trial.problem, brief_end(run, trial, trials.coarsest), takes_source)
        livelier = _changes(run, problem, trials.coarsest)
        changes = livelier if max(livelier.values()) > max(changes.values()) else changes
    found = _judged(changes)
    if takes_source and found.verdict == Verdict.SUPPORTED:
        found = _after_a_sudden_source(run, trials) or found
    rows: list[Row] = [{"tolerance": tolerance, _CHANGE: change} for tolerance, change in changes.items()]
    return result(
        "time-order",
        "The error in time goes to zero with the tolerance.",
        f"On one grid, the tolerance is tightened tenfold from {_LOOSEST:g}, to {USUAL:g} or beyond. The "
        f"change in θ falls {_FALL} times in the last {_SPAN} decades, or to {_NOISE:g}, and does not stop "
        f"short. A sudden source, if any is taken, adds its water to {_MISSED:.1%}, or tends to that.",
        found,
        rows,
        Plot("tolerance", (_CHANGE,)),
    )


def water_added(run: Adaptive, problem: Problem, resolution: int, power: int = 0) -> float:
    """As a share of what a source adds. It is given with both signs, so that the flow cancels."""
    problems = (filling(problem, problem.end, gain, power) for gain in (SWING, -SWING))
    wetter, drier = on_one_grid([run(each, resolution, FEWEST_STEPS) for each in problems])
    return float(np.median(wetter - drier)) / (2 * SWING)


def _after_a_sudden_source(run: Adaptive, trials: Trials) -> Finding | None:
    """On a smooth problem no step need be rejected. Here one must be."""
    problem = replace(trials.curved.problem, end=_BRIEF * brief_end(run, trials.curved, trials.coarsest))
    share = 1.0
    for tolerance in (USUAL, USUAL / 100):
        before = abs(share - 1)
        share = water_added(run.at(tolerance), problem, trials.coarsest, _SUDDEN)
        # An error that falls like √tolerance is on its way to 0, whatever its constant.
        if abs(share - 1) <= max(_MISSED, min(before / 5, 10 * _MISSED)):
            return None
    steady_share = water_added(run, problem, trials.coarsest)
    if abs(share - steady_share) <= _MISSED * abs(steady_share):  # the source itself is wrong
        return None
    evidence = (
        f"A source that sets in suddenly adds {share:.1%} of its water, at a tolerance of {tolerance:g}."
    )
    advice = "Take a step again, shorter, if its error is too large. Look also for a floor on the step."
    return finding(False, evidence, advice, UNCONTROLLED)


def _changes(run: Adaptive, problem: Problem, resolution: int) -> dict[float, float]:
    loosest, *tighter = tolerances(_LOOSEST)
    answers = [run.at(loosest)(problem, resolution, FEWEST_STEPS)]
    changes: dict[float, float] = {}
    for tolerance in tighter:
        answers.append(run.at(tolerance)(problem, resolution, FEWEST_STEPS))
        loose, tight = on_one_grid(answers)[-2:]
        changes[tolerance] = float(np.abs(tight - loose).max())
        if tolerance <= USUAL and changes[tolerance] and _falls(changes):
            exponent = _exponent(changes)
            if changes[tolerance] <= _NOISE or (exponent is not None and exponent < _SLOW):
                break
    return changes


def _exponent(changes: Mapping[float, float]) -> float | None:
    """The p of change ≈ C·toleranceᵖ."""
    moved = {tolerance: change for tolerance, change in changes.items() if change}
    return measure_order(moved, moved.values(), spacings=True).order if moved else None


def _falls(changes: Mapping[float, float]) -> bool:
    """Two neighbours count together, since the error of an adaptive method is not smooth in the tolerance."""
    sizes = list(changes.values())
    lately = max(sizes[-2:])
    return lately <= _NOISE or _FALL * lately <= max(sizes[-2 - _SPAN : -2])


def _judged(changes: Mapping[float, float]) -> Finding:
    moved = [tolerance for tolerance, change in changes.items() if change]
    if not moved:
        evidence = f"θ is the same to the last digit at every tolerance from {_LOOSEST:g} to {TIGHTEST:g}."
        return finding(False, evidence, "Let `problem.tolerance` control the steps.", UNCONTROLLED)
    last = min(moved)
    if sum(tolerance < last for tolerance in changes) >= _SPAN and changes[last] > _NOISE:
        evidence = f"θ changes by {changes[last]:.1e} at a tolerance of {last:g}, and at no tighter one."
        advice = "Look for a floor on the tolerance or on the step, or a limit on the count of steps."
        return finding(False, evidence, advice, UNCONTROLLED)
    largest = max(changes, key=changes.__getitem__)
    evidence = (
        f"A tenfold tighter tolerance changes θ by {changes[largest]:.1e} at {largest:g}, and by "
        f"{changes[last]:.1e} at {last:g}."
    )
    if changes[largest] <= _NOISE:
        advice = "Even the loosest leaves only round-off. Let the steps grow as far as the tolerance allows."
        return finding(None, evidence, advice)
    if _falls(changes):
        return finding(True, evidence)
    advice = "Look at the estimate of the error, at rejected steps and the last step, and at the iteration."
    return finding(False, evidence, advice, UNCONTROLLED)


def allowing_for_steps(results: Sequence[Result]) -> Iterator[Result]:
    """An error that may come from the steps refutes neither the order in space nor the equation."""
    uncontrolled = any(UNCONTROLLED in each.finding.remarks for each in results)
    unresolved = False
    for each in results:
        timed = [row for row in each.rows if "error in time" in row and "error" in row]
        if timed:  # a study without such rows draws on the runs of the one before
            last = timed[-1]
            unresolved = "tolerance" in last and last["error in time"] > _SHARE_OF_STEPS * last["error"]
        needs_small_steps = bool(timed) or each.id == "joint-limit"
        if needs_small_steps and not each.passed and (uncontrolled or unresolved):
            evidence = "The error does not fall as it should, but it may be that of the solver's own steps."
            advice = "Make the steps follow `problem.tolerance` further, and use --time-order adaptive."
            each = replace(
                each, finding=Finding(Verdict.INCONCLUSIVE, evidence, each.finding.figures, (advice,))
            )
        yield each
