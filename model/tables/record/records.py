"""A flux record: each value holds from its row to the next, and the last for as long as the one before."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ... import limits
from ...errors import InputError, excerpt
from ...units import CENTIMETRES, SECONDS, Units
from ..ordering import Point, in_order
from ..saved import Saved, name_rows
from ..sheet.columns import Sheet, read_sheet, two_columns
from ..sheet.layout import Layout
from ..sheet.measures import AMOUNTS, plain, rate
from ..sheet.values import Numbers, TableColumn, is_code, read_numbers, resembles_code
from .gaps import Gap, find_gap
from .times import ROLES, from_dates, from_numbers, holds_numbers, time_column

_LAYOUT = Layout(ROLES, ("flux", "rain"), limits.RECORD_ROWS, "time,flux or date,rain (mm)")


@dataclass(frozen=True)
class Record:
    """In the case's units, with equal neighbours merged. Two records are equal if their numbers are."""

    starts: tuple[Fraction, ...] = field(repr=False)
    fluxes: tuple[Fraction, ...] = field(repr=False)
    end: Fraction
    rows: tuple[int, int] = field(repr=False, compare=False)  # the earliest and the latest
    saved: Saved = field(compare=False)
    units: Units = field(repr=False, compare=False)
    warnings: tuple[str, ...] = field(repr=False, compare=False)
    gap: str = field(repr=False, compare=False)  # the message, if a gap ends the record before its last row

    def __call__(self, times: NDArray[np.floating]) -> NDArray[np.float64]:
        changes, fluxes = self._in_floats
        return fluxes[np.searchsorted(changes, times, side="right")]

    @cached_property
    def _in_floats(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        return np.array(self.starts[1:], dtype=float), np.array(self.fluxes, dtype=float)


def read_record(saved: Saved, units: Units) -> Record:
    sheet = read_sheet(saved.text, _LAYOUT)
    clock, readings = time_column(sheet), sheet.column(*_LAYOUT.values)
    assert readings
    _check_no_rain_is_left(sheet, readings)
    if holds_numbers(clock):
        counted, read = read_numbers(sheet.separator, clock, readings)
        times = from_numbers(counted, units)
    else:
        times, (read,) = from_dates(clock, units), read_numbers(sheet.separator, readings)
    size, amounts = _size(read.column, units)
    warnings = [*sheet.warnings, *times.warnings, *_doubts(read, units)]
    values, absent = _readings(read)
    points = in_order(map(Point, times.ticks, values, clock.rows, clock.cells), "time", warnings)
    if len(points) < 2:
        raise InputError(
            f"row {points[0].row} is the only one, so nothing says how long it holds. "
            "Add a row, or give a constant flux in the case."
        )
    edges = [*(point.at for point in points), 2 * points[-1].at - points[-2].at]
    long = find_gap(points, times.dated, amounts, warnings) if clock.role != "from" else None
    if gap := min(filter(None, (long, _first_missing(points, absent))), default=None):
        if not (points := [point for point in points if point.at < gap.at]):
            raise InputError(gap.message)
        edges = [*edges[: len(points)], gap.at]
        warnings.append(f"{gap.message} This run ends before the gap.")
    origin, size = edges[0] if times.dated else 0, size / times.tick if amounts else size
    starts, fluxes, before, tick = [], [], None, times.tick
    for point, stop in zip(points, edges[1:], strict=True):
        value = point.value / (stop - point.at) if amounts and point.value else point.value
        if value != before:
            starts.append(Fraction((point.at - origin) * tick.numerator, tick.denominator))
            fluxes.append(value if size == 1 else value * size)
            before = value
    end, rows = (edges[-1] - origin) * tick, (points[0].row, points[-1].row)
    return Record(
        tuple(starts), tuple(fluxes), end, rows, saved, units, tuple(warnings), gap.message if gap else ""
    )


def _check_no_rain_is_left(sheet: Sheet, readings: TableColumn) -> None:
    """Irrigation must not be taken for all the water because the rain's heading is not known."""
    if "irrigation" in readings.heading.lower():
        for each in sheet.headings:
            if not each.role and re.search(r"(?<!d)rain|precip", each.text, re.IGNORECASE):
                raise two_columns(excerpt(each.text), excerpt(readings.heading))


def _size(column: TableColumn, units: Units) -> tuple[Fraction, bool]:
    """The unit in the case's units, and whether it is that of an amount per interval."""
    unit, length = plain(column.unit), CENTIMETRES[units.length]
    if speed := rate(unit):
        return speed / length * SECONDS[units.time], False
    if unit in AMOUNTS and re.search("rate|intensity", column.heading, re.IGNORECASE):
        raise InputError(
            f"the column {excerpt(column.heading)} is called a rate, but its unit is that of an amount. "
            "Head it `rain (mm/h)` or `rain (mm)`, with its true unit."
        )
    own = length / SECONDS[units.time]
    column.check_notes(lambda stated: stated in AMOUNTS or rate(stated) not in (None, own))
    return column.size(AMOUNTS, length, "a rate such as mm/d or cm/h, or an amount such as mm"), bool(unit)


def _doubts(numbers: Numbers, units: Units) -> Iterator[str]:
    column = numbers.column
    if column.role == "rain" and not plain(column.unit):
        yield (
            f"{excerpt(column.heading)} has no unit, so it was read in {units.length}/{units.time}. "
            "Give the unit in the heading: `rain (mm)`."
        )
    distinct = dict(zip(column.cells, numbers.values, strict=True))
    sizes = {cell: abs(value) for cell, value in distinct.items() if value and not is_code(value)}
    odd = [cell for cell, size in sizes.items() if resembles_code(size)]
    largest = max((size for cell, size in sizes.items() if cell not in odd), default=0)
    for cell in odd:
        if sizes[cell] > 2 * largest:
            yield str(
                column.fault(
                    cell, "was read as measured, but looks like a code for a missing value. Check it."
                )
            )


def _first_missing(points: list[Point], absent: dict[int, str]) -> Gap | None:
    if not (missing := [point for point in points if point.row in absent]):
        return None
    cell = absent[missing[0].row]
    return Gap(
        missing[0].at,
        f"the record has a gap: the value is missing in {name_rows([point.row for point in missing])} "
        f"({excerpt(cell) if cell else 'blank'}). Fill it in, with 0 if it was dry.",
    )


def _readings(numbers: Numbers) -> tuple[list[Fraction], dict[int, str]]:
    """The values, and the cell in each row where one is missing. The 0 that stands for it is never used."""
    column = numbers.column
    distinct = dict(zip(column.cells, numbers.values, strict=True))
    given = {cell: value for cell, value in distinct.items() if value is not None and not is_code(value)}
    for cell, value in given.items() if column.role == "rain" else ():
        if value < 0:
            raise column.fault(
                cell,
                "is negative rain. If it is missing, fill it in. For evaporation, head the column `flux`.",
            )
    absent = {row: cell for row, cell in zip(column.rows, column.cells, strict=True) if cell not in given}
    zero = Fraction(0)
    return [given.get(cell, zero) for cell in column.cells], absent
