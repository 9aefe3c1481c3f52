"""Manufactured solutions, chosen so that the errors in space and in time are each measured alone."""

import cmath
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from numpy.polynomial import Chebyshev

from .... import manufactured, solver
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

Maker = Callable[[Case], manufactured.Manufactured]

_SOURCE_TOLERANCE = 1e-13
_ROUND_OFF = 1e-13  # in θ: the source's tolerance, times a change of θ that is less than 1
_SPACE_STEPS = 20
_TIME_DEGREE = 24
_TIME_FLOOR = 1e-9  # far enough above the error in space at that degree


@cache
def _problem(make: Maker) -> tuple[Case, manufactured.Manufactured, manufactured.Source]:
    """Kept, because a source remembers the oracle's work and grids share nodes."""
    case = closed_column("berino")
    exact = make(case)
    return case, exact, manufactured.source(case, exact, _SOURCE_TOLERANCE)


def _error(make: Maker, method: str, degree: int, steps: int) -> float:
    """The largest error in θ at the nodes, half-way and at the end."""
    case, exact, source = _problem(make)
    end = case.time.end
    case = case.with_settings(
        {"space.degree": degree, "time.method": method, "time.step": end / steps, "output.times": [end / 2]}
    )
    run = solver.solve(case, initial=exact.initial, source=source)
    return from_oracle.distance(run.theta, exact.theta(run.depths, [[float(end / 2)], [float(end)]]))


def _bernstein_radius(make: Maker) -> float:
    """K and h are singular where θ, continued to complex depths, meets θr or θs: the nearest such ellipse."""
    case, exact, _ = _problem(make)
    half = float(case.column.depth) / 2
    radii = []
    for t in np.linspace(0, float(case.time.end), 5):
        # θ is entire. At degree 18 the roots that round-off adds lie beyond an ellipse of 6.
        theta = Chebyshev.interpolate(lambda x, t=t: exact.theta(half * (1 + x), t), 18)
        for singular in (case.soil.theta_r, case.soil.theta_s):
            radii += [abs(cmath.exp(cmath.acosh(x))) for x in (theta - float(singular)).roots()]
    return float(min(radii))


def measure_space(degrees: Sequence[int]) -> list[Row]:
    make = manufactured.linear_in_time
    radius = _bernstein_radius(make)
    case, _, source = _problem(make)
    grids = [solver.discretise(case.with_settings({"space.degree": degree})) for degree in degrees]
    source(np.concatenate([grid.nodes for grid in grids]), 0)  # the oracle is quicker on all depths at once
    return [
        {
            "method": method,
            "degree": degree,
            "error": _error(make, method, degree, _SPACE_STEPS),
            "ρ": radius,
            "bound": radius**-degree + _ROUND_OFF,  # its constant is 1, the whole range of a water content
        }
        for method in fixed_step_orders()
        for degree in degrees
    ]


def judge_space(rows: Sequence[Row]) -> Finding:
    degree = max(column(rows, "degree"))
    finest = max(column(rows, "error", degree=degree))
    bounded = all(row["error"] <= row["bound"] for row in rows)
    # Short of round-off, a high power of the degree could keep under the bound as well.
    far_enough = min(column(rows, "bound")) <= 2 * _ROUND_OFF
    figures = {"finest error": error_figure(finest, _ROUND_OFF)}
    if middle := column(rows, "error", degree=16):
        figures["error at degree 16"] = error_figure(max(middle), _ROUND_OFF)
    return Finding(
        verdict(bounded, far_enough or None),
        f"At degree {range_of(column(rows, 'degree'))}, the error against a manufactured solution "
        f"{'stays under' if bounded else 'exceeds'} {rows[0]['ρ']:.2f}^−N plus round-off, and it is "
        f"{finest:.0e} at degree {degree}.",
        figures,
        () if far_enough else ("The bound has not yet reached round-off. Add a higher degree.",),
    )


def measure_time(counts: Sequence[int]) -> list[Row]:
    make = manufactured.polynomial
    return [
        {
            "method": method,
            "declared order": order,
            "steps": n,
            "error": _error(make, method, _TIME_DEGREE, n),
        }
        for method, order in fixed_step_orders().items()
        for n in counts
    ]


def judge_time(rows: Sequence[Row]) -> Finding:
    studies = {}
    figures: dict[str, Figure] = {}
    for method, declared in {row["method"]: row["declared order"] for row in rows}.items():
        errors = column(rows, "error", method=method)
        study = judge_order(
            column(rows, "steps", method=method), errors, declared, floor=_TIME_FLOOR, sharp=True
        )
        studies[method] = study
        figures[f"{method} coarsest error"] = error_figure(errors[0], _ROUND_OFF)
        if study.order is not None:
            figures[f"{method} order"] = order_figure(study.order)
    orders = " and ".join(f"{observed_orders([study])} with {method}" for method, study in studies.items())
    return Finding(
        verdict(*(study.holds for study in studies.values())),
        f"Over {range_of(column(rows, 'steps'))} steps, the error against a manufactured solution has "
        f"{orders}.",
        figures,
        objections(studies),
    )


MANUFACTURED_SPACE = Claim(
    id="manufactured-space",
    part=Part.SOLVER,
    statement="Analytic solutions converge exponentially in space.",
    criterion="At each degree N the error is under ρ^−N, down to round-off. ρ is the Bernstein ellipse on "
    "which the exact θ reaches θr or θs.",
    levels=[(4, 8, 12, 16, 24, 48)],
    full_levels=[(4, 8, 12, 16, 24, 32, 48, 64, 96)],
    measure=measure_space,
    judge=judge_space,
    plots=(Plot("degree", ("error",), by=("method",), scale="semilogy", bound="bound"),),
)

MANUFACTURED_TIME = Claim(
    id="manufactured-time",
    part=Part.SOLVER,
    statement="Each time method reaches the order that it declares.",
    criterion="With each fixed-step method, the largest error in θ falls at the declared order, neither "
    "lower nor higher.",
    levels=[(8, 16, 32, 64, 128, 256, 512)],
    full_levels=[(8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192)],
    measure=measure_time,
    judge=judge_time,
    plots=(
        Plot("steps", ("error",), by=("method",), slopes=tuple({-p for p in fixed_step_orders().values()})),
    ),
)
