"""The paper's three a priori estimates, each against a constant computed from the data."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, fixed_figure, verdict
from . import analysed_scheme as scheme
from . import readings
from .a_priori import Bounds
from .analysed_scheme import Level, Run, norms

_OPERATOR, _DERIVATIVE, _SUM = "max ‖L(θₙ)‖", "‖∂ₜθ‖", "largest sum"
_JUMPS, _STATE, _OPERATOR_SUM = "Σ‖θₙ − θₙ₋₁‖²", "max ‖θₘ‖²", "Δt Σ‖L(θₙ)‖²"
_SHARE, _TERM_SHARE = "measured/bound", "worst term/its bound"


def _against(heading: str, value: float, bound: float) -> Row:
    return {heading: value, "bound": bound, _SHARE: value / bound}


def _operator(result: Run, bound: Bounds) -> Row:
    return _against(_OPERATOR, norms(result.operators()).max(), bound.operator)


def _derivative(result: Run, bound: Bounds) -> Row:
    return _against(_DERIVATIVE, np.sqrt(np.sum(result.jump_norms() ** 2) / result.step), bound.derivative)


def _stability(result: Run, bound: Bounds) -> Row:
    """One term is nearly all of the sum and would hide the others, so each also meets its own bound."""
    terms = np.array(
        [
            np.cumsum(result.jump_norms() ** 2),
            norms(result.theta[1:]) ** 2,
            result.step * np.cumsum(norms(result.operators()) ** 2),
        ]
    )
    largest, limits = terms.max(axis=1), np.array([bound.jumps, bound.state, bound.operator_sum])
    return {
        **dict(zip((_JUMPS, _STATE, _OPERATOR_SUM), largest, strict=True)),
        **_against(_SUM, terms.sum(axis=0).max(), limits.sum()),
        _TERM_SHARE: (largest / limits).max(),
    }


def measure(quantity: Callable[[Run, Bounds], Row], level: Level) -> list[Row]:
    bound = scheme.bounds(level.example)
    result = scheme.run(level)
    return [{**scheme.setting(result), **({} if result.stopped else quantity(result, bound))}]


def judge(headings: Sequence[str], rows: Sequence[Row]) -> Finding:
    """Every row is under its bound, and the given columns level off. The first is the estimate itself."""
    share = max(row[_SHARE] for row in rows)
    flow_share = max(column(scheme.dominated_by_operator(rows), _SHARE), default=0)
    term_share = max(row.get(_TERM_SHARE, 0) for row in rows)
    examples = dict.fromkeys(column(rows, "case", refined="N and Δt"))
    series = {
        (name, heading): scheme.under_refinement(rows, heading, name)
        for name in examples
        for heading in headings
    }
    levelled = {key: scheme.levels_off(values) for key, values in series.items()}
    growing = [heading for (_, heading), holds in levelled.items() if not holds]
    if term_share > max(1, share):
        found = f"one term of the sum is {term_share:.3g} times its bound from the data"
    elif share > 1:
        found = f"the measured value is up to {share:.3g} times the bound from the data"
    elif growing:
        found = f"the bound from the data holds, but {growing[0]} is not seen to level off"
    else:
        found = (
            f"the measured value is at most {100 * share:.3g}% of the bound from the data, and "
            f"{100 * flow_share:.2g}% where L outweighs the sink. It levels off as N and Δt are refined"
        )
    # The figures' 1% is far above the round-off of sums of positive terms.
    figures = {f"{name} {heading}": fixed_figure(values[-1]) for (name, heading), values in series.items()}
    figures["share of the bound"] = fixed_figure(share)
    figures["share of the bound where L leads"] = fixed_figure(flow_share)
    return Finding(
        verdict(share <= 1, term_share <= 1, *levelled.values()), f"{scheme.tried(rows)}, {found}.", figures
    )


def _estimate(
    id: str, cites: str, statement: str, what: str, quantity: Callable[[Run, Bounds], Row], *headings: str
) -> Claim:
    return Claim(
        id=id,
        part=Part.PAPER,
        statement=statement,
        criterion=(
            f"{what} under a constant computed from the data, for every N and Δt tried. As both are refined, "
            f"the last change is at most 3/4 of the one before, or under 0.1%. {scheme.CONDITIONS}"
        ),
        recorded=Verdict.SUPPORTED,
        levels=scheme.refined_together_and_alone(3),
        full_levels=scheme.refined_together_and_alone(6),
        measure=partial(measure, quantity),
        judge=partial(scheme.judged, judge=partial(judge, headings)),
        cites=cites,
        readings=(*readings.ANALYSED_SCHEME, "The generic constant is one that we compute from the data."),
        revision=3,
        plots=(Plot("N", headings[:1], by=("case", "refined"), bound="bound"),),
    )


OPERATOR_BOUNDED = _estimate(
    "operator-bounded", "Lemma 3.2", "L(θₙ) stays in L²_w.", "Its largest norm is", _operator, _OPERATOR
)
STABILITY_ESTIMATE = _estimate(
    "stability-estimate",
    "Lemma 3.3, equation (3.4)",
    "Σ‖θₙ − θₙ₋₁‖² + ‖θₘ‖² + Δt Σ‖L(θₙ)‖² stays under one constant.",
    "The sum and each of its terms are",
    _stability,
    _SUM,
    _JUMPS,
    _OPERATOR_SUM,
)
TIME_DERIVATIVE_BOUND = _estimate(
    "time-derivative-bound",
    "Lemma 3.5, equation (3.11)",
    "‖∂ₜθ‖ is bounded independently of N and Δt.",
    "Its norm in L²(0, T; L²_w) is",
    _derivative,
    _DERIVATIVE,
)
