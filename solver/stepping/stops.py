"""Why a run was refused or stopped, and what to do about it, in the case's own terms."""

import numpy as np

from ...model.methods import USE_CELLS
from ...model.numbers import show
from ...model.units import CENTIMETRES
from ..numerics.arrays import Vector
from .problem import Halt, Problem

_UNIT_NAMES = {"s": "second", "min": "minute", "h": "hour", "d": "day"}
_STABILISE = (
    'Use a shorter time.step, or time.method = "adaptive" or "backward-euler". '
    "To experiment beyond the limit, set time.allow_unstable = true."
)


def refusal(problem: Problem, halt: Halt) -> str:
    """For a step that is unstable from the start."""
    case = problem.case
    if halt.limit == 0:
        return (
            f"initial: the soil is saturated at depth {_depth(problem, halt)}, where no forward Euler step "
            f"is stable (the limit is 0). {USE_CELLS}"
        )
    step = show(case.time.step or 0)
    return (
        f"time.step: {step} {case.units.time} is above forward Euler's stability limit of "
        f"{halt.limit:.4g} {case.units.time}. {_STABILISE}{_towards_cells(problem)}"
    )


def explanation(problem: Problem, halt: Halt, theta: Vector, last_time: float) -> str:
    """For a run that stopped after reaching θ at `last_time`."""
    unit, body = problem.case.units.time, "soil" if problem.case.column.width else "column"
    event = {
        "dry": f"the soil dries past theta_r = {show(problem.theta_r[halt.node])}",
        "wet": f"the soil fills past theta_s = {show(problem.theta_s[halt.node])}",
        "full": f"the {body} is saturated and cannot take the water that is forced in",
        "undefined": "the rate is not finite",
        "unstable": f"forward Euler's stability limit has fallen to {halt.limit:.4g} {unit}",
        "unsolved": "the implicit step does not converge",
        "stalled": "the adaptive steps have become too short to go on",
    }[halt.cause]
    advice = _advice(problem, halt, theta, last_time)
    return f"{event} at depth {_depth(problem, halt)}, t = {halt.time:.6g} {unit}.\n{advice}"


def _advice(problem: Problem, halt: Halt, theta: Vector, last_time: float) -> str:
    case, dry = problem.case, halt.cause == "dry"
    if halt.cause == "undefined":
        return "Check source.rate and the ends' formulas there."
    if halt.cause == "unstable":
        return _STABILISE + _towards_cells(problem)
    if halt.cause == "full" and case.cracks:
        return "Cracks may shut that soil in. Give the flux a max_head, or leave a way out, or add less."
    if halt.cause == "full":
        return 'Let rain run off with top.max_head, open the bottom with drainage = "free", or add less.'
    if halt.cause in ("dry", "wet"):
        times = np.array([last_time, halt.time])
        source = max(problem.source_at(times)[:, halt.node], key=abs)
        others = 0 if case.steps_the_head else abs(problem.space.rate(theta)[halt.node])
        # At the edge of the range the flows grow to match the source, so its total counts too.
        tenth = (problem.theta_s - problem.theta_r)[halt.node] / 10
        if (push := -source if dry else source) > others or push * halt.time > tenth:
            action, unit = "sink removes" if dry else "source adds", _UNIT_NAMES[case.units.time]
            return f"The {action} {abs(source):.6g} per {unit}. Check the units of source.rate."
        if dry and (name := _draining_wall(problem, halt, times)):
            if name.startswith("emitters"):
                return f"The soil cannot supply what {name} draws. Lessen its rate."
            return (
                f"The soil cannot supply the outflow at the {name}. Lessen it, or give {name}.head or "
                f"{name}.min_head."
            )
    if case.space.method == "printed":
        return 'The printed formula is not consistent with the equation. Use space.method = "chebyshev".'
    if case.steps_the_head and any(layer.soil.has_cusp for layer in case.strata):
        entry = show(-2 / CENTIMETRES[case.units.length])
        return (
            f"For n < 2 the slope of K is unbounded at saturation. Give the soil air_entry = {entry}, "
            "or one nearer 0, since it also raises K in unsaturated soil."
        )
    shorter = "a smaller time.tolerance" if case.time.method == "adaptive" else "a shorter time.step"
    return f"Try {shorter} or a finer grid, or end the run sooner.{_towards_cells(problem)}"


def _draining_wall(problem: Problem, halt: Halt, times: Vector) -> str | None:
    """The wall nearest to the halt, if a flux is drawn through it."""
    walls, x = problem.space.boundary.walls, problem.space.x
    point = problem.space.nodes[halt.node] + 1j * (0 if x is None else x[halt.node])
    places = [(abs(place - point), wall.name) for wall in walls for place in wall.depths + 1j * wall.x]
    given = problem.given_at(times)
    drawn = ((given["flux"] - given["demand"] - given["drain_rate"] < 0) & ~given["has_min"]).any(axis=0)
    distance, name = min(
        (place for place, out in zip(places, drawn, strict=False) if out), default=(np.inf, None)
    )
    return name if distance <= problem.case.column.depth / 2 else None


def _towards_cells(problem: Problem) -> str:
    if problem.case.steps_the_head:
        return ""
    mend = 'Use time.method = "adaptive".' if problem.case.space.method == "cells" else USE_CELLS
    return f"\nIs there a sharp front, or very dry or saturated soil? {mend}"


def _depth(problem: Problem, halt: Halt) -> str:
    x, unit = problem.space.x, problem.case.units.length
    across = "" if x is None else f", x = {x[halt.node]:.4g} {unit}"
    return f"{problem.space.nodes[halt.node]:.4g} {unit}{across}"
