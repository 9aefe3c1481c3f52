"""The order in space on the two examples, with both kinds of end.

The paper names no norm. An experiment with a collocation method compares values at the nodes, so the verdict
uses the paper's L²_w norm in its discrete form. Norms that look between the nodes are a remark.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np
from numpy.polynomial import Chebyshev

from .... import solver
from ....model import load_case
from ....solver.numerics.arrays import Vector
from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, error_figure, order_figure, verdict
from ...judge import judge_order, measure_order
from ..figures import objections, observed_orders, range_of
from . import readings
from .converged_profile import converged_profile
from .piecewise import maximum_norm, sobolev_norm, values_at
from .pinned_ends import end_values

EXAMPLES = ("sand", "berino")
_ENDS = {"pinned": {}, "closed": {"top": None, "bottom": None}}
_JUDGED = "L²_w at the nodes"
_NORMS = (_JUDGED, "maximum at the nodes", "L²_w", "maximum")
_FINEST = 3  # an order is a limit, and the coarser degrees are not yet asymptotic
_ROUND_OFF = 1e-12  # ten times the worst rounding of θ over a thousand steps
_MARGIN = 100  # a reference that is off by 1% of an error moves an order by under 0.02


def discrete_norm(values: Vector) -> float:
    """(Σ wₕ·fₕ²)^½ with the weights of (2.7), which are the trapezoidal rule's in the angle."""
    squares = values**2
    return float(np.sqrt(np.pi * np.mean(squares[1:] + squares[:-1]) / 2))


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
            exact = values_at(reference, solver.chebyshev.nodes(degree))
            if ends == "pinned":
                exact[[0, -1]] = end_values(case)  # which the solution of (2.1) takes by definition
            rows.append(
                {
                    "example": name,
                    "ends": ends,
                    "N": degree,
                    _JUDGED: discrete_norm(theta - exact),
                    "maximum at the nodes": np.abs(theta - exact).max(),
                    "L²_w": sobolev_norm(reference, 0, minus=polynomial),
                    "maximum": maximum_norm(reference, minus=polynomial),
                    "reference's error": uncertainty,
                }
            )
    return rows


def judge(rows: Sequence[Row]) -> Finding:
    floor = max(_ROUND_OFF, _MARGIN * max(column(rows, "reference's error")))
    conditions, figures, remarks, studies = [], {}, [], {}
    for ends, name in product(_ENDS, EXAMPLES):
        degrees, *errors = (column(rows, key, example=name, ends=ends)[-_FINEST:] for key in ("N", *_NORMS))
        error = errors[0]
        study = studies[f"{name}, {ends}"] = judge_order(degrees, error, 2, floor=floor)
        # An error as small as the reference's own says nothing of the order.
        conditions.append(study.holds if error[-1] > floor else None)
        figures[f"{name}, {ends}: error at the nodes"] = error_figure(error[-1], _ROUND_OFF)
        if study.order is not None:
            figures[f"{name}, {ends}: order at the nodes"] = order_figure(study.order)
        listed = ", ".join(
            f"{observed_orders([measure_order(degrees, each, floor=floor)])} in {norm}"
            for norm, each in zip(_NORMS, errors, strict=True)
        )
        remarks.append(f"With {ends} ends, {name} has {listed}.")
    remarks.append(
        "Between the nodes, a kink limits any polynomial to order 3/2 in L²_w, and "
        "the jump at a pinned end limits this one to 1/2."
    )
    evidence = (
        f"On both examples, with pinned and with closed ends and N from "
        f"{range_of(sorted(set(column(rows, 'N')))[-_FINEST:])}, the "
        "error at the nodes, against converged spectral elements, has "
        f"{observed_orders(studies.values())}."
    )
    return Finding(verdict(*conditions), evidence, figures, (*remarks, *objections(studies)))


CLAIM = Claim(
    id="space-order",
    part=Part.PAPER,
    statement="The method has order 2 in space, measured at its nodes.",
    cites="Section 1, which cites order 2 in space from earlier experiments",
    criterion="The final error at the nodes, in the discrete L²_w norm, falls at order 2 or faster, on both "
    "examples with pinned and with closed ends. The three finest N decide. "
    "Theory gives 2: a kink is missed by 1/N over a width 1/N, a "
    "pinned node weighs N⁻², and the nodes feel either only through the integral.",
    readings=(
        "The paper names no norm. Experiments with collocation compare values at the nodes, so we judge in "
        "the discrete L²_w norm. Between the nodes the order is lower.",
        *readings.EXAMPLE_RUNS,
    ),
    recorded=Verdict.SUPPORTED,
    revision=2,
    levels=tuple((name, (32, 64, 128, 256, 512)) for name in EXAMPLES),
    full_levels=tuple((name, (32, 64, 128, 256, 512, 1024, 2048)) for name in EXAMPLES),
    measure=measure,
    judge=judge,
    plots=(
        Plot("N", (_JUDGED,), by=("example", "ends"), slopes=(-2,)),
        Plot("N", ("L²_w",), by=("example", "ends"), slopes=(-0.5, -1.5)),
        Plot("N", ("maximum",), by=("example", "ends"), slopes=(-1,)),
    ),
)
