"""The order in space on the two examples, in three norms and with both kinds of end."""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import Chebyshev

from .... import solver
from ....model import load_case
from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, error_figure, order_figure, verdict
from ...orders import observed_order
from .converged_profile import converged_profile
from .decay import order_text, reaches_order
from .piecewise import maximum_norm, sobolev_norm, values_at

EXAMPLES = ("sand", "berino")
_ENDS = {"pinned": {}, "closed": {"top": None, "bottom": None}}
_NORMS = ("L²_w", "maximum", "interior nodes")
_ROUND_OFF = 1e-12  # ten times the worst rounding of θ over a thousand steps
_MARGIN = 100  # a reference that is off by 1% of an error moves an order by under 0.02


def measure(level: tuple[str, Sequence[int]]) -> list[Row]:
    """All degrees of one example together, since they share the reference."""
    name, degrees = level
    case = load_case(name)
    reference = converged_profile(case, generations=6, degree=16)
    coarser, x = converged_profile(case, generations=4, degree=12), solver.chebyshev.nodes(2048)
    uncertainty = np.abs(values_at(reference, x) - values_at(coarser, x)).max()
    rows: list[Row] = []
    for ends, settings in _ENDS.items():
        for degree in degrees:
            theta = solver.solve(case.with_settings({"space.degree": degree, **settings})).theta[-1]
            polynomial = Chebyshev(solver.chebyshev.to_coefficients(theta))
            at_nodes = theta - values_at(reference, solver.chebyshev.nodes(degree))
            rows.append(
                {
                    "example": name,
                    "ends": ends,
                    "N": degree,
                    "L²_w": sobolev_norm(reference, 0, minus=polynomial),
                    "maximum": maximum_norm(reference, minus=polynomial),
                    "interior nodes": np.abs(at_nodes[1:-1]).max(),
                    "reference's error": uncertainty,
                }
            )
    return rows


def judge(rows: Sequence[Row]) -> Finding:
    floor = max(_ROUND_OFF, _MARGIN * max(column(rows, "reference's error")))
    runs = [(name, ends) for ends in _ENDS for name in EXAMPLES]
    errors = {
        (name, ends, norm): [column(rows, heading, example=name, ends=ends) for heading in ("N", norm)]
        for name, ends in runs
        for norm in _NORMS
    }
    orders = {key: observed_order(degrees, error, floor) for key, (degrees, error) in errors.items()}

    conditions, figures, remarks = [], {}, []
    for name, ends in runs:
        degrees, error = errors[name, ends, "L²_w"]
        # An error as small as the reference's own says nothing of the order.
        conditions.append(reaches_order(degrees, error, floor, order=2) if error[-1] > floor else None)
        figures[f"{name}, {ends}: L²_w error"] = error_figure(error[-1], _ROUND_OFF)
        if (order := orders[name, ends, "L²_w"]) is not None:
            figures[f"{name}, {ends}: L²_w order"] = order_figure(order)
        listed = ", ".join(f"{norm} {order_text(orders[name, ends, norm])}" for norm in _NORMS)
        remarks.append(f"Orders for {name} with {ends} ends: {listed}.")
    summaries = (
        f"{', '.join(order_text(orders[name, ends, 'L²_w'], 1) for name in EXAMPLES)} {ends}"
        for ends in _ENDS
    )
    remarks.append("The paper's introduction cites this order from earlier experiments, and names no norm.")
    return Finding(verdict(*conditions), f"L²_w orders {'; '.join(summaries)}", figures, tuple(remarks))


CLAIM = Claim(
    id="space-order",
    part=Part.PAPER,
    statement="The method has order 2 in space on the two examples.",
    criterion="The final polynomial's L²_w distance from a converged reference falls at an order of "
    "1.9 or more, on both examples, with pinned and with closed ends.",
    recorded=Verdict.REFUTED,
    levels=tuple((name, (32, 64, 128, 256, 512)) for name in EXAMPLES),
    full_levels=tuple((name, (32, 64, 128, 256, 512, 1024, 2048)) for name in EXAMPLES),
    measure=measure,
    judge=judge,
    plots=(
        Plot("N", ("L²_w",), by=("example", "ends"), slopes=(-0.5, -1.5, -2)),
        Plot("N", ("maximum",), by=("example", "ends"), slopes=(-1,)),
        Plot("N", ("interior nodes",), by=("example", "ends"), slopes=(-2,)),
    ),
)
