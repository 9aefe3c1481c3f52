"""How fast the nonlocal solution tends to Srivastava and Yeh's as the horizon shrinks."""

from collections.abc import Sequence
from typing import NamedTuple

from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, error_figure, verdict
from ...orders import observed_order
from ..figures import order_figures, span_of
from .kernels import KERNELS, kernel_name
from .rain import TWO_TIMES, largest_error


class Study(NamedTuple):
    name: str
    least_order: float
    horizons: tuple[float, ...]
    cells_per_horizon: int
    tolerance: float


STUDIES = {
    1: Study("one layer", 1.9, (0.8, 0.4, 0.2, 0.1), 8, 1e-10),
    2: Study("two layers", 0.9, (0.2, 0.1, 0.05), 16, 1e-5),
}
# In one layer, these kernels hold so much of their weight near ξ = 0 that they need more cells.
_FINER = {(1, "uniform", 2): 2, (1, "triangular", 1): 2, (1, "triangular", 2): 3}
# At a fixed number of cells per horizon, the cells' own error has the order under test, so a fit cannot
# tell the two apart. Kept to this share of each error, it moves an order by at most 0.04.
_OWN_SHARE = 0.03
_SHARES = ("cells' share", "steps' share")


def measure(level: tuple[int, str, int, float]) -> list[Row]:
    layers, shape, power, horizon = level
    study = STUDIES[layers]
    count = round(10 * layers * study.cells_per_horizon * _FINER.get((layers, shape, power), 1) / horizon)

    def error_with(count: int, tolerance: float) -> float:
        kernel = {"shape": shape, "power": power, "horizon": horizon}
        settings = {"kernel": kernel, "space.count": count, "time.tolerance": tolerance}
        return largest_error(layers, TWO_TIMES | settings)

    error = error_with(count, study.tolerance)
    # At any order from 1 up, a coarser run differs by at least the finer one's own error.
    coarser = error_with(count // 2, study.tolerance), error_with(count, 10 * study.tolerance)
    shares = {name: abs(other / error - 1) for name, other in zip(_SHARES, coarser, strict=True)}
    named = {"soil": study.name, "kernel": kernel_name(shape, power)}
    return [named | {"horizon": horizon, "cells": count, "error": error} | shares]


def judge(rows: Sequence[Row]) -> Finding:
    if (own := max(sum(row[name] for name in _SHARES) for row in rows)) > _OWN_SHARE:
        return Finding(Verdict.INCONCLUSIVE, f"cells and steps make {own:.0%} of an error")
    conditions, evidence, figures = [], [], {}
    for study in STUDIES.values():
        orders = {}
        for kernel in dict.fromkeys(column(rows, "kernel", soil=study.name)):
            where, name = {"soil": study.name, "kernel": kernel}, f"{study.name}, {kernel}"
            errors = column(rows, "error", **where)
            orders[name] = observed_order([1 / each for each in column(rows, "horizon", **where)], errors, 0)
            figures[f"{name}: last error"] = error_figure(errors[-1], 0)  # the steps' share is under its 5%
        conditions += [None if order is None else order >= study.least_order for order in orders.values()]
        evidence += [f"{span_of(orders)} in {study.name}"] if orders else []
        figures |= order_figures(orders)
    return Finding(verdict(*conditions), f"order {', '.join(evidence)}", figures)


def _levels(kernels: Sequence[tuple[str, int]]) -> list[tuple[int, str, int, float]]:
    return [
        (layers, *kernel, horizon)
        for layers, study in STUDIES.items()
        for kernel in kernels
        for horizon in study.horizons
    ]


HORIZON_ORDER = Claim(
    id="horizon-order",
    part=Part.PUBLISHED,
    statement="As the horizon shrinks, the solution tends to Srivastava and Yeh's: at order 2 in one layer, "
    "and at order 1 in two.",
    criterion="The largest error in θ at 1 and 5 hours has order at least 1.9 in one layer, and 0.9 in two. "
    f"Half the cells and ten times the steps' tolerance may together change each error by {_OWN_SHARE:.0%}.",
    recorded=Verdict.SUPPORTED,
    levels=_levels([("uniform", 1)]),
    full_levels=_levels(KERNELS),
    measure=measure,
    judge=judge,
    plots=(Plot("horizon", ("error",), by=("soil", "kernel"), slopes=(1, 2)),),
)
