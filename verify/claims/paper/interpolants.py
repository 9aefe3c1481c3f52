"""The three interpolants in time, each against the linear one of a run twice as fine in N and Δt.

If these distances fall geometrically, the linear interpolants are a Cauchy sequence, and the others follow.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from .... import solver
from ....solver.numerics.arrays import Matrix
from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, error_figure, verdict
from ...judge import judge_order
from ..figures import objections, observed_orders
from . import analysed_scheme as scheme
from . import readings
from .analysed_scheme import LONG_STEPS, Level, refined_together, run, setting

_EXPONENTS = (1.0, 1.5, 2.0)
_INTERPOLANTS = ("linear", "new value", "old value")
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)  # within each fine step; exact for q = 2
_ROUND_OFF = 1e-11  # some hundred steps, each solved to a few units in the last place, times √(πT)
_ORDER = 0.5  # the theorem names no rate; any order above 0 gives the distances a finite sum


def _on_grid(theta: Matrix, degree: int) -> Matrix:
    """The same polynomials at the nodes of a higher degree."""
    coefficients = solver.chebyshev.to_coefficients(theta)
    return solver.chebyshev.to_values(np.pad(coefficients, ((0, 0), (0, degree + 1 - theta.shape[1]))))


def _interpolants(theta: Matrix, within: Sequence[float] | Matrix) -> tuple[Matrix, Matrix, Matrix]:
    """[time, node], at the given shares of each step."""
    old, new = (np.repeat(ends, len(within), axis=0) for ends in (theta[:-1], theta[1:]))
    return old + np.tile(within, len(theta) - 1)[:, None] * (new - old), new, old


def _norm(difference: Matrix, q: float, end: float) -> float:
    """In L²(0, T; L^q_w), by the Gauss–Lobatto–Chebyshev rule and equal weights in time."""
    powers = np.abs(difference) ** q
    in_space = np.pi * np.mean(powers[:, 1:] + powers[:, :-1], axis=1) / 2
    return float(np.sqrt(end * np.mean(in_space ** (2 / q))))


def measure(level: Level) -> list[Row]:
    derivative_bound = scheme.bounds(level.example).derivative
    coarse, fine = run(level), run(Level(level.example, 2 * level.degree, 2 * level.steps))
    if coarse.stopped or fine.stopped:
        return [setting(coarse if coarse.stopped else fine)]
    grid, end = 4 * level.degree, float(coarse.case.time.end)
    linear, new, old = _interpolants(_on_grid(coarse.theta, grid), np.hstack([_GAUSS, 1 + _GAUSS]) / 2)
    finer = _interpolants(_on_grid(fine.theta, grid), _GAUSS)[0]
    first_columns = setting(coarse)
    rows: list[Row] = []
    for q in _EXPONENTS:
        distances = [_norm(each - finer, q, end) for each in (linear, new, old)]
        rows.append(
            {
                **first_columns,
                "q": q,
                **dict(zip(_INTERPOLANTS, distances, strict=True)),
                "gap": max(_norm(each - linear, q, end) for each in (new, old)),
                # For q = 2 the gap is Δt·‖∂ₜθ‖/√3, and Hölder's inequality gives the rest.
                "bound": np.pi ** (1 / q - 1 / 2) * coarse.step * derivative_bound / np.sqrt(3),
            }
        )
    return rows


def judge(rows: Sequence[Row]) -> Finding:
    series = {
        (name, q, heading): column(rows, heading, case=name, q=q)
        for name, q in dict.fromkeys((row["case"], row["q"]) for row in rows)
        if name != LONG_STEPS.example  # one level, for the gap alone
        for heading in _INTERPOLANTS
    }
    if not series:
        return Finding(Verdict.INCONCLUSIVE, "No case is refined. Add three levels of one example.")
    studies = {
        f"{name}, q = {q:g}, {heading}": judge_order(
            column(rows, "N", case=name, q=q), distances, _ORDER, floor=_ROUND_OFF
        )
        for (name, q, heading), distances in series.items()
    }
    share = max(row["gap"] / row["bound"] for row in rows)
    return Finding(
        verdict(*(study.holds for study in studies.values()), share <= 1),
        f"{scheme.tried(rows)}, each interpolant's distance from a run twice as fine has "
        f"{observed_orders(studies.values())}, and the gap between the "
        f"interpolants is at most {share:.0%} of the bound from the data.",
        {
            f"{name} {heading} distance": error_figure(distances[-1], _ROUND_OFF)
            for (name, q, heading), distances in series.items()
            if q == 2
        },
        objections(studies),
    )


INTERPOLANTS_CONVERGE = Claim(
    id="interpolants-converge",
    part=Part.PAPER,
    statement="The linear and the two constant interpolants in time share one limit.",
    criterion=(
        "In L²(0, T; L^q_w) for q = 1, 1.5 and 2, each one's distance to the next finer linear interpolant "
        "falls at order 1/2 or faster, and their gap is under Δt times a constant from the data. "
        + scheme.CONDITIONS
    ),
    readings=readings.ANALYSED_SCHEME,
    recorded=Verdict.SUPPORTED,
    # Three levels decide the sand. In the other cases the order is still sinking there.
    levels=[*(each for each in refined_together(4) if each[:2] != ("sand", 128)), LONG_STEPS],
    full_levels=[*refined_together(5), LONG_STEPS],
    measure=measure,
    judge=partial(scheme.judged, judge=judge),
    cites="Theorem 3.6, equation (3.12)",
    revision=3,
    plots=(
        *(
            Plot("Δt", (name,), by=("case", "q"), slopes=(1,), quantity=f"distance of the {name} interpolant")
            for name in _INTERPOLANTS
        ),
        Plot("Δt", ("gap",), by=("case", "q"), slopes=(1,), bound="bound"),
    ),
)
