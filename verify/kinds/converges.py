"""An error falls at a claimed order."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial, wraps
from math import inf
from typing import Any

from ...model.errors import InputError, excerpt
from ..claim import Claim, Figure, Finding, Plot, Row, Verdict, column, order_figure
from ..judge import Order, Slack, judge_order
from ..levels import ROUND_OFF, level_figure, level_names
from .arguments import as_list, require_function, require_tolerance


def _levels_may_be_left_out(make: Callable[..., Claim]) -> Callable[..., Claim]:
    """For `spacings`. The signature stays the released one, in which `levels` has no default."""

    @wraps(make)
    def with_either(id: str, **options: Any) -> Claim:
        return make(id, **{"levels": None, **options})

    return with_either


@_levels_may_be_left_out
def converges(
    id: str,
    *,
    error: Callable[[Any], float],
    levels: Iterable[Any] | None,
    spacings: Iterable[Any] | None = None,
    order: Order,
    floor: float = ROUND_OFF,
    slack: Slack | None = None,
    statement: str = "",
    recorded: Verdict | str = Verdict.SUPPORTED,
) -> Claim:
    """`error(level)` falls at this order or faster, or faster than any power if the order is "spectral".

    Give `levels`, which count cells or steps, or in their place `spacings`, which are their lengths. Levels
    that are not all whole numbers are lengths too. Errors at or under `floor` are round-off. `slack` allows
    more than 0.1 of an order, for a reason.
    """
    require_function(id, "error", error)
    require_tolerance(id, "floor", floor)
    if order != "spectral" and not _is_positive(order):
        raise InputError(
            f'{id}: the order is {excerpt(order)}. Give a positive one, also for step sizes, or "spectral".'
        )
    if slack is not None and not isinstance(slack, Slack):
        raise InputError(
            f'{id}: slack is {excerpt(slack)}. Give its reason too: Slack(0.3, "a factor log N").'
        )
    if (levels is None) == (spacings is None):
        raise InputError(f"{id}: give either levels, which count cells or steps, or spacings, their lengths.")
    name, given = ("levels", levels) if spacings is None else ("spacings", spacings)
    given = as_list(id, name, given)
    if not all(map(_is_positive, given)) or len(set(given)) < len(given):
        raise InputError(f"{id}: the {name} must be positive, and differ. Give some such as [16, 32, 64].")
    counts = spacings is None and all(level == int(level) for level in given)
    if order == "spectral":
        rate = "faster than any power"
        plot = Plot("level", ("error",), scale="semilogy" if counts else "loglog")
    else:
        order = float(order)
        rate = f"at order {order:g}"
        plot = Plot("level", ("error",), slopes=(-order if counts else order,))
    return Claim(
        id=id,
        statement=statement or f"The error falls {rate}.",
        criterion=f"Over three levels or more, the errors above round-off (at least {float(floor):g}) fall "
        f"{rate}{'' if order == 'spectral' else ' or faster'}.",
        recorded=recorded,  # pyright: ignore[reportArgumentType]
        levels=sorted(given, reverse=not counts),
        measure=partial(_error_at, error),
        judge=partial(_judge, order, float(floor), slack, counts),
        plots=(plot,),
    )


def _is_positive(number: Any) -> bool:
    try:
        return bool(0 < number < inf)
    except (TypeError, ValueError):
        return False


def _error_at(error: Callable[[Any], float], level: Any) -> list[Row]:
    return [{"level": level, "error": abs(float(error(level)))}]


def _judge(claimed: Order, floor: float, slack: Slack | None, counts: bool, rows: Sequence[Row]) -> Finding:
    levels = [float(level) for level in column(rows, "level")]
    errors = column(rows, "error")
    found = judge_order(levels, errors, claimed, floor=floor, slack=slack, spacings=not counts)
    figures = error_figures(rows, floor)
    if found.verdict == Verdict.SUPPORTED and found.at_round_off and found.levels:
        finest_used = max(map(levels.index, found.levels))
        for name in list(figures)[finest_used + 1 :]:  # the judge found these to be round-off
            figures[name] = replace(figures[name], noise=inf)
    if found.order is not None and claimed != "spectral":
        figure = order_figure(found.order)
        absolute = figure.absolute + (found.uncertainty or 0)
        figures["order"] = replace(figure, absolute=absolute, of_all_levels=True)
    names = level_names(rows)
    reading = f"The levels were read as {'counts' if counts else 'lengths'}, so {names[-1]} is the finest."
    remarks = ()
    if counts and errors[-1] > errors[0]:
        remarks = ("The error grows with the level. If the levels are lengths, give them as spacings=.",)
    return Finding(found.verdict, f"{found.reason} {reading}", figures, remarks)


def error_figures(rows: Sequence[Row], floor: float = ROUND_OFF) -> dict[str, Figure]:
    return {
        f"error at {name}": level_figure(row["error"], floor)
        for name, row in zip(level_names(rows), rows, strict=True)
    }
