"""Why a run was refused or stopped, and what to do about it, in the case's own terms."""

from math import ceil, pi

import numpy as np

from ..model import Case
from ..model.methods import SPACE_KEYS, TIME_KEYS, foreign_keys
from ..model.numbers import show
from .arrays import Vector
from .kernel import kernel_of
from .problem import Halt, Problem


def refusal(problem: Problem, halt: Halt) -> str:
    """For a step that is unstable from the start."""
    case = problem.case
    if halt.limit == 0:
        return (
            f"initial: the soil is saturated at depth {_depth(problem, halt)}, where no forward Euler step "
            f"is stable (the limit is 0). Start below theta_s = {show(case.soil.theta_s)}."
        )
    step = show(case.time.step or 0)
    return (
        f"time.step: {step} {case.units.time} is above forward Euler's stability limit of "
        f"{halt.limit:.4g} {case.units.time}. {_STABILISE}"
    )


_STABILISE = (
    'Use a shorter time.step, or time.method = "adaptive" or "backward-euler". '
    "To experiment beyond the limit, set time.allow_unstable = true."
)


def explanation(problem: Problem, halt: Halt, theta: Vector, last_time: float) -> str:
    """For a run that stopped after reaching θ at `last_time`."""
    case, unit = problem.case, problem.case.units.time
    place = f"at depth {_depth(problem, halt)}, t = {halt.time:.6g} {unit}"
    if halt.cause == "unstable":
        return f"forward Euler's stability limit has fallen to {halt.limit:.4g} {unit} {place}.\n{_STABILISE}"
    if halt.cause == "undefined":
        return f"the rate is not finite {place}.\nCheck source.rate and the ends' formulas there."
    if halt.cause == "unsolved":
        return f"the implicit step does not converge {place}.\nUse a shorter time.step or a finer grid."

    if halt.cause == "stalled":
        return f"the adaptive steps have become too short to go on {place}.\nCheck the data there."

    dry = halt.cause == "dry"
    event = f"dries past theta_r = {show(case.soil.theta_r)}"
    if not dry:
        event = f"fills past theta_s = {show(case.soil.theta_s)}"
    source = max(problem.source_at(np.array([last_time, halt.time]))[:, halt.node], key=abs)
    if (-source if dry else source) > abs(problem.space.rate(theta)[halt.node]):
        action = "sink removes" if dry else "source adds"
        advice = f"The {action} {abs(source):.6g} per {_UNIT_NAMES[unit]}. Check the units of source.rate."
    elif case.space.method == "printed":
        advice = 'The printed formula is not consistent with the equation. Use space.method = "chebyshev".'
    else:
        advice = "Use a shorter time.step or a finer grid. If the soil really gets there, end the run sooner."
    return f"the soil {event} {place}.\n{advice}"


_UNIT_NAMES = {"s": "second", "min": "minute", "h": "hour", "d": "day"}


def _depth(problem: Problem, halt: Halt) -> str:
    return f"{problem.space.nodes[halt.node]:.4g} {problem.case.units.length}"


def _degree_for_kernel(problem: Problem) -> int:
    """The nodes are πZ/2N apart at mid-column."""
    kernel = kernel_of(problem.case)
    return ceil(pi * problem.case.column.depth / 2 / (kernel.outer - kernel.inner))


def method_warnings(problem: Problem) -> list[str]:
    case = problem.case
    warnings = [
        f"{name}.{key} is ignored: the {table.method} method does not use it."
        for name, table, keys in (("space", case.space, SPACE_KEYS), ("time", case.time, TIME_KEYS))
        for key in sorted(foreign_keys(keys, table.method) & table.model_fields_set)
    ]
    if case.space.method == "printed":
        warnings.append(
            "The printed formula does not approximate the integral (claim printed-scheme). "
            'Use it for examination, and space.method = "chebyshev" for results.'
        )
    elif case.space.method == "chebyshev" and case.space.degree < (needed := _degree_for_kernel(problem)):
        warnings.append(
            "The nodes are further apart than the kernel is wide, so false modes may grow at any step size. "
            f"Use a space.degree of {needed} or more."
        )
    if problem.given.size:
        warnings.append(
            "A pinned end sets only the value at that point, which has no weight in the integral: the "
            "profile jumps there, and the rest tends to that of a closed end (claim pinned-ends)."
        )
    return warnings


def estimate_warnings(case: Case, estimate: float | None) -> list[str]:
    if case.space.method != "elements":
        return []
    if estimate is None:
        return ["The run stopped before its error was estimated, so space.tolerance may not be met."]
    warnings = []
    if estimate > case.space.tolerance:
        warnings.append(
            f"The elements cannot meet space.tolerance = {show(case.space.tolerance)}: the error estimate is "
            f"{estimate:.1e}. Round-off or the limit on unknowns is in the way. "
            "Ask for less, or smooth the data."
        )
    if case.time.method != "adaptive":
        warnings.append(
            f"The error estimate covers space alone, not the steps of {case.time.method}. "
            'To cover both, use time.method = "adaptive".'
        )
    return warnings
