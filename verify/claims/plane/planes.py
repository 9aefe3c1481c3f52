"""The planes that the claims share."""

from typing import Any

from ....model import Case, load_case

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
