"""The usual kinds of claim, each stated in a line or two."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..model import Case, InputError
from ..model.errors import excerpt
from ..model.writing import case_text
from .claim import Claim, Figure, Finding, Plot, Row, Verdict, column, error_figure, order_figure, verdict
from .orders import observed_order, returns_from_round_off

_SLACK = 0.1  # of an order, as in every other claim


def converges(
    id: str,
    *,
    error: Callable[[Any], float],
    levels: Iterable[Any],
    order: float,
    floor: float = 1e-14,
    statement: str = "",
    recorded: Verdict | str = Verdict.SUPPORTED,
) -> Claim:
    """`error(level)` falls at this order or faster.

    Levels that are all whole numbers count cells or steps. Any others are their lengths. Errors at or
    under `floor` are round-off, and are left out.
    """
    if not order > 0:
        raise InputError(f"{id}: the order is {excerpt(order)}. Give a positive one, also for step sizes.")
    levels = list(levels)
    if not all(level > 0 for level in levels) or len(set(levels)) < len(levels):
        raise InputError(f"{id}: the levels must be positive, and differ. Give some such as [16, 32, 64].")
    counts = all(level == int(level) for level in levels)
    return Claim(
        id=id,
        statement=statement or f"The error falls at order {order:g}.",
        criterion=f"Over three levels or more, with errors above {floor:g}, the errors follow a power law "
        f"whose order is at least {order - _SLACK:g}.",
        recorded=recorded,  # pyright: ignore[reportArgumentType]
        levels=sorted(levels, reverse=not counts),
        measure=partial(_error_at, error),
        judge=partial(_judge_order, order, floor, counts),
        plots=(Plot("level", ("error",), slopes=(-order if counts else order,)),),
    )


def _error_at(error: Callable[[Any], float], level: Any) -> list[Row]:
    return [{"level": level, "error": abs(float(error(level)))}]


def _judge_order(expected: float, floor: float, counts: bool, rows: Sequence[Row]) -> Finding:
    errors, levels = np.array(column(rows, "error")), np.array(column(rows, "level"), dtype=float)
    sizes, above = levels if counts else 1 / levels, int(np.logical_and.accumulate(errors > floor).sum())
    figures = {"finest error": error_figure(errors[-1], floor)}
    if returns_from_round_off(errors.tolist(), floor):
        return Finding(Verdict.INCONCLUSIVE, f"the error falls under {floor:g}, and rises again", figures)
    if above < 3:
        return Finding(Verdict.INCONCLUSIVE, f"an order needs three errors above {floor:g}", figures)
    order = observed_order(sizes.tolist(), errors.tolist(), floor)
    if order is None:
        last = np.log(errors[above - 2] / errors[above - 1]) / np.log(sizes[above - 1] / sizes[above - 2])
        # No line fits. Only a last step that falls far short decides anything.
        return Finding(
            verdict(None if last > expected - 0.5 else False), f"no power law; last order {last:.2f}", figures
        )
    remarks = [f"Better than the order {expected:g} that is claimed."] if order > expected + 0.5 else []
    if order < 0 and counts:
        remarks = ["Whole numbers were taken as counts. If they are lengths, give the counts instead."]
    evidence = f"order {order:.2f}, claimed {expected:g}"
    return Finding(
        verdict(order >= expected - _SLACK),
        evidence,
        figures | {"order": order_figure(order)},
        tuple(remarks),
    )


def bounded(
    id: str,
    *,
    measure: Callable[[Any], tuple[float, float]],
    levels: Iterable[Any],
    statement: str = "",
    recorded: Verdict | str = Verdict.SUPPORTED,
) -> Claim:
    """`measure(level)` gives a value and its bound, and at no level does the value pass the bound."""
    return Claim(
        id=id,
        statement=statement or "The value stays within its bound.",
        criterion="At every level, the value is at most the bound.",
        recorded=recorded,  # pyright: ignore[reportArgumentType]
        levels=list(levels),
        measure=partial(_value_and_bound, measure),
        judge=_judge_bound,
        plots=(Plot("level", ("value",), bound="bound"),),
    )


def _value_and_bound(measure: Callable[[Any], tuple[float, float]], level: Any) -> list[Row]:
    value, bound = measure(level)
    return [{"level": level, "value": float(value), "bound": float(bound)}]


def _judge_bound(rows: Sequence[Row]) -> Finding:
    def use(row: Row) -> float:
        """1 on the bound. With a positive bound and a value within it, this is their ratio."""
        return 1 + (row["value"] - row["bound"]) / (max(abs(row["value"]), abs(row["bound"])) or 1)

    worst = max(rows, key=use)
    holds = all(row["value"] <= row["bound"] for row in rows)
    return Finding(
        verdict(holds),
        f"{worst['value']:.3g} {'≤' if holds else '>'} {worst['bound']:.3g} at {worst['level']}",
        # A value far under its bound may be round-off, which moves freely.
        {"share of the bound": Figure(use(worst), "lower", absolute=0.05)},
    )


def holds_for_all(
    id: str,
    strategy: Any,
    property: Callable[[Any], bool],
    *,
    examples: int = 100,
    seed: int = 0,
    statement: str = "",
    recorded: Verdict | str = Verdict.SUPPORTED,
) -> Claim:
    """`property(value)` is true of all that a seeded search draws from a Hypothesis strategy.

    A false answer or a failed `assert` refutes it, and the report shows the simplest such value.
    """
    return Claim(
        id=id,
        statement=statement or f"{getattr(property, '__name__', 'The property')} holds for every value.",
        criterion=f"Hypothesis finds no counterexample in a search of {examples} values, with the seed "
        f"{seed}.",
        recorded=recorded,  # pyright: ignore[reportArgumentType]
        levels=[seed],
        measure=partial(_search, strategy, property, examples),
        judge=_judge_search,
    )


class _RefutedError(Exception):
    pass


def _search(strategy: Any, property: Callable[[Any], bool], examples: int, seed: int) -> list[Row]:
    import hypothesis  # an extra

    answers: list[bool] = []
    failing: list[Any] = []

    def test(value: Any) -> None:
        try:
            holds = property(value)
        except AssertionError:
            holds = False
        if not isinstance(holds, bool | np.bool_):  # NaN, a tuple and a generator would all pass for true
            raise TypeError(f"The property returned {excerpt(holds)}. Make it return True or False.")
        answers.append(bool(holds))
        if not holds:
            failing.append(value)
            raise _RefutedError

    settings = hypothesis.settings(
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        report_multiple_bugs=False,
        phases=(hypothesis.Phase.generate, hypothesis.Phase.shrink),
        suppress_health_check=(hypothesis.HealthCheck.too_slow,),
    )
    try:
        hypothesis.seed(seed)(settings(hypothesis.given(strategy)(test)))()
    except _RefutedError:
        simplest = failing[-1]  # Hypothesis ends by running it again
        text = case_text(simplest) if isinstance(simplest, Case) else repr(simplest)
        return [{"values that passed": answers.index(False), "counterexample": text}]
    return [{"values that passed": len(answers)}]


def _judge_search(rows: Sequence[Row]) -> Finding:
    (row,) = rows
    if "counterexample" in row:
        evidence = f"a counterexample after {row['values that passed']} values"
        return Finding(Verdict.REFUTED, evidence, counterexample=row["counterexample"])
    return Finding(
        verdict(True if row["values that passed"] else None), f"holds for {row['values that passed']} values"
    )
