"""The water totals that the solver reports, and its mass balance error.

The integral of L vanishes, but its quadrature on the nodes does not: L has a kink at mid-column, which lowers
the rule to order 2. So the stated accuracy of one polynomial is N⁻².
"""

from collections.abc import Sequence

import numpy as np

from .... import solver
from ....model import Case
from ...claim import (
    Claim,
    Figure,
    Finding,
    Part,
    Plot,
    Row,
    column,
    error_figure,
    order_figure,
    verdict,
)
from ...judge import judge_order
from ...references import from_oracle
from ..columns import closed_column, fixed_step_orders
from ..figures import objections, observed_orders, range_of

_SINK, _SINK_WATER = "-0.0006*(1 + (z/30)**2)", -0.0006 * 40 * 60  # and its integral over 30 cm and 60 s
_DIRICHLET = {"top.theta": "0.2646 - 0.001*t", "bottom.theta": "0.1298 - 0.0005*t"}
_DIRICHLET_RATES = np.array([-0.001, -0.0005])
_ROUND_OFF = 1e-12  # of the water that the sink takes: ε for each node and step; the storage is 4 times it
_INSTANT = 1e-3  # s
_FLOW_TOLERANCE = 1e-3  # L changes on a scale of 10 s or more, so by 1e-4 within that instant


def _boundary_flow_error(case: Case) -> float:
    """A Dirichlet end supplies what its node gains beyond L and S. The relative error of that, at t = 0."""
    assert case.source
    ends = np.array([0, float(case.column.depth)])
    share = ends[1] / 2 / (case.space.degree**2 - 1)  # Clenshaw and Curtis's end weight, for an even degree
    expected = share * _INSTANT * (_DIRICHLET_RATES - from_oracle.flow(case, ends) - case.source.rate(ends))
    water = solver.solve(case.with_settings({"time.end": _INSTANT, "time.step": _INSTANT})).water
    return from_oracle.distance(np.array([water.top, water.bottom]) / expected, np.ones(2))


def _row(method: str, ends: str, degree: int) -> Row:
    settings = {"space.degree": degree, "time.method": method, "time.step": 1, "source.rate": _SINK}
    case = closed_column("berino", settings | (_DIRICHLET if ends == "Dirichlet" else {}))
    run = solver.solve(case)
    water = run.water
    initial, final = (from_oracle.integral(run.depths, theta) for theta in run.theta)
    inflow = water.top + water.bottom if ends == "Dirichlet" else 0.0
    imbalance = final - initial - inflow - _SINK_WATER
    reported = np.array([water.initial, water.final, water.source, water.imbalance])
    error = from_oracle.distance(reported, np.array([initial, final, _SINK_WATER, imbalance]))
    return {
        "method": method,
        "ends": ends,
        "degree": degree,
        "imbalance": abs(imbalance / _SINK_WATER),
        "error of the totals": abs(error / _SINK_WATER),
        **({"error of the boundary flows": _boundary_flow_error(case)} if ends == "Dirichlet" else {}),
    }


def measure(degree: int) -> list[Row]:
    return [_row(method, ends, degree) for method in fixed_step_orders() for ends in ("closed", "Dirichlet")]


def judge(rows: Sequence[Row]) -> Finding:
    studies = {}
    for method, ends in dict.fromkeys((row["method"], row["ends"]) for row in rows):
        degrees = column(rows, "degree", method=method, ends=ends)
        imbalances = column(rows, "imbalance", method=method, ends=ends)
        studies[f"{method}, {ends}"] = judge_order(degrees, imbalances, 2, floor=_ROUND_OFF, sharp=True)
    totals = max(column(rows, "error of the totals"))
    flows = max(column(rows, "error of the boundary flows"))
    degree = rows[-1]["degree"]
    finest = max(column(rows, "imbalance", degree=degree))
    figures: dict[str, Figure] = {
        "finest imbalance": error_figure(finest, _ROUND_OFF),
        "error of the account": error_figure(totals, _ROUND_OFF),
    }
    if seen := [study.order for study in studies.values() if study.order is not None]:
        figures["order"] = order_figure(min(seen))
    return Finding(
        verdict(totals <= _ROUND_OFF, flows <= _FLOW_TOLERANCE, *(study.holds for study in studies.values())),
        f"At degree {range_of(column(rows, 'degree'))}, the mass balance error has "
        f"{observed_orders(studies.values())} and ends at {finest:.0e} of the sink's water; the reported "
        f"totals are off by {totals:.0e}, and the flows at Dirichlet ends by {flows:.0e}.",
        figures,
        objections(studies),
    )


WATER_BALANCE = Claim(
    id="water-balance",
    part=Part.SOLVER,
    statement="Storage changes by the sources and boundary flows, to order 2 in the degree.",
    criterion="The mass balance error falls at order 2, neither lower nor higher. The reported storage, "
    f"source and imbalance are right to {_ROUND_OFF:g} of the water that the sink takes, and the flows at "
    f"Dirichlet ends to {_FLOW_TOLERANCE:.1%} of the oracle's.",
    levels=(32, 64, 128, 256, 512),
    full_levels=(32, 64, 128, 256, 512, 1024),
    measure=measure,
    judge=judge,
    plots=(Plot("degree", ("imbalance",), by=("method", "ends"), slopes=(-2,)),),
)
