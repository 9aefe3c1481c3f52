"""A step in Berino's initial water content, on elements and on one filtered polynomial."""

from collections.abc import Sequence

import numpy as np

from .... import solver
from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, error_figure, fixed_figure, verdict
from . import reference, witness
from .columns import closed_column
from .ladder import STEEPER, TOLERANCES, WITNESS_ERROR, count_figure, doubt, on_elements, sampled, steepening
from .reference import Array

_DEPTH, _WET, _DRY = 11.25, 0.26, 0.15
_STEP = {"theta": f"where(z < {_DEPTH}, {_WET}, {_DRY})", "breaks": [_DEPTH]}
_FAR = 3  # cm: six spacings of the nodes at degree 100
_FILTERS = (None, 8, 4, 2)  # from none to the strongest


def _overshoot(theta: Array, expected: Array) -> Array:
    """How far each profile leaves the range of the true one."""
    return np.maximum(
        theta.max(axis=1) - expected.max(axis=1), expected.min(axis=1) - theta.min(axis=1)
    ).clip(0)


def measure(degrees: Sequence[int]) -> list[Row]:
    case = sampled(closed_column("berino", {"initial": _STEP}))
    expected, uncertainty = witness.solution(case)
    rows: list[Row] = []
    for tolerance in TOLERANCES:
        run = on_elements(case, tolerance)
        first, last = _overshoot(run.theta, expected)
        rows.append({
            "method": "elements",
            "tolerance": tolerance,
            "unknowns": run.unknowns,
            "error": reference.distance(run.theta, expected),
            "first overshoot": first,
            "last overshoot": last,
            WITNESS_ERROR: uncertainty,
        })  # fmt: skip
    smooth = sampled(closed_column("berino"))
    smooth_expected = witness.solution(smooth)[0]
    for degree in degrees:
        for order in _FILTERS:
            settings = {"space.degree": degree, "space.filter": order}
            run, calm = (solver.solve(each.with_settings(settings)) for each in (case, smooth))
            error, far = abs(run.theta - expected), abs(run.depths - _DEPTH) > _FAR
            first, last = _overshoot(run.theta, expected)
            rows.append({
                "method": _label(order),
                "unknowns": run.unknowns,
                "error": error.max(),
                "first overshoot": first,
                "last overshoot": last,
                "first far error": error[0, far].max(),
                "last far error": error[-1, far].max(),
                "width": (_WET - _DRY) / abs(np.diff(run.theta[0]) / np.diff(run.depths)).max(),  # in cm
                "error without a jump": reference.distance(calm.theta, smooth_expected),
            })  # fmt: skip
    return rows


def _label(order: int | None) -> str:
    return f"filter {order}" if order else "no filter"


def judge(rows: Sequence[Row]) -> Finding:
    if undecided := doubt(rows):
        return undecided
    elements = [row for row in rows if row["method"] == "elements"]
    finest, growth = elements[-1], steepening(elements)
    overshoot = max(column(elements, "first overshoot"))
    conditions = [
        None if growth is None else growth >= STEEPER,
        all(row["error"] <= row["tolerance"] for row in elements),  # which bounds any later overshoot
        overshoot <= witness.ROUND_OFF,
    ]
    figures = {
        "finest error": error_figure(finest["error"], finest["tolerance"]),
        "unknowns": count_figure(finest["unknowns"]),
        "overshoot": error_figure(overshoot, witness.ROUND_OFF),
    }
    for size in column(rows, "unknowns", method=_label(None)):
        weak_to_strong = [row for row in rows if "width" in row and row["unknowns"] == size]
        for heading in ("first overshoot", "last overshoot"):
            conditions.append(bool((np.diff(column(weak_to_strong, heading)) < 0).all()))
        conditions.append(bool((np.diff(column(weak_to_strong, "width")) > 0).all()))
    for row in rows[len(elements) :][: len(_FILTERS)]:  # the lowest degree
        for heading in ("first overshoot", "width"):
            figures[f"{row['method']}: {heading}"] = fixed_figure(row[heading], witness.ROUND_OFF)
    return Finding(
        verdict(*conditions),
        f"{finest['error']:.0e} with {finest['unknowns']} unknowns; overshoot {overshoot:.0e}",
        figures,
        () if growth is None else (f"The order of elements grows {growth:.1f}-fold.",),
    )


JUMP = Claim(
    id="jump",
    part=Part.SOLVER,
    statement="On elements a jump converges exponentially with no overshoot. A filter calms one polynomial.",
    criterion=f"Elements meet each tolerance, at an order that grows at least {STEEPER}-fold, and show the "
    "step with no overshoot beyond round-off. On one polynomial, each stronger filter leaves less "
    "overshoot and a wider step.",
    recorded=Verdict.SUPPORTED,
    levels=[(100, 200)],
    full_levels=[(50, 100, 200, 400)],  # beyond it, the ringing is finer than the output depths
    measure=measure,
    judge=judge,
    plots=(Plot("unknowns", ("error",), by=("method",), scale="semilogy"),),
)
