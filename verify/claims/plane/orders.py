"""Manufactured solutions in a plane."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from .... import oracle, solver
from ....model import Case, parse_formula
from ...claim import Claim, Finding, Part, Plot, Row, column, error_figure, verdict
from ...judge import judge_order
from ...references.plane.quadrature import ManufacturedSource
from ..figures import objections, observed_orders, order_figures, range_of
from .planes import berino, cells

_END = 4
_TABLES = {"column.depth": 9, "column.width": 6, "kernel": {"horizon": 3, "power": 0}}
# Euler's methods follow the first exactly in time.
_LINEAR = "0.2 + 0.02*(1 + t/8)*cos(pi*x/6)*cos(z/3) + z/1000"
_CURVED = "0.2 + 0.02*cos(t/4)*cos(pi*x/6)*cos(z/3) + z/1000"
_TIMES = {_LINEAR: 6, _CURVED: 10}  # the points in time that resolve each source
_FINE, _SHORT = {"degree": 20, "across": 20}, {"method": "forward-euler", "step": 0.1}
_SPECTRAL = 1e-9  # the source is good to 1e-11, and adaptive steps are asked for 1e-10


def _euler(steps: int) -> dict[str, Any]:
    return {"method": "forward-euler", "step": _END / steps}


# The solution, the order that is due, and the tables at each size.
_STUDIES: dict[str, tuple[str, int | None, dict[int, tuple[dict[str, Any], dict[str, Any]]]]] = {
    "cosines": (_LINEAR, None, {n: ({"degree": n, "across": n}, _SHORT) for n in (5, 10, 20)}),
    "adaptive steps": (_CURVED, None, {20: (_FINE, {"method": "adaptive", "tolerance": 1e-10})}),
    "forward Euler": (_CURVED, 1, {n: (_FINE, _euler(n)) for n in (40, 80, 160)}),
    "cells": (_LINEAR, 2, {n: (cells(n), {"method": "backward-euler", "step": 1}) for n in (9, 18, 36)}),
}


def _case(theta: str) -> Case:
    return berino(**_TABLES, initial={"theta": theta}, time={"end": _END, "step": 1})


@cache
def _source(text: str) -> tuple[ManufacturedSource, float]:
    """The source, and how far θ could move in a run by its difference from the oracle's at one point."""
    theta = parse_formula(text)
    source = ManufacturedSource(_case(text), theta, cosines=12, times=_TIMES[text])
    (flow,) = oracle.operator(_case(text), [1], x=[2], state=text, time=3, digits=9)
    rate = (8 * np.diff(theta(1, [2.99, 3.01], 2)) - np.diff(theta(1, [2.98, 3.02], 2)))[0] / 0.12
    return source, _END * abs(float(source(2, 1, 3)) - rate + float(flow))


def measure(name: str) -> list[Row]:
    text, _, tables = _STUDIES[name]
    theta = parse_formula(text)
    case = _case(text)
    source, source_error = _source(text)
    rows = []
    for size, (space, time) in tables.items():
        run = solver.solve(case.with_settings({"space": space, "time": time | {"end": _END}}), source=source)
        assert run.x is not None
        error = np.abs(run.theta[-1] - theta(run.depths, _END, run.x[:, None]))
        norm = error.mean() if name == "cells" else error.max()
        rows.append({"study": name, "size": size, "error": norm, "source's error": source_error})
    return rows


def judge(rows: Sequence[Row]) -> Finding:
    studies = {}
    finest = 0.0
    findings = []
    for name in dict.fromkeys(column(rows, "study")):
        sizes = column(rows, "size", study=name)
        errors = column(rows, "error", study=name)
        if order := _STUDIES[name][1]:
            studies[name] = judge_order(sizes, errors, order, floor=_SPECTRAL, sharp=True)
            findings.append(f"{observed_orders([studies[name]])} with {name} (n = {range_of(sizes)})")
        else:
            finest = max(finest, errors[-1])
    findings.append(f"a size of {finest:.0e} on 20 × 21 spectral nodes")
    source_error = max(column(rows, "source's error"))
    source_is_right = source_error <= _SPECTRAL / 10
    remarks = objections(studies)
    if not source_is_right:
        remarks += (f"The source is {source_error:.0e} from the oracle's. Refine its quadrature.",)
    return Finding(
        verdict(finest <= _SPECTRAL, *(study.holds for study in studies.values()), source_is_right or None),
        f"Against manufactured solutions, the error has {'; '.join(findings)}.",
        order_figures(studies) | {"spectral error": error_figure(finest, _SPECTRAL / 2)},
        remarks,
    )


PLANE_ORDERS = Claim(
    id="plane-orders",
    part=Part.PLANE,
    statement="In a plane, cosines converge spectrally, cells at order 2 and forward Euler at order 1.",
    criterion="On manufactured solutions the errors of cells and of forward Euler fall at these orders, "
    f"neither lower nor higher. On 20 × 21 spectral nodes the error is under {_SPECTRAL:g}, with adaptive "
    "steps too. The source must agree with the oracle's.",
    levels=list(_STUDIES),
    measure=measure,
    judge=judge,
    plots=(Plot("size", ("error",), by=("study",)),),
)
