"""Claims that compare the results of a table of cases with answers that are known exactly."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from ...model import InputError
from ...solver import RunStopped
from ..claim import Claim, Finding, Part, Row, error_figure, verdict

Answers: TypeAlias = Mapping[str, tuple[Any, Any]]  # each quantity as found and as expected

# In cm and s, from the units' definitions. The model's own tables are under test, so they are not used.
LENGTHS = {"mm": Fraction("0.1"), "cm": Fraction(1), "m": Fraction(100)}
TIMES = {"s": Fraction(1), "min": Fraction(60), "h": Fraction(60 * 60), "d": Fraction(24 * 60 * 60)}
UNIT_SYSTEMS = tuple((length, time) for length in LENGTHS for time in TIMES)

_WRONG = 1.0  # the error of an answer that is missing, or has another shape or other words


def relative_error(found: Any, expected: Any) -> float:
    """Over the largest expected value, unless that is 0. Text, flags and None must be equal."""
    if expected is None or isinstance(expected, str | bool):
        return 0.0 if found == expected else _WRONG
    found, expected = np.asarray(found, dtype=float), np.asarray(expected, dtype=float)
    if found.shape != expected.shape or not np.isfinite(found).all():
        return _WRONG
    return float(np.abs(found - expected).max() / (np.abs(expected).max() or 1))


def compared(name: str, experiment: Callable[..., Answers], *arguments: Any) -> Row:
    """The experiment's worst answer. Its cases are valid, so an error or a stop is a wrong answer too."""
    try:
        errors = {quantity: relative_error(*pair) for quantity, pair in experiment(*arguments).items()}
    except (InputError, RunStopped) as error:
        errors = {f"no result: {error}": _WRONG}
    worst = max(errors, key=errors.__getitem__)
    return {"case": name, "worst quantity": worst, "relative error": errors[worst]}


def judged(rows: Sequence[Row], bound: float, quantities: str, reference: str, cases: str = "") -> Finding:
    """`quantities`, in the plural, and `reference` name what was compared. `cases` replaces their count."""
    error = max(row["relative error"] for row in rows)
    wrong = [f"{row['case']}: {row['worst quantity']}" for row in rows if row["relative error"] > bound]
    if wrong:
        cases = f"{len(wrong)} of {len(rows)} cases"
        amount = f"up to {error:.0e} of their size, where {bound:g} is allowed"
    else:
        cases = cases or f"{len(rows)} cases"
        amount = f"at most {error:.0e} of their size"
    return Finding(
        verdict(not wrong),
        f"In {cases}, {quantities} differ from {reference} by {amount}.",
        {"relative error": error_figure(error, bound)},
        remarks=tuple(f"Wrong in {each}" for each in wrong[:5]),
    )


def _row(experiment: Callable[[Any], Answers], level: Any) -> list[Row]:
    name = ", ".join(map(str, level)) if isinstance(level, tuple) else str(level)
    return [compared(name, experiment, level)]


def agreement(
    id: str,
    statement: str,
    criterion: str,
    experiment: Callable[[Any], Answers],
    levels: Sequence[Any],
    bound: float,
    *,
    quantities: str,
    reference: str,
    part: Part = Part.PLANE,
) -> Claim:
    """The claim that each of an experiment's answers is right, to that share of its size."""
    return Claim(
        id=id,
        part=part,
        statement=statement,
        criterion=f"{criterion}, to {bound:g} of their size.",
        levels=levels,
        measure=partial(_row, experiment),
        judge=partial(judged, bound=bound, quantities=quantities, reference=reference),
    )
