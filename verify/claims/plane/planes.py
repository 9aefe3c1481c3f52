"""The planes that the claims share."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from ....model import Case, load_case
from ...claim import Claim, Part, Row
from ..answers import Answers, compared, judged

SMOOTH = "0.2 + 0.05*cos(pi*x/20)*cos(z/9) + z/1000"
GARDNER = {"model": "gardner", "theta_r": 0.05, "theta_s": 0.4, "alpha": 0.03, "k_s": 3}


def berino(**tables: Any) -> Case:
    """Berino's soil, 20 cm wide and 30 cm deep, with mirrors at the sides and closed walls."""
    closed = dict.fromkeys(("top", "bottom", "source", "output"))
    plane = {"column.width": 20, "kernel": {"horizon": 3}, "initial": {"theta": SMOOTH}}
    return load_case("berino", closed | plane | tables)


def gardner(width: float | None, depth: float, **tables: Any) -> Case:
    """In centimetres and days."""
    usual = {"units": {"time": "d"}, "kernel": {"horizon": 0}, "initial": {"head": -80}}
    soil = {} if "layers" in tables else {"soil": GARDNER}
    return Case(column={"depth": depth, "width": width}, **usual | soil | tables)


def cells(count: int, across: int | None = None) -> dict[str, Any]:
    return {"method": "cells", "count": count} | ({"across": across} if across else {})


def _row(experiment: Callable[[Any], Answers], level: Any) -> list[Row]:
    return [
        compared(", ".join(map(str, level)) if isinstance(level, tuple) else str(level), experiment, level)
    ]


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
) -> Claim:
    """The claim that each of an experiment's answers is right, to that share of its size."""
    return Claim(
        id=id,
        part=Part.PLANE,
        statement=statement,
        criterion=f"{criterion}, to {bound:g} of their size.",
        levels=levels,
        measure=partial(_row, experiment),
        judge=partial(judged, bound=bound, quantities=quantities, reference=reference),
    )
