"""What our claims share in reporting a finding: figures for the gate, and phrases for the evidence."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..claim import Figure, Finding, Row, Verdict, column, error_figure, order_figure, verdict
from ..judge import Convergence, judge_order

DEFAULT_TOLERANCE = 1e-5  # of adaptive steps on cells


def stepped_error_figure(value: float, tolerance: float = DEFAULT_TOLERANCE) -> Figure:
    """Round-off can decide whether a step is accepted. The tolerance bounds that step's error as a root
    mean square, and at a front the largest error is some five times that."""
    return error_figure(value, 5 * tolerance)


def range_of(values: Iterable[float], form: str = "g") -> str:
    """For the evidence: "32 to 512", or one number if the ends look the same."""
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(format(end, form) for end in (ordered[0], ordered[-1])))


def uncertain_reference(error: float, unit: str = "") -> Finding:
    """A reference that has not converged decides nothing."""
    amount = f"{error:.0e} {unit}".strip()
    return Finding(
        Verdict.INCONCLUSIVE,
        f"Two runs of the reference differ by {amount}, which is too much to judge the solver by; compute "
        "the reference more accurately.",
    )


def order_figures(studies: Mapping[str, Convergence], name: str = "order") -> dict[str, Figure]:
    return {
        f"{key}: {name}": order_figure(each.order) for key, each in studies.items() if each.order is not None
    }


def observed_orders(studies: Iterable[Convergence]) -> str:
    """For the evidence: "order 2.00", or "order 1.98 to 2.01"."""
    orders = [study.order for study in studies]
    seen = [order for order in orders if order is not None]
    if not seen:
        return "no measurable order"
    return f"order {range_of(seen, '.2f')}" + (" where one is measurable" if None in orders else "")


def objections(studies: Mapping[str, Convergence]) -> tuple[str, ...]:
    """For the remarks: the judge's reason for each study that it does not support."""
    return tuple(f"{name}: {study.reason}" for name, study in studies.items() if not study.holds)


def order_studies(
    rows: Sequence[Row], by: str, size: str, order: float, **options: Any
) -> dict[str, Convergence]:
    """For each value in the column `by`: whether the column "error" falls with the column `size` at that
    order. The options are those of `judge_order`."""
    studies = {}
    for name in dict.fromkeys(column(rows, by)):
        own = [row for row in rows if row[by] == name]
        errors = [abs(error) for error in column(own, "error")]
        studies[name] = judge_order(column(own, size), errors, order, **options)
    return studies


def order_finding(
    studies: Mapping[str, Convergence],
    evidence: str,
    *conditions: bool | None,
    figures: Mapping[str, Figure] | None = None,
) -> Finding:
    """Supported if every study and every further condition holds. The orders are among its figures."""
    holds = verdict(*(study.holds for study in studies.values()), *conditions)
    return Finding(holds, evidence, {**order_figures(studies), **(figures or {})}, objections(studies))
