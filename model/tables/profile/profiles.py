"""A measured profile: linear between its rows, and constant beyond them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any

from ... import limits
from ...errors import InputError, excerpt
from ...formula import Apply, Formula, Tree
from ...units import CENTIMETRES, Units
from ..ordering import Point, in_order
from ..saved import Saved, name_rows
from ..sheet.columns import read_sheet
from ..sheet.headings import read_heading
from ..sheet.layout import Layout
from ..sheet.measures import CONTENTS, HEADS, LENGTHS, plain
from ..sheet.values import Numbers, TableColumn, is_code, read_numbers
from .conversion import heads, water_contents

_PLACES = ("depth", "elevation")
_STATES = ("theta", "head", "suction")
_RANGE = re.compile(r"(\d[\d.,]*) ?(?:[-–]|to) ?(\d[\d.,]* ?[a-z]*)")
_EXAMPLE = "depth,theta or depth,head"


@dataclass(frozen=True)
class Profile:
    """In the case's units. Two profiles are equal if their numbers are."""

    quantity: str  # theta or head
    depths: tuple[Fraction, ...] = field(repr=False)
    values: tuple[Fraction, ...] = field(repr=False)
    rows: tuple[int, ...] = field(repr=False, compare=False)
    saved: Saved = field(compare=False)
    units: Units = field(repr=False, compare=False)
    warnings: tuple[str, ...] = field(repr=False, compare=False)
    heading: str = field(repr=False, compare=False)
    unit: str = field(repr=False, compare=False)

    @cached_property
    def formula(self) -> Formula:
        """Every arithmetic can evaluate this, and finds the rows as its switches."""
        points = list(zip(self.depths, self.values, strict=True))
        lines = [_line(*upper, *lower) for upper, lower in pairwise(points)]
        pieces = [self.values[0], *lines, self.values[-1]]
        text = " ".join(f"({z}, {value})" for z, value in points)  # formulas are compared by their text
        return Formula(f"linear through {text}", _branches(pieces, self.depths))


def _line(top: Fraction, above: Fraction, bottom: Fraction, below: Fraction) -> Tree:
    slope = (below - above) / (bottom - top) if bottom > top else 0  # or else it is a jump
    return Apply("+", (above, Apply("*", (slope, Apply("-", ("z", top)))))) if slope else above


def _branches(pieces: Sequence[Tree], edges: Sequence[Fraction]) -> Tree:
    """Balanced, so that the tree is only log₂(rows) deep."""
    if not edges:
        return pieces[0]
    middle = len(edges) // 2
    upper = _branches(pieces[: middle + 1], edges[:middle])
    lower = _branches(pieces[middle + 1 :], edges[middle + 1 :])
    return Apply("where", (Apply("<", ("z", edges[middle])), upper, lower))


def read_profile(saved: Saved, units: Units) -> Profile:
    layout = Layout(_PLACES, (*_STATES, "total head"), limits.PROFILE_ROWS, _EXAMPLE, saved.reading)
    sheet = read_sheet(saved.text, layout)
    places, readings = sheet.column("depth") or sheet.column("elevation"), sheet.column(*_STATES)
    if not readings and (total := sheet.column("total head")):
        raise InputError(
            f"the column {excerpt(total.heading)} is a total head, whose datum is not known. Give pressure "
            "heads under `head`: with the datum at the surface, add the depth to each total head."
        )
    assert places and readings
    if saved.reading.column and not read_heading(readings.heading).role:
        readings = readings._replace(role=_role_by_unit(readings))
    warnings, ranges = list(sheet.warnings), [_RANGE.fullmatch(cell) for cell in places.cells]
    if all(ranges):  # each is a row at its top and one at its bottom
        ends = [end for each in ranges if each for end in each.groups()]
        if places.unit:
            ends = [re.sub("[ a-z]+", "", end) for end in ends]
        places = places._replace(rows=_twice(places.rows), cells=ends)
        readings = readings._replace(rows=places.rows, cells=_twice(readings.cells))
    placed, read = read_numbers(sheet.separator, places, readings)
    depths = _depths(placed, units)
    quantity = "theta" if readings.role == "theta" else "head"
    values = water_contents(read, warnings) if quantity == "theta" else heads(read, depths, units, warnings)
    rows = list(zip(depths, values, places.rows, places.cells, strict=True))
    if missing := [row for z, value, row, _ in rows if z is None or value is None]:
        warnings.append(f"skipped {name_rows(missing)}: a value is missing.")
    whole = [Point(z, value, i, cell) for z, value, i, cell in rows if z is not None and value is not None]
    points = _stacked(whole) if all(ranges) else in_order(whole, "depth", warnings)
    if not points:
        raise InputError(f"every row has a missing value. Fill in the column {excerpt(readings.heading)}.")
    at, values, numbers, _ = zip(*points, strict=True)
    unit = read.column.unit
    return Profile(quantity, at, values, numbers, saved, units, tuple(warnings), readings.heading, unit)


def _twice(values: list[Any]) -> list[Any]:
    return [value for value in values for _ in range(2)]


def _stacked(ends: list[Point]) -> list[Point]:
    points = [end for pair in sorted(zip(ends[::2], ends[1::2], strict=False)) for end in pair]
    for upper, lower in pairwise(points):
        if lower.at < upper.at:
            rows = name_rows(list({upper.row, lower.row}))
            raise InputError(f"{rows}: the ranges of depth overlap, or run upwards. Mend them.")
    return points


def _role_by_unit(column: TableColumn) -> str:
    if plain(column.unit) not in (*CONTENTS, *HEADS):
        raise InputError(f"{excerpt(column.heading)} may be a water content or a head. Give the key `unit`.")
    return "theta" if plain(column.unit) in CONTENTS else "head"


def _depths(numbers: Numbers, units: Units) -> list[Fraction | None]:
    column, values = numbers
    size = column.size(LENGTHS, CENTIMETRES[units.length], "mm, cm, m, in or ft")
    others = [z for z in values if z and not (z < 0 and is_code(z))]
    upwards = bool(others) and max(others) < 0
    # Among elevations, −99 is one more.
    values = [None if z and z < (-100 if upwards else 0) and is_code(z) else z for z in values]
    signs = {z > 0: row for z, row in reversed(list(zip(values, column.rows, strict=True))) if z}
    if len(signs) == 2:
        rows = name_rows(list(signs.values()))
        raise InputError(f"{rows} have depths of opposite signs. Measure all of them down from the surface.")
    if column.role == "elevation" and True in signs:
        problem = f"a positive {excerpt(column.heading)} does not say where the surface is"
        raise InputError(f"row {signs[True]}: {problem}. Give depths below it, under the heading `depth`.")
    return [None if z is None else abs(z) * size for z in values]
