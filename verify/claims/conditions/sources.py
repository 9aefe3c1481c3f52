"""A source given as a formula fills a column of Gardner soil, which stays at rest all the while.

With θ − θr = g(t)·exp(αz) the potential H is level, so L is 0, and S = g′(t)·exp(αz). Euler's methods keep
that shape and sum g′ by rectangles, so every method has an answer in closed form.
"""

import numpy as np

from .... import solver
from ....model import Case, parse_formula
from ...claim import Claim, Part, Plot, Row
from ..columns import TIME_STEPPERS
from . import exact_runs
from .exact_runs import SLACK_CRITERION, Exact

_DEPTH, _ALPHA, _THETA_R, _SPAN = 20, 0.05, 0.05, 0.4
_SOIL = {"model": "gardner", "theta_r": _THETA_R, "theta_s": _THETA_R + _SPAN, "alpha": _ALPHA, "k_s": 0.01}
_END, _STEP = 1, 0.05
_FLOOR = 1e-8  # the tolerance of adaptive steps. Euler's are exact, and polynomials resolve exp(αz)
_LAG = {"forward-euler": _STEP, "backward-euler": -_STEP, "adaptive": 0}  # rectangles sum 2t to t·(t − lag)
_GROWTH = {"steady source": (0.03, 0), "varying source": (0.05, -0.04)}  # g = 0.08 + a·t + b·t²
_DISTRIBUTED, _CENTRED = {"delta": 0.3}, {"shape": "triangular", "horizon": 5}
_ENDS = {
    "closed": (_CENTRED, None, None),
    "held": (_CENTRED, "head", "theta"),
    "θ and head pinned": (_DISTRIBUTED, "theta", "head"),
    "head and θ pinned": (_DISTRIBUTED, "head", "theta"),
}
_GRIDS = {
    "chebyshev": ({"degree": 16},),
    "elements": ({"tolerance": 1e-10},),
    "cells": ({"count": 5}, {"count": 10}, {"count": 20}),  # which start from the centres' values
}


def measure(level: tuple[str, str, str, str]) -> list[Row]:
    growth, ends, space, time = level
    (a, b), (kernel, top, bottom) = _GROWTH[growth], _ENDS[ends]
    g = f"(0.08 + {a}*t + {b}*t*(t - {_LAG[time]}))"
    state = {"theta": f"{_THETA_R} + {g}*exp({_ALPHA}*z)", "head": f"z + log({g}/{_SPAN})/{_ALPHA}"}
    steps = {"tolerance": _FLOOR / 100} if time == "adaptive" else {"step": _STEP}
    case = Case(
        column={"depth": _DEPTH},
        soil=_SOIL,
        kernel=kernel,
        initial={top or "theta": state[top or "theta"]},
        top=top and {top: state[top]},
        bottom=bottom and {bottom: state[bottom]},
        source={"rate": f"({a} + {2 * b}*t)*exp({_ALPHA}*z)" if b else f"{a}*exp({_ALPHA}*z)"},
        time={"end": _END, "method": time, **steps},
        output={"times": [_END / 2]},
    )

    def water(until: float) -> dict[str, float]:
        before, now = parse_formula(g)(0, [0, until]) * np.expm1(_ALPHA * _DEPTH) / _ALPHA
        return {"storage": _THETA_R * _DEPTH + now, "source": now - before}

    exact = Exact(parse_formula(state["theta"]), parse_formula(state["head"]), water)
    rows: list[Row] = []
    for grid in _GRIDS[space]:
        run = solver.solve(case.with_settings({"space": {"method": space, **grid}}))
        named = {"problem": f"{growth}, {ends}", "method": f"{space}, {time}", "unknowns": run.unknowns}
        order = {"order": 2} if space == "cells" else {}
        rows.append(named | exact_runs.errors(case, run, exact) | order | {"floor": _FLOOR})
    return rows


SOURCES = Claim(
    id="sources",
    part=Part.SOLVER,
    statement="A source and Dirichlet conditions given as formulas act at the right depths and times.",
    criterion=f"A column filled at rest has θ, h and every total within {_FLOOR:g} of their closed forms, "
    f"under each method. Only on cells may an error instead fall at order 2 or more. {SLACK_CRITERION}",
    levels=[
        (growth, ends, space, time)
        for growth, ends in zip(2 * tuple(_GROWTH), _ENDS, strict=True)
        for space in _GRIDS
        for time in TIME_STEPPERS
        if space != "cells" or _ENDS[ends][0] is _CENTRED
    ],
    measure=measure,
    revision=2,
    judge=exact_runs.judge,
    plots=(Plot("unknowns", exact_runs.PLOTTED[:1], by=("method",), bound="floor"),),
)
