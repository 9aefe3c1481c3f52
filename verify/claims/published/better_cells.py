"""The integral mean, and cells that meet a tolerance, against Srivastava and Yeh's exact solution."""

from collections.abc import Sequence

import numpy as np

from .... import solver
from ...claim import Claim, Figure, Finding, Part, Plot, Row, column, order_figure, verdict
from ...judge import judge_order
from ...references.gauss import composite_rule
from ..figures import objections, observed_orders, range_of, stepped_error_figure
from .rain import READING, exact_theta, largest_error, rain_case

_BOUND = 5e-4  # on 200 cells: (θs − θr)(α·dz)²/7, a regression bound
_MEDIAN_RATIO = 10  # the most by which the estimates may typically exceed the errors
# Layers, space.tolerance and space.totals_only.
_TOLERANCE_LEVELS = [(1, 1e-3, False), (1, 5e-5, False), (2, 1e-3, False), (1, 1e-4, True)]


def _with_the_integral_mean(count: int) -> list[Row]:
    settings = {"space.count": count, "space.mean": "integral", "time.tolerance": 1e-9}
    return [{"cells": count, "error": largest_error(2, settings)}]


def _judge_order(rows: Sequence[Row]) -> Finding:
    counts = column(rows, "cells")
    study = judge_order(counts, column(rows, "error"), 2, sharp=True)
    (error,) = column(rows, "error", cells=200)
    figures = {"error": stepped_error_figure(error, 1e-9)}
    if study.order is not None:
        figures["order"] = order_figure(study.order)
    return Finding(
        verdict(study.holds, error <= _BOUND),
        f"On {range_of(counts)} cells in two layers, the largest error against Srivastava and Yeh's exact θ "
        f"has {observed_orders([study])}, and is {error:.1e} on 200 cells.",
        figures,
        objections({"cells": study}),
    )


def _to_a_tolerance(level: tuple[int, float, bool]) -> list[Row]:
    layers, tolerance, totals_only = level
    case = rain_case(layers, {"space.tolerance": tolerance, "space.totals_only": totals_only})
    depths, weights = composite_rule(10 * np.arange(layers + 1), 40)  # each layer is 10 cm thick
    run = solver.solve(case.with_settings({"output.depths": depths.tolist()}))
    exact = exact_theta(layers, run)
    errors = run.water_error_estimate
    assert errors and run.error_estimate
    storage = exact @ weights
    drained = storage[-1] - storage[0] - 0.9 * run.times[-1]
    found = {
        "θ": (np.abs(run.theta - exact).max(), run.error_estimate, tolerance),
        "storage": (np.abs(run.history.storage - storage).max(), errors.final, tolerance * run.water.top),
        "bottom": (abs(run.water.bottom - drained), errors.bottom, tolerance * run.water.top),
    }
    named = {"layers": layers, "tolerance": tolerance, "totals only": totals_only, "cells": run.unknowns}
    return [
        named | {"quantity": name} | dict(zip(("error", "estimate", "allowed"), each, strict=True))
        for name, each in found.items()
    ]


def _judge_estimates(rows: Sequence[Row]) -> Finding:
    ratios = [row["estimate"] / row["error"] for row in rows]
    exempt = [row for row in rows if row["totals only"] and row["quantity"] == "θ"]
    met = all(row["estimate"] <= row["allowed"] for row in rows if row not in exempt)
    left = all(row["estimate"] > row["allowed"] for row in exempt)
    return Finding(
        verdict(met, left, min(ratios) >= 1, bool(np.median(ratios) <= _MEDIAN_RATIO)),
        f"At tolerances of {range_of(column(rows, 'tolerance'), '.0e')}, the estimates are {min(ratios):.1f} "
        f"to {max(ratios):.0f} times the errors against Srivastava and Yeh's exact solutions, and "
        f"{'all' if met else 'not all'} are within the tolerance where it applies."
        + ("" if left else " With space.totals_only, θ still drove the refinement."),
        {"least estimate/error": Figure(min(ratios), "same", relative=0.25)},
    )


INTEGRAL_MEAN = Claim(
    id="integral-mean",
    part=Part.PUBLISHED,
    statement="With the integral mean, cells converge at order 2 across an interface.",
    criterion="On Srivastava and Yeh's two layers the error falls at order 2, neither lower nor higher. "
    f"On 200 cells θ is within {_BOUND:g}.",
    readings=(READING,),
    levels=[100, 200, 400, 800],
    measure=_with_the_integral_mean,
    judge=_judge_order,
    plots=(Plot("cells", ("error",), slopes=(-2,)),),
)
CELLS_TOLERANCE = Claim(
    id="cells-tolerance",
    part=Part.PUBLISHED,
    statement="Cells meet space.tolerance, and their estimates are at least the true errors.",
    criterion="On Srivastava and Yeh's problems, each estimate of θ, the storage and the drainage lies "
    f"between the error and the tolerance. The median is within {_MEDIAN_RATIO} times the error. With "
    "space.totals_only the refinement ends while the estimate of θ is still above the tolerance.",
    readings=(READING,),
    levels=_TOLERANCE_LEVELS,
    full_levels=[*_TOLERANCE_LEVELS, (2, 5e-5, False)],
    revision=2,
    measure=_to_a_tolerance,
    judge=_judge_estimates,
    plots=(Plot("error", ("estimate",), by=("quantity",), bound="error"),),
)
