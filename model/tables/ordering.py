"""Rows in order, each once."""

from collections.abc import Iterable
from fractions import Fraction
from operator import attrgetter
from typing import NamedTuple

from ..errors import InputError, excerpt
from .saved import name_rows


class Point(NamedTuple):
    at: Fraction | int  # a depth or a time
    value: Fraction
    row: int
    label: str  # `at` as the file has it


def in_order(
    points: Iterable[Point], what: str, warnings: list[str], mend: str = "Keep one of them."
) -> list[Point]:
    kept: list[Point] = []
    repeats = []
    for point in sorted(points, key=attrgetter("at")):
        if not kept or point.at != kept[-1].at:
            kept.append(point)
        elif point.value == kept[-1].value:
            repeats.append(point.row)
        else:
            rows = name_rows([kept[-1].row, point.row])
            raise InputError(f"{rows} disagree on the value at the {what} {excerpt(point.label)}. {mend}")
    if repeats:
        warnings.append(f"skipped {name_rows(repeats)}: the same {what} and value as an earlier row.")
    return kept
