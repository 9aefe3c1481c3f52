"""Wetting fronts and steady flows of the classical equation, which need no source, on cells."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.polynomial.chebyshev import cheb2poly

from .... import solver
from ....manufactured.waves import Wave, steady_flow, wetting_front
from ....model import Case
from ...claim import Claim, Part, Plot, Row
from ...references.from_oracle import Array
from ...references.gauss import composite_rule, gauss_rule
from ..columns import FOUR_LAYERS, TIME_STEPPERS
from . import exact_runs
from .exact_runs import GAUSS_POINTS, SLACK_CRITERION, Exact

_DEPTH, _END = 40, 0.5  # cm and days
_COUNTS = (20, 40, 80)
_FLOOR = 1e-7  # ten times the tolerance of each adaptive step
_DIFFUSIVITY = 2000  # cm²/d, above any K/(dθ/dh) of the unsaturated problems. Steps of dz²/2D keep order 2
_DEGREE = 20  # of an end's data in time, which it meets to under 1e-9
_RAIN = 40  # cm/d, more than any of these columns takes


class Problem(NamedTuple):
    soil: Mapping[str, object]
    wave: Callable[[Case], Wave]
    top: str  # the key that gives the wave's value there
    bottom: str


_LOAM, _LAYERS = {"soil": {"name": "loam"}}, {"layers": FOUR_LAYERS}
_FRONT = partial(wetting_front, wet=-20, dry=-70, depth=25)
_INFILTRATION = partial(steady_flow, flux=1.5, bottom_head=-35)
_PROBLEMS = {
    "front, head over flux": Problem(_LOAM, _FRONT, "head", "flux"),
    "front, flux over θ": Problem(_LOAM, _FRONT, "flux", "theta"),
    "front, θ over head": Problem(_LOAM, _FRONT, "theta", "head"),
    "infiltration, head over flux": Problem(_LOAM, _INFILTRATION, "head", "flux"),
    "evaporation, flux over head": Problem(
        _LOAM, partial(steady_flow, flux=-0.1, bottom_head=-20), "flux", "head"
    ),
    "rain held at a suction": Problem(_LOAM, _INFILTRATION, "max_head", "theta"),
    "rain ponded on saturated soil": Problem(
        _LOAM, partial(steady_flow, flux=28, bottom_head=1), "max_head", "head"
    ),
    "infiltration through layers": Problem(_LAYERS, _INFILTRATION, "flux", "head"),
}


def _formula(values: Callable[[Array], Array]) -> str:
    """A smooth function of time as a polynomial, in Horner's form."""
    powers = cheb2poly(Chebyshev.interpolate(values, _DEGREE, [0, _END]).coef)
    return f" + (2*t/{_END} - 1)*(".join(map(repr, powers.tolist())) + ")" * _DEGREE


def _condition(wave: Wave, key: str, z: float) -> dict[str, object]:
    inwards = 1 if z == 0 else -1
    if key == "max_head":
        return {"flux": _RAIN, "max_head": float(wave.head(z))}
    values = {"head": wave.head, "theta": wave.theta, "flux": lambda z, t: inwards * wave.flux(z, t)}[key]
    return {key: _formula(partial(values, z)) if wave.speed else float(values(z, 0.0))}


@cache
def _problem(name: str) -> tuple[Case, Exact]:
    problem = _PROBLEMS[name]
    case = Case(
        units={"time": "d"},
        column={"depth": _DEPTH},
        kernel={"horizon": 0},
        initial={"head": -100},  # replaced by the wave
        space={"method": "cells"},
        time={"end": _END, "method": "adaptive"},
        output={"times": [_END / 2]},
        **problem.soil,
    )
    wave = problem.wave(case)
    ends = {"top": _condition(wave, problem.top, 0), "bottom": _condition(wave, problem.bottom, _DEPTH)}
    if wave.head(0) > 0:  # θ cannot tell the pressure, which is linear in saturated soil
        ends["initial"] = {"head": f"{wave.head(0)} + z*{(wave.head(_DEPTH) - wave.head(0)) / _DEPTH}"}
    z, dz = composite_rule(np.linspace(0, _DEPTH, 5), GAUSS_POINTS)

    @cache
    def water(until: float) -> dict[str, float]:
        t, dt = gauss_rule(0, until, GAUSS_POINTS)
        top, bottom = float(dt @ wave.flux(0, t)), -float(dt @ wave.flux(_DEPTH, t))
        runoff = _RAIN * until - top if problem.top == "max_head" else 0.0
        return {"storage": float(dz @ wave.theta(z, until)), "top": top, "bottom": bottom, "runoff": runoff}

    # Every method in time asks for the same points.
    theta, head = (np.vectorize(cache(each), otypes=[float]) for each in (wave.theta, wave.head))
    return case.with_settings(ends), Exact(theta, head, water)


def _is_saturated(name: str) -> bool:
    return "saturated" in name


def measure(level: tuple[str, str]) -> list[Row]:
    name, method = level
    case, exact = _problem(name)
    initial = None if _is_saturated(name) else lambda z: exact.theta(z, np.zeros(1))
    rows: list[Row] = []
    for count in _COUNTS:
        step = (_DEPTH / count) ** 2 / (2 * _DIFFUSIVITY) * (10 if method == "backward-euler" else 1)
        steps = {"time.tolerance": _FLOOR / 10} if method == "adaptive" else {"time.step": step}
        run = solver.solve(
            case.with_settings({"space.count": count, "time.method": method, **steps}), initial=initial
        )
        named = {"problem": name, "method": method, "unknowns": run.unknowns}
        # The mean of two soils' K across an interface has order 1.
        rows.append(
            named | exact_runs.errors(case, run, exact) | {"order": 1 if case.layers else 2, "floor": _FLOOR}
        )
    return rows


EXACT_FLOWS = Claim(
    id="exact-flows",
    part=Part.SOLVER,
    statement="At horizon 0, cells converge to exact wetting fronts and steady flows, ponded ones too.",
    criterion=f"With each method in time, the errors in θ, in h and in every total end under {_FLOOR:g}, or "
    f"fall over three grids at order 2 or more, and through layers at order 1 or more. {SLACK_CRITERION}",
    levels=[
        (name, method)
        for name in _PROBLEMS
        for method in TIME_STEPPERS
        if not (_is_saturated(name) and method == "forward-euler")
    ],
    measure=measure,
    judge=exact_runs.judge,
    plots=tuple(
        Plot("unknowns", (y,), by=("problem", "method"), slopes=(-1, -2)) for y in exact_runs.PLOTTED
    ),
)
