"""The classical equation on cells against Srivastava and Yeh's exact solution."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from .... import solver
from ...claim import Claim, Finding, Part, Plot, Row, column
from ...judge import judge_order
from ...references.from_oracle import distance
from ..figures import (
    observed_orders,
    order_finding,
    range_of,
    stepped_error_figure,
)
from .rain import NAMES, READING, SPAN, exact_theta, largest_error, rain_case

SHIPPED = "as shipped"
_BOUNDS = {
    1: SPAN * 0.05**2,  # order 2 in α·dz, with the constant 1
    2: 0.012,  # a regression bound: a fifth above what was measured
}
_KINDS = {1: "(θs − θr)(α·dz)²", 2: "a regression bound, set after measuring"}
_ORDERS = {1: 2, 2: 1}  # the mean of two soils' K across an interface has order 1
_TIGHT = 1e-10  # the steps' error is then some 3e-8, and the cells' over 1e-6
_SHOWN_TIMES = (1, 5)
_SHOWN_DEPTHS = 20
_CURVES = tuple(f"{name} at {time} h" for name in ("θ", "exact θ") for time in _SHOWN_TIMES)


def _as_shipped(layers: int) -> list[Row]:
    case = rain_case(layers, {})
    faces_and_centres = np.linspace(0, float(case.column.depth), 2 * case.space.count + 1).round(12)
    run = solver.solve(case.with_settings({"output.depths": faces_and_centres.tolist()}))
    exact = exact_theta(layers, run)
    shown = np.isin(run.times, _SHOWN_TIMES)
    curves = dict(zip(_CURVES, [*run.theta[shown], *exact[shown]], strict=True))
    profiles = [
        {"depth (cm)": run.depths[i]} | {name: theta[i] for name, theta in curves.items()}
        for i in range(0, run.depths.size, run.depths.size // _SHOWN_DEPTHS)
    ]
    return [{"steps": SHIPPED, "cells": run.unknowns, "error": distance(run.theta, exact)}, *profiles]


def measure(layers: int, level: int | str) -> list[Row]:
    if level == SHIPPED:
        return _as_shipped(layers)
    error = largest_error(layers, {"space.count": level, "time.tolerance": _TIGHT})
    return [{"steps": "tight", "cells": level, "error": error}]


def judge(layers: int, rows: Sequence[Row]) -> Finding:
    (error,) = column(rows, "error", steps=SHIPPED)
    counts = column(rows, "cells", steps="tight")
    study = judge_order(counts, column(rows, "error", steps="tight"), _ORDERS[layers], sharp=True)
    return order_finding(
        {"cells": study},
        f"The largest error against Srivastava and Yeh's exact θ is {error:.2g} in the shipped case, and has "
        f"{observed_orders([study])} on {range_of(counts)} cells.",
        error <= _BOUNDS[layers],
        figures={"error as shipped": stepped_error_figure(error)},
    )


def _claim(layers: int, soil: str, counts: Sequence[int]) -> Claim:
    return Claim(
        id=NAMES[layers],
        part=Part.PUBLISHED,
        statement=f"At horizon 0, cells reproduce Srivastava and Yeh's solution for rain on {soil}.",
        criterion=f"The shipped case, with 200 cells, has θ within {_BOUNDS[layers]:.2g} at every centre, "
        f"face and output time. That is {_KINDS[layers]}. "
        f"With a time tolerance of {_TIGHT:g}, the error falls at order {_ORDERS[layers]} in the cells, "
        "neither lower nor higher.",
        readings=(READING,),
        levels=[SHIPPED, *counts[:3]],
        full_levels=[SHIPPED, *counts],
        measure=partial(measure, layers),
        judge=partial(judge, layers),
        plots=(
            Plot("depth (cm)", _CURVES, scale="linear", quantity="water content θ"),
            Plot("cells", ("error",), by=("steps",), slopes=(-_ORDERS[layers],)),
        ),
    )


SRIVASTAVA_YEH = _claim(1, "one layer", (100, 200, 400, 800))
SRIVASTAVA_YEH_LAYERS = _claim(2, "two layers", (400, 800, 1600, 3200, 6400))
