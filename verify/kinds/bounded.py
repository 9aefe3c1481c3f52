"""A value stays within its bound."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import pairwise
from math import inf, isclose, log
from sys import float_info
from typing import Any

from ..claim import Claim, Figure, Finding, Plot, Row, Verdict, column
from ..levels import ROUND_OFF, level_figure, level_names
from .arguments import as_list, require_function, require_tolerance

_FEW_ROUNDINGS = 4 * float_info.epsilon
_NOT_SLOWING = 0.9  # of the rise before. Rises that shrink so slowly add up to nine more
_FASTEST = 4  # a rise is extrapolated to grow by no more, unless the ratio itself does


def bounded(
    id: str,
    *,
    measure: Callable[[Any], tuple[float, float]],
    levels: Iterable[Any],
    tolerance: float = _FEW_ROUNDINGS,
    floor: float | None = None,
    statement: str = "",
    recorded: Verdict | str = Verdict.SUPPORTED,
) -> Claim:
    """`measure(level)` gives a value and its bound, and at no level does the value pass the bound.

    `tolerance` is relative, and allows for rounding. `floor` is the value's own round-off, within which the
    gate lets it move. List the levels from coarse to fine: the claim is inconclusive if the ratio of value
    to bound grows without slowing, and would pass 1 within two more levels.
    """
    require_function(id, "measure", measure)
    require_tolerance(id, "tolerance", tolerance, below=1)
    if floor is not None:
        require_tolerance(id, "floor", floor)
    return Claim(
        id=id,
        statement=statement or "The value stays within its bound.",
        criterion=f"At every level the value is at most the bound, to a relative {float(tolerance):.2g}, and "
        "their ratio is not on course to pass 1 within two more levels.",
        recorded=recorded,  # pyright: ignore[reportArgumentType]
        levels=as_list(id, "levels", levels),
        measure=partial(_value_and_bound, measure),
        judge=partial(_judge, tolerance, floor),
        plots=(Plot("level", ("value",), bound="bound"),),
    )


def _value_and_bound(measure: Callable[[Any], tuple[float, float]], level: Any) -> list[Row]:
    value, bound = measure(level)
    return [{"level": level, "value": float(value), "bound": float(bound)}]


def _judge(tolerance: float, floor: float | None, rows: Sequence[Row]) -> Finding:
    names = level_names(rows)
    figures = bound_figures(rows, floor)
    name, worst = max(zip(names, rows, strict=True), key=lambda pair: _excess(pair[1]))
    value = worst["value"]
    bound = worst["bound"]
    if _excess(worst) > tolerance:
        evidence = (
            f"At level {name} the value {value:.4g} exceeds its bound {bound:.4g} by {value - bound:.2g}."
        )
        return Finding(Verdict.REFUTED, evidence, figures)
    if (shares := _shares_on_course_to_pass(rows, tolerance, floor)) is not None:
        evidence = (
            f"The value is within its bound, but its share of it grows without slowing ({shares}) and would "
            "pass 100% within two more levels. Add those two."
        )
        return Finding(Verdict.INCONCLUSIVE, evidence, figures)
    where = "its one level" if len(rows) == 1 else f"each of {len(rows)} levels"
    evidence = (
        f"The value is within its bound at {where}{', but for rounding' if value > bound else ''}, and comes "
        f"nearest at level {name}, with {value:.3g} against {bound:.3g}."
    )
    return Finding(Verdict.SUPPORTED, evidence, figures)


def bound_figures(rows: Sequence[Row], floor: float | None = None) -> dict[str, Figure]:
    """Each level's value, and its share of the bound, which shows a bound that closes in."""
    figures = {}
    for name, row in zip(level_names(rows), rows, strict=True):
        value = level_figure(row["value"], _floor(row, floor))
        size = max(abs(row["value"]), abs(row["bound"]))
        round_off = value.round_off(value.value) / size if size else inf
        figures[f"value at {name}"] = value
        figures[f"share of the bound at {name}"] = Figure(_share(row), "lower", absolute=0.05 + round_off)
    return figures


def _floor(row: Row, stated: float | None) -> float:
    """Unless it is stated, the value is taken to come from terms of size 1, or of the bound's if larger."""
    if stated is not None:
        return stated
    bound = abs(row["bound"])
    if 0 < bound < float_info.epsilon:  # no sum of terms of size 1 could be held to this
        return ROUND_OFF * bound
    return max(ROUND_OFF, _FEW_ROUNDINGS * bound)


def _excess(row: Row) -> float:
    """How far the value lies over the bound, relative to the larger of the two."""
    return (row["value"] - row["bound"]) / (max(abs(row["value"]), abs(row["bound"])) or 1)


def _share(row: Row) -> float:
    """From 0 far under the bound to 1 on it or over it. Of two negative numbers, the bound is the smaller."""
    if row["value"] >= row["bound"]:
        return 1.0
    return max(row["value"], 0) / row["bound"] if row["bound"] > 0 else abs(row["bound"] / row["value"])


def _shares_on_course_to_pass(rows: Sequence[Row], tolerance: float, floor: float | None) -> str | None:
    """The last three shares of the bound, if their growth would take them past 1 in two more levels."""
    if len(rows) < 3 or any(map(_is_name, column(rows, "level"))):
        return None
    rows = _coarse_to_fine(rows)
    first, middle, last = map(_share, rows[-3:])
    if last < max(map(_share, rows)) or abs(rows[-1]["value"]) <= _floor(rows[-1], floor):
        return None
    if min(middle - first, last - middle) <= max(tolerance, _FEW_ROUNDINGS):
        return None
    earlier_step, later_step = _steps(column(rows[-3:], "level"))
    growth = ((last - middle) / later_step) / ((middle - first) / earlier_step)
    if growth < _NOT_SLOWING:
        return None
    growth = min(growth, max(_FASTEST, last / middle))
    if last + (last - middle) * (growth + growth**2) <= 1 + tolerance:
        return None
    return ", ".join(f"{100 * share:.4g}%" for share in (first, middle, last))


def _is_name(level: object) -> bool:
    """No level follows sand, loam and clay. One does follow a pair such as (16, 0.1)."""
    return not isinstance(level, int | float) and not str(level).startswith(("(", "["))


def _coarse_to_fine(rows: Sequence[Row]) -> Sequence[Row]:
    """As listed, unless the numbers are shuffled. Then whole ones are counts, and others lengths."""
    levels = column(rows, "level")
    if any(isinstance(level, str) for level in levels) or sorted(levels) in (levels, levels[::-1]):
        return rows
    return sorted(rows, key=lambda row: row["level"], reverse=any(level % 1 for level in levels))


def _steps(levels: Sequence[Any]) -> list[float]:
    """How far apart three levels are. A smaller rise over a shorter step need not be a slower one."""
    if any(isinstance(level, str) or level <= 0 for level in levels) or len(set(levels)) < 3:
        return [1, 1]
    if isclose(levels[1] - levels[0], levels[2] - levels[1]):
        return [1, 1]
    return [abs(log(finer / coarser)) for coarser, finer in pairwise(levels)]
