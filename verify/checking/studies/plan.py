"""The studies that a solver goes through, in order."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from ....model import Case
from ...judge import Order
from ...results import Result
from ..problems.choice import Choice, choose
from ..problems.classical import classical_trials
from ..problems.hydrostatic import hydrostatic_for
from ..problems.plane import plane_trials
from ..problems.trial import Conditions, Trial, Trials, is_classical, least_distance
from ..problems.with_kernel import kernel_trials
from ..protocol.answers import Run
from ..protocol.problem import Array
from . import classical, space, stepping
from .end_time_and_precision import end_time, precision
from .location import explained
from .promises import Experiment, promise
from .states import in_states
from .step_limit import Estimate, step_limit
from .tolerance import Adaptive
from .zero_step import nodes_of

_MARGIN = 0.8  # of a measured limit, since the trials' soil is not the same everywhere
_LONGEST_STEP = 30  # times forward Euler's longest step, for a solver that has no limit

_AnyTrial = TypeVar("_AnyTrial", bound=Trial)


class Plan(NamedTuple):
    case: Case
    space_order: Order
    time_order: float | str  # or "adaptive"
    conditions: Conditions
    promises: tuple[str, ...]
    estimate: Estimate | None  # of the stable step
    states: tuple[str, ...] | None = None  # by default, those that the case holds

    @property
    def studies(self) -> int:
        return 5 + len(self.promises) + bool(self.estimate)


def trials_for(case: Case, conditions: Conditions = Conditions()) -> Trials:  # noqa: B008
    if case.column.width:
        return plane_trials(case, conditions)  # pyright: ignore
    return (classical_trials if is_classical(case) else kernel_trials)(case, conditions)  # pyright: ignore


def choice_for(plan: Plan, trials: Trials) -> Choice:
    has_step_limit = bool(plan.estimate and plan.estimate.formula)
    return choose(plan.case, plan.conditions, plan.states, trials.linear, has_step_limit)


def studies(run: Run, plan: Plan, trials: Trials, choice: Choice) -> Iterator[Result]:
    run = Adaptive(run) if plan.time_order == "adaptive" else run
    rest = hydrostatic_for(plan.case, plan.conditions) if plan.estimate or plan.promises else None
    step_ratio = _LONGEST_STEP if is_classical(plan.case) else _MARGIN
    if rest and plan.estimate:
        found, stable = step_limit(run, rest, plan.estimate, trials.resolutions[:3])
        yield found
        if not stable:
            return
        # The other studies keep within the true limit, so that a wrong estimate fails on its own.
        step_ratio = min(_MARGIN * stable, _LONGEST_STEP)
        if is_classical(plan.case) and (plan.estimate.formula or not found.passed):
            states = {
                state: each if state == "saturated" else [_with_step_limit(one, step_ratio) for one in each]
                for state, each in choice.trials.items()
            }
            choice = choice._replace(trials=states)
            kinds = {kind: each for kind, each in vars(trials).items() if isinstance(each, Trial)}
            trials = replace(trials, **{kind: _with_step_limit(kinds[kind], step_ratio) for kind in kinds})
    yield end_time(run, trials, plan.conditions.source)
    yield precision(run, trials)
    is_right_in_moist_soil = True
    for each in explained(run, trials, _orders(run, plan, trials)):
        is_right_in_moist_soil &= each.passed
        yield each
    if is_right_in_moist_soil or plan.states:  # the same fault would only be found again
        yield from in_states(run, choice, plan.space_order)
    if rest:
        for name in plan.promises:
            z = nodes_of(run, rest.brief_problem, trials.resolutions[1])
            yield promise(name, Experiment(run, rest, trials.resolutions[1], z, step_ratio))


def _with_step_limit(trial: _AnyTrial, step_ratio: float) -> _AnyTrial:
    """Steps are then at most that multiple of dz²/2D, with D the largest diffusivity in the trial."""
    problem = trial.problem
    z = np.linspace(0, problem.depth, 201)
    heads = np.array([problem.head(trial.exact(z, t), z) for t in np.linspace(0, problem.end, 9)])
    largest = (problem.conductivity_at_head(heads, z) / problem.capacity(heads, z)).max()

    def stable_step(nodes: Array) -> float:
        limit = step_ratio * least_distance(nodes) ** 2 / 2 / largest
        return min(limit, trial.stable_step(nodes)) if trial.stable_step else limit

    return replace(trial, stable_step=stable_step)


def _orders(run: Run, plan: Plan, trials: Trials) -> Iterator[Result]:
    if not (is_classical(plan.case) or plan.case.column.width):
        yield (in_space := space.space_order(run, trials, plan.space_order))
        yield (in_time := stepping.time_order(run, trials, plan.time_order))
        if in_space.passed:  # the error in space sets its tolerance
            yield stepping.joint_limit(run, trials, in_space, in_time)
        return
    in_space, limit = classical.in_space(run, trials, plan.space_order)
    yield from (in_space, stepping.time_order(run, trials, plan.time_order, plan.conditions.source), limit)
    for trial, id, statement in (
        (trials.steady, "steady-state", "Steady infiltration stays as it is."),
        (trials.upward, "upward-flux", "A given flux may also be upward."),
    ):
        if trial:
            yield classical.also_converges(run, trial, trials, id, statement)
