"""A run as CSV. Floats are written in full, so that they read back exactly."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Sequence
from itertools import repeat
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from ...solver import Solution

WATER = {
    "storage": "water in the column",
    "top": "cumulative flow into the column through its top",
    "bottom": "cumulative flow into the column through its bottom",
    "source": "cumulative water added by the source",
    "runoff": "cumulative rain that did not enter",
    "imbalance": "change of storage that the flows leave unexplained",
    "evaporation": "cumulative evaporation, as far as the soil met the demand",
    "uptake": "cumulative flow into the column through roots",
    "pond": "water that stands on the surface",
}
IN_A_PLANE = {
    "left": "cumulative flow into the soil through its left wall",
    "right": "cumulative flow into the soil through its right wall",
    "cracks": "cumulative flow into the soil through the faces of cracks",
}


def water_series(solution: Solution) -> dict[str, NDArray[np.floating]]:
    names = WATER if solution.x is None else WATER | IN_A_PLANE
    return {name: getattr(solution.history, name) for name in names}


def write_profiles(solution: Solution, path: Path) -> None:
    axes = {"depth": solution.depths} if solution.x is None else {"x": solution.x, "depth": solution.depths}
    places = [each.ravel().tolist() for each in np.meshgrid(*axes.values(), indexing="ij")]
    rows = (
        row
        for time, theta, head in zip(solution.times.tolist(), solution.theta, solution.head, strict=True)
        for row in zip(repeat(time), *places, theta.ravel().tolist(), head.ravel().tolist())
    )
    _write(path, ("time", *axes, "theta", "head"), rows)


def write_water(solution: Solution, path: Path) -> None:
    series = water_series(solution)
    table = np.column_stack([solution.history.times, *series.values()])
    _write(path, ("time", *series), (row.tolist() for row in table))


def _write(path: Path, headings: Sequence[str], rows: Iterable[Sequence[float]]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(headings)
        table.writerows(rows)
