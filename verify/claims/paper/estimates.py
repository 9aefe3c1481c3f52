"""The paper's three a priori estimates, each against a constant computed from the data."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ...claim import Claim, Finding, Part, Plot, Row, Verdict, fixed_figure, verdict
from .analysed_scheme import Level, bounds, ladder_and_corners, levels_off, norms, on_ladder, run, setting

_OPERATOR, _DERIVATIVE, _SUM = "max ‖L(θₙ)‖", "‖∂ₜθ‖", "largest sum"
_JUMPS, _STATE, _OPERATOR_SUM = "Σ‖θₙ − θₙ₋₁‖²", "max ‖θₘ‖²", "Δt Σ‖L(θₙ)‖²"
_SHARE, _TERM_SHARE = "measured/bound", "worst term/its bound"


def _against(heading: str, value: float, bound: float) -> Row:
    return {heading: value, "bound": bound, _SHARE: value / bound}


def measure_operator(level: Level) -> list[Row]:
    bound, result = bounds(level.example).operator, run(level)
    return [{**setting(level, result.step), **_against(_OPERATOR, result.operator_norms().max(), bound)}]


def measure_derivative(level: Level) -> list[Row]:
    bound, result = bounds(level.example).derivative, run(level)
    derivative = np.sqrt(np.sum(result.jump_norms() ** 2) / result.step)
    return [{**setting(level, result.step), **_against(_DERIVATIVE, derivative, bound)}]


def measure_stability(level: Level) -> list[Row]:
    """‖θₘ‖² is nearly all of the sum and would hide the other terms, so each also meets its own bound."""
    bound, result = bounds(level.example), run(level)
    terms = np.array(
        [
            np.cumsum(result.jump_norms() ** 2),
            norms(result.theta[1:]) ** 2,
            result.step * np.cumsum(result.operator_norms() ** 2),
        ]
    )
    largest, limits = terms.max(axis=1), np.array([bound.jumps, bound.state, bound.operator_sum])
    return [
        {
            **setting(level, result.step),
            **dict(zip((_JUMPS, _STATE, _OPERATOR_SUM), largest, strict=True)),
            **_against(_SUM, terms.sum(axis=0).max(), limits.sum()),
            _TERM_SHARE: (largest / limits).max(),
        }
    ]


def judge(headings: Sequence[str], rows: Sequence[Row]) -> Finding:
    """Every row is under its bound, and the given columns level off. The first is the estimate itself."""
    share = max(row[_SHARE] for row in rows)
    term_share = max(row.get(_TERM_SHARE, 0) for row in rows)
    examples = dict.fromkeys(row["case"] for row in rows)
    series = {(name, heading): on_ladder(rows, heading, name) for name in examples for heading in headings}
    settled = {key: levels_off(values) for key, values in series.items()}
    unsettled = [heading for (_, heading), holds in settled.items() if not holds]
    if term_share > max(1, share):
        evidence = f"one term is {term_share:.3g} times its bound"
    else:
        trend = f"{unsettled[0]} unsettled" if unsettled else "levels off"
        evidence = f"up to {share:.3g} of the bound; {trend}"
    # The figures' 1% is far above the round-off of sums of positive terms.
    figures = {f"{name} {heading}": fixed_figure(values[-1]) for (name, heading), values in series.items()}
    figures["share of the bound"] = fixed_figure(share)
    return Finding(verdict(share <= 1, term_share <= 1, *settled.values()), evidence, figures)


def _estimate(
    id: str, statement: str, what: str, measure: Callable[[Level], list[Row]], *headings: str
) -> Claim:
    return Claim(
        id=id,
        part=Part.PAPER,
        statement=statement,
        criterion=(
            f"{what} under a constant computed from the data, for every N and Δt tried. As both are refined, "
            "the last change is at most 3/4 of the one before, or under 0.1%."
        ),
        recorded=Verdict.SUPPORTED,
        levels=ladder_and_corners(4),
        full_levels=ladder_and_corners(6),
        measure=measure,
        judge=partial(judge, headings),
        plots=(Plot("N", headings[:1], by=("case", "refined"), bound="bound"),),
    )


OPERATOR_BOUNDED = _estimate(
    "operator-bounded", "L(θₙ) stays in L²_w.", "Its largest norm is", measure_operator, _OPERATOR
)
STABILITY_ESTIMATE = _estimate(
    "stability-estimate",
    "Σ‖θₙ − θₙ₋₁‖² + ‖θₘ‖² + Δt Σ‖L(θₙ)‖² stays under one constant.",
    "The sum and each of its terms are",
    measure_stability,
    _SUM,
    _JUMPS,
    _OPERATOR_SUM,
)
TIME_DERIVATIVE_BOUND = _estimate(
    "time-derivative-bound",
    "‖∂ₜθ‖ is bounded independently of N and Δt.",
    "Its norm in L²(0, T; L²_w) is",
    measure_derivative,
    _DERIVATIVE,
)
