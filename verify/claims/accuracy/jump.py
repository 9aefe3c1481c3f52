"""A step in Berino's initial water content, on elements and on one filtered polynomial."""

from collections.abc import Sequence

import numpy as np

from .... import solver
from ...claim import Claim, Finding, Part, Plot, Row, column, error_figure, fixed_figure, verdict
from ...references import from_oracle, piecewise_solver
from ...references.from_oracle import Array
from ..columns import closed_column
from ..figures import objections, range_of
from .tolerance_study import (
    REFERENCE_ERROR,
    TOLERANCES,
    count_figure,
    on_elements,
    sampled,
    spectral_convergence,
    unconverged_reference,
)

_DEPTH, _WET, _DRY = 11.25, 0.26, 0.15
_STEP = {"theta": f"where(z < {_DEPTH}, {_WET}, {_DRY})", "breaks": [_DEPTH]}
_FAR = 3  # cm: six spacings of the nodes at degree 100
_FILTERS = (None, 8, 4, 2)  # from none to the strongest
_AT_START, _AT_END, _WIDTH = "overshoot at the start", "overshoot at the end", "width of the step (cm)"


def _overshoot(theta: Array, expected: Array) -> Array:
    """How far each profile leaves the range of the true one."""
    return np.maximum(
        theta.max(axis=1) - expected.max(axis=1), expected.min(axis=1) - theta.min(axis=1)
    ).clip(0)


def measure(degrees: Sequence[int]) -> list[Row]:
    case = sampled(closed_column("berino", {"initial": _STEP}))
    expected, uncertainty = piecewise_solver.solution(case)
    rows: list[Row] = []
    for tolerance in TOLERANCES:
        run = on_elements(case, tolerance)
        first, last = _overshoot(run.theta, expected)
        rows.append({
            "method": "elements",
            "tolerance": tolerance,
            "unknowns": run.unknowns,
            "error": from_oracle.distance(run.theta, expected),
            _AT_START: first,
            _AT_END: last,
            REFERENCE_ERROR: uncertainty,
        })  # fmt: skip
    smooth = sampled(closed_column("berino"))
    smooth_expected = piecewise_solver.solution(smooth)[0]
    for degree in degrees:
        for order in _FILTERS:
            settings = {"space.degree": degree, "space.filter": order}
            run = solver.solve(case.with_settings(settings))
            smooth_run = solver.solve(smooth.with_settings(settings))
            error = abs(run.theta - expected)
            far = abs(run.depths - _DEPTH) > _FAR
            first, last = _overshoot(run.theta, expected)
            rows.append({
                "method": _label(order),
                "degree": degree,
                "error": error.max(),
                _AT_START: first,
                _AT_END: last,
                f"error over {_FAR} cm away, at the start": error[0, far].max(),
                f"error over {_FAR} cm away, at the end": error[-1, far].max(),
                _WIDTH: (_WET - _DRY) / abs(np.diff(run.theta[0]) / np.diff(run.depths)).max(),
                "error without a jump": from_oracle.distance(smooth_run.theta, smooth_expected),
            })  # fmt: skip
    return rows


def _label(order: int | None) -> str:
    return f"filter {order}" if order else "no filter"


def judge(rows: Sequence[Row]) -> Finding:
    if undecided := unconverged_reference(rows):
        return undecided
    elements = [row for row in rows if row["method"] == "elements"]
    finest = elements[-1]
    study = spectral_convergence(elements)
    at_start = max(column(elements, _AT_START))
    overshoot = max(at_start, finest[_AT_END])
    conditions = [
        study.holds,
        all(row["error"] <= row["tolerance"] for row in elements),  # which bounds any later overshoot
        at_start <= piecewise_solver.ROUND_OFF,
    ]
    figures = {
        "finest error": error_figure(finest["error"], finest["tolerance"]),
        "unknowns": count_figure(finest["unknowns"]),
        "overshoot": error_figure(overshoot, piecewise_solver.ROUND_OFF),
    }
    filters_act = []
    for degree in column(rows, "degree", method=_label(None)):
        weak_to_strong = [row for row in rows if row.get("degree") == degree]
        for heading in (_AT_START, _AT_END):
            filters_act.append(bool((np.diff(column(weak_to_strong, heading)) < 0).all()))
        filters_act.append(bool((np.diff(column(weak_to_strong, _WIDTH)) > 0).all()))
    for row in rows[len(elements) :][: len(_FILTERS)]:  # the lowest degree
        for name, heading in (("first overshoot", _AT_START), ("width", _WIDTH)):  # as baselines name them
            figures[f"{row['method']}: {name}"] = fixed_figure(row[heading], piecewise_solver.ROUND_OFF)
    remarks = [
        *objections({"Elements": study}),
        "The overshoot quoted covers every run on elements at the start, and the finest at the end. "
        f"Over all tolerances, the largest at the end is {max(column(elements, _AT_END)):.0e}.",
        "In the plot of the filters, each line joins the degrees. The highest has the narrowest step.",
    ]
    return Finding(
        verdict(*conditions, *filters_act),
        f"With {range_of(column(elements, 'unknowns'))} unknowns, the error of elements against a separate "
        f"solver ends at {finest['error']:.0e}, with an overshoot of {overshoot:.0e}; stronger filters "
        f"{'always' if all(filters_act) else 'do not always'} give less overshoot and a wider step.",
        figures,
        tuple(remarks),
    )


JUMP = Claim(
    id="jump",
    part=Part.SOLVER,
    statement="On elements a jump converges exponentially with no overshoot. On one polynomial, a "
    "filter damps the Gibbs oscillations.",
    criterion="Elements meet each tolerance, converge faster than any power of the unknowns, and show the "
    "step with no overshoot beyond round-off. On one polynomial, each stronger filter leaves less "
    "overshoot and a wider step.",
    levels=[(100, 200)],
    full_levels=[(50, 100, 200, 400)],  # beyond it, the Gibbs oscillations are finer than the output depths
    measure=measure,
    judge=judge,
    plots=(
        Plot("unknowns", ("error",), by=("method",), scale="semilogy", bound="tolerance"),
        Plot(_WIDTH, (_AT_START, _AT_END), by=("method",), scale="semilogx", quantity="overshoot of θ"),
    ),
)
