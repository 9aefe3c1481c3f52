"""The studies that a solver goes through, in order."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....model import Case
from ...judge import Order
from ...results import Result
from ..problems.classical import classical_trials, steady_trial, upward_trial
from ..problems.plane import plane_trials
from ..problems.quiet import Quiet, quiet_for
from ..problems.trial import Conditions, Trial, Trials, is_classical, least_distance
from ..problems.with_kernel import kernel_trials
from ..protocol.answers import Run
from . import classical, probes, space, stepping
from .location import where
from .promises import Setting, promise
from .separation import nodes_of
from .step_limit import Estimate, step_limit

_MARGIN = 0.8  # of a measured limit, since the trials' soil is not the same everywhere
_LONGEST_STEP = 30  # times forward Euler's longest step, for a solver that has no limit


class Plan(NamedTuple):
    case: Case
    space_order: Order
    time_order: float
    conditions: Conditions = Conditions()
    promises: tuple[str, ...] = ()
    estimate: Estimate | None = None

    @property
    def studies(self) -> int:
        return 5 + len(self.promises) + bool(self.estimate)


def trials_for(case: Case, conditions: Conditions = Conditions()) -> Trials:  # noqa: B008
    if case.column.width:
        return plane_trials(case, conditions)  # pyright: ignore
    return (classical_trials if is_classical(case) else kernel_trials)(case, conditions)  # pyright: ignore


def studies(run: Run, plan: Plan, trials: Trials) -> Iterator[Result]:
    quiet = quiet_for(plan.case, plan.conditions) if plan.estimate or plan.promises else None
    step_ratio = _LONGEST_STEP if is_classical(plan.case) else _MARGIN
    if quiet and plan.estimate:
        found, stable = step_limit(run, quiet, plan.estimate, trials.resolutions[:2])
        yield found
        if not stable:
            return
        # The other studies keep within the true limit, so that a wrong estimate fails on its own.
        step_ratio = min(_MARGIN * stable, _LONGEST_STEP)
        if is_classical(plan.case) and (plan.estimate.formula or not found.passed):
            trials = replace(
                trials, linear=_paced(trials.linear, step_ratio), curved=_paced(trials.curved, step_ratio)
            )
    yield probes.end_time(run, trials)
    yield probes.precision(run, trials)
    yield from _located(run, trials, _orders(run, plan, trials, step_ratio))
    if quiet:
        yield from _promises(run, plan, quiet, trials.resolutions[1], step_ratio)


def _paced(trial: Trial, step_ratio: float) -> Trial:
    problem = trial.problem
    z = np.linspace(0, problem.depth, 201)
    heads = np.array([problem.head(trial.exact(z, t), z) for t in np.linspace(0, problem.end, 9)])
    largest = (problem.conductivity_at_head(heads, z) / problem.capacity(heads, z)).max()
    return replace(trial, stable_step=lambda nodes: step_ratio * least_distance(nodes) ** 2 / 2 / largest)


def _orders(run: Run, plan: Plan, trials: Trials, step_ratio: float) -> Iterator[Result]:
    if not (is_classical(plan.case) or plan.case.column.width):
        yield (in_space := space.space_order(run, trials, plan.space_order))
        yield (in_time := stepping.time_order(run, trials, plan.time_order))
        if in_space.passed:  # the error in space is its yardstick
            yield stepping.joint_limit(run, trials, in_space, in_time)
        return
    in_space, limit = classical.in_space(run, trials, plan.space_order)
    yield from (in_space, stepping.time_order(run, trials, plan.time_order), limit)
    if plan.case.column.width:
        return
    steady = None if plan.conditions.source else steady_trial(plan.case, plan.conditions)
    for trial, id, statement in (
        (steady, "steady-state", "Steady infiltration stays as it is."),
        (upward_trial(plan.case, plan.conditions), "upward-flux", "A given flux may also be upward."),
    ):
        if trial:
            paced = _paced(trial, step_ratio) if trials.linear.stable_step else trial
            yield classical.also_converges(run, paced, trials, id, statement)


def _located(run: Run, trials: Trials, results: Iterator[Result]) -> Iterator[Result]:
    """The first failure in space, and one in time, say where their error sits."""
    told = set()
    for each in results:
        if not each.passed and (in_time := each.id == "time-order") not in told:
            told.add(in_time)
            remarks = (where(run, trials, in_time), *each.finding.remarks)
            each = replace(each, finding=replace(each.finding, remarks=remarks))
        yield each


def _promises(run: Run, plan: Plan, quiet: Quiet, resolution: int, step_ratio: float) -> Iterator[Result]:
    for name in plan.promises:
        z = nodes_of(run, quiet.problem(quiet.brief), resolution)
        yield promise(name, Setting(run, quiet, resolution, z, step_ratio))
