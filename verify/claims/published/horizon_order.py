"""How fast the nonlocal solution tends to Srivastava and Yeh's as the horizon shrinks."""

from collections.abc import Sequence
from typing import NamedTuple

from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, error_figure
from ..figures import observed_orders, order_finding, order_studies, range_of
from .kernels import KERNELS, kernel_name
from .rain import READING, TWO_TIMES, largest_error


class Study(NamedTuple):
    name: str
    order: int
    horizons: tuple[float, ...]
    cells_per_horizon: int
    tolerance: float


STUDIES = {
    1: Study("one layer", 2, (0.8, 0.4, 0.2, 0.1), 8, 1e-10),
    2: Study("two layers", 1, (0.2, 0.1, 0.05), 16, 1e-5),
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
    if (share := max(sum(row[name] for name in _SHARES) for row in rows)) > _OWN_SHARE:
        return Finding(
            Verdict.INCONCLUSIVE,
            f"The cells and steps make up to {share:.0%} of an error, which hides the horizon's part; "
            "refine them.",
        )
    judged = {}
    findings = []
    figures = {}
    for study in STUDIES.values():
        own = [{**row, "name": f"{study.name}, {row['kernel']}"} for row in rows if row["soil"] == study.name]
        of_soil = order_studies(own, "name", "horizon", study.order, spacings=True)
        for name in of_soil:  # the steps' share is under the 5% by which an error may move
            figures[f"{name}: last error"] = error_figure(column(own, "error", name=name)[-1], 0)
        if of_soil:
            span = range_of(column(rows, "horizon", soil=study.name))
            findings.append(f"{observed_orders(of_soil.values())} in {study.name} (horizons of {span} cm)")
        judged |= of_soil
    evidence = f"The largest difference from Srivastava and Yeh's classical θ has {' and '.join(findings)}."
    return order_finding(judged, evidence, figures=figures)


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
    criterion="The largest error in θ at 1 and 5 hours falls at these orders or faster. "
    f"Half the cells and ten times the steps' tolerance may together change each error by {_OWN_SHARE:.0%}.",
    readings=(READING,),
    levels=_levels([("uniform", 1)]),
    full_levels=_levels(KERNELS),
    measure=measure,
    judge=judge,
    plots=(Plot("horizon", ("error",), by=("soil", "kernel"), slopes=(1, 2)),),
)
