"""Manufactured solutions with every boundary condition at either end, under every method that takes it.

θ is steady or linear in time, so Euler's methods step it exactly. The oracle supplies L and the ends' terms.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .... import manufactured, solver
from ....manufactured.boundaries import tabulate_boundary
from ....model import Case
from ...claim import Claim, Part, Plot, Row
from ...references import from_oracle
from ...references.from_oracle import Array
from ...references.gauss import composite_rule, gauss_rule
from ..columns import FOUR_LAYERS, TIME_STEPPERS
from . import exact_runs
from .exact_runs import GAUSS_POINTS, SLACK_CRITERION, Exact

_DEPTH, _END = 40, 0.1  # cm and days
_QUARTERS = np.linspace(0, _DEPTH, 5)  # the interfaces and the kinks of L
_FLOOR = 1e-7  # thirty times the tolerances of elements and steps, since dh/dθ is up to 30 times h
_TABLES = _FLOOR / 3  # relative to a rate of about 1 per day, which acts for a tenth of a day


class SetUp(NamedTuple):
    tables: Mapping[str, object]
    theta: str
    head: str = ""  # the same state, where the soil's curve has a simple inverse


# Each θ is level at the bottom, where cells drain at the K of their last centre.
_WAVE = "cos(pi*(1 - z/40)*0.9)"
_GARDNER = {"model": "gardner", "theta_r": 0.05, "theta_s": 0.45, "alpha": 0.04, "k_s": 12}
_STEADY = f"exp(-1.5 - 0.5*{_WAVE} + 0.5*cos(0.9*pi))"  # Se, with h = −37.5 cm at the top
_RISING = f"(0.55 - 0.15*{_WAVE} + t*(0.5 - 0.9*(1 - z/40)**2))"
_COLUMNS = {
    "steady": SetUp(
        {"soil": _GARDNER, "kernel": {"shape": "uniform", "power": 1, "horizon": 20}},
        f"0.05 + 0.4*{_STEADY}",
        f"log({_STEADY})/0.04",
    ),
    "changing": SetUp(
        {
            "soil": {"theta_r": 0.08, "theta_s": 0.43, "alpha": 0.03, "n": 2, "k_s": 25},
            "kernel": {"shape": "triangular", "power": 0, "horizon": 20},
        },
        f"0.08 + 0.35*{_RISING}",
        f"-sqrt({_RISING}**-2 - 1)/0.03",
    ),
    "layered": SetUp(
        {"layers": FOUR_LAYERS, "kernel": {"shape": "uniform", "power": 0, "horizon": 20}},
        f"where(z < 10, 0.3, where(z < 20, 0.21, where(z < 30, 0.18, 0.26))) - 0.02*{_WAVE}",
    ),
}
_EXACT = "as the solution"
_FREE = {"drainage": "free"}
_PROBLEMS: dict[str, tuple[str, Any, Any]] = {
    "flux over head": ("steady", {"flux": 3}, {"head": _EXACT}),
    "head over flux": ("steady", {"head": _EXACT}, {"flux": -2}),
    "θ over free drainage": ("steady", {"theta": _EXACT}, _FREE),
    "closed over θ": ("steady", None, {"theta": _EXACT}),
    "varying flux over θ": ("changing", {"flux": "3 + 4*sin(50*t)"}, {"theta": _EXACT}),
    "varying head over flux": ("changing", {"head": _EXACT}, {"flux": "1 + 30*t"}),
    "varying θ over head": ("changing", {"theta": _EXACT}, {"head": _EXACT}),
    "evaporation over free drainage": ("changing", {"flux": "-2*exp(-9*t)"}, _FREE),
    "rain that ponds": ("steady", {"flux": "9 + 40*t", "max_head": -37.5}, None),
    "rain that enters": ("steady", {"flux": "0.5 + 9*t", "max_head": -5}, {"flux": -1}),
    "layers, θ over free drainage": ("layered", {"theta": _EXACT}, _FREE),
    "layers, flux over θ": ("layered", {"flux": 2}, {"theta": _EXACT}),
}
_GRIDS: dict[str, Sequence[Mapping[str, object]]] = {
    "chebyshev": ({"degree": 12}, {"degree": 24}, {"degree": 48}),
    "elements": ({"tolerance": _FLOOR / 30},),
    "cells": ({"count": 20}, {"count": 40}, {"count": 80}),
}
_STEPS = {"forward-euler": 400, "backward-euler": 8}  # the first is set by stability beside a given head


def _closed_case(column: str) -> Case:
    return Case(
        units={"time": "d"},
        column={"depth": _DEPTH},
        initial={"theta": _COLUMNS[column].theta},
        time={"end": _END, "method": "adaptive"},
        output={"times": [_END / 2]},
        **_COLUMNS[column].tables,
    )


@cache
def _interior(column: str) -> tuple[manufactured.Manufactured, manufactured.Source]:
    solution = manufactured.Manufactured(_COLUMNS[column].theta)
    return solution, manufactured.tabulate(_closed_case(column), solution, _TABLES)


def _condition(column: str, table: Mapping[str, object] | None) -> Mapping[str, object] | None:
    formulas = {"theta": _COLUMNS[column].theta, "head": _COLUMNS[column].head}
    return table and {key: formulas[key] if value == _EXACT else value for key, value in table.items()}


@cache
def _case(problem: str) -> Case:
    column, top, bottom = _PROBLEMS[problem]
    return _closed_case(column).with_settings(
        {"top": _condition(column, top), "bottom": _condition(column, bottom)}
    )


@cache
def _tabulated_term(column: str, end: str, condition: tuple[tuple[str, object], ...]) -> manufactured.Source:
    case = _closed_case(column).with_settings({end: _condition(column, dict(condition) or None)})
    return tabulate_boundary(case, _interior(column)[0], end, _TABLES)


def _boundary_terms(problem: str) -> dict[str, manufactured.Source]:
    """What each end adds to ∂θ/∂t. The solution's head and its θ are one Dirichlet condition."""
    column, *conditions = _PROBLEMS[problem]
    terms = {}
    for end, condition in zip(("top", "bottom"), conditions, strict=True):
        same = {"theta": _EXACT} if condition == {"head": _EXACT} else condition or {}
        terms[end] = _tabulated_term(column, end, tuple(same.items()))
    return terms


@cache
def _source(problem: str) -> manufactured.Source:
    """∂θ/∂t − L, less the terms of both ends. The three series in time are added once for each grid."""
    _, interior = _interior(_PROBLEMS[problem][0])
    top, bottom = _boundary_terms(problem).values()

    def series(z: Array) -> Array:
        parts = [interior.series(z), -top.series(z), -bottom.series(z)]
        length = max(part.shape[1] for part in parts)
        return np.sum([np.pad(part, ((0, 0), (0, length - part.shape[1]))) for part in parts], axis=0)

    return replace(interior, series=series)


def _time_rule(method: str, until: float) -> tuple[Array, Array]:
    """How the method sums a flow: Euler's by rectangles, and adaptive steps to their tolerance."""
    if method == "adaptive":
        return gauss_rule(0, until, GAUSS_POINTS)
    step = _END / _STEPS[method]
    starts = step * np.arange(round(until / step))
    return starts + {"forward-euler": 0, "backward-euler": step}[method], np.full(starts.size, step)


@cache
def _exact(problem: str, method: str) -> Exact:
    column = _PROBLEMS[problem][0]
    case = _case(problem)
    terms = _boundary_terms(problem)
    solution, _ = _interior(column)
    z, dz = composite_rule(_QUARTERS, GAUSS_POINTS)

    def water(until: float) -> dict[str, float]:
        t, dt = _time_rule(method, until)
        top, bottom = (float(dt @ terms[end](z, t[:, None]) @ dz) for end in ("top", "bottom"))
        before, storage = (float(solution.theta(z, time) @ dz) for time in (0, until))
        surface = case.conditions.get("top")
        rains = surface and surface.flux and surface.max_head is not None and surface.flux(0, t)
        runoff = float(dt @ rains) - top if isinstance(rains, np.ndarray) else 0.0
        # L only moves water, so the source supplies whatever the ends do not.
        flows = {"top": top, "bottom": bottom, "source": storage - before - top - bottom, "runoff": runoff}
        return {"storage": storage, **flows}

    return Exact(solution.theta, lambda z, t: from_oracle.head(case, solution.theta(z, t), z), cache(water))


def measure(level: tuple[str, str, str]) -> list[Row]:
    problem, space, time = level
    source = _source(problem)
    steps = {"time.tolerance": _FLOOR / 30} if time == "adaptive" else {"time.step": _END / _STEPS[time]}
    case = _case(problem).with_settings({"time.method": time, **steps})
    rows: list[Row] = []
    for grid in _GRIDS[space]:
        run = solver.solve(case.with_settings({"space": {"method": space, **grid}}), source=source)
        order = {} if space == "elements" else {"order": 2}
        named = {"problem": problem, "method": f"{space}, {time}", "unknowns": run.unknowns}
        rows.append(named | exact_runs.errors(case, run, _exact(problem, time)) | order | {"floor": _FLOOR})
    return rows


def _takes(space: str, problem: str) -> bool:
    column, top, _ = _PROBLEMS[problem]
    if top and "max_head" in top:
        return space == "cells"
    return column != "layered" or space != "chebyshev"


BOUNDARY_CONDITIONS = Claim(
    id="boundary-conditions",
    part=Part.SOLVER,
    statement="Each boundary condition acts as documented at either end, and its water is counted rightly.",
    criterion="For manufactured solutions with constant and varying data, in one soil and in layers, the "
    f"errors in θ, in h and in every total end under {_FLOOR:g}, or on cells and on one polynomial fall at "
    f"order 2 or more over three grids, with each method in time. {SLACK_CRITERION}",
    levels=[
        (problem, space, time)
        for problem in _PROBLEMS
        for space in _GRIDS
        for time in TIME_STEPPERS
        if _takes(space, problem)
    ],
    measure=measure,
    judge=exact_runs.judge,
    plots=tuple(Plot("unknowns", (y,), by=("problem", "method"), slopes=(-2,)) for y in exact_runs.PLOTTED),
)
