"""A record's times, from whichever columns hold them."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from fractions import Fraction
from itertools import pairwise
from math import lcm
from typing import NamedTuple

from ...errors import InputError, excerpt
from ...units import SECONDS, Units
from ..sheet.columns import Sheet
from ..sheet.layout import places
from ..sheet.measures import DURATIONS, plain
from ..sheet.values import Numbers, TableColumn, is_code, is_missing, is_number
from .dates import DAY, Seconds, is_compact, read_clock, read_dates
from .gaps import on_grid

ROLES = ("time", "date", "from", "day", "doy", "hour", "minute")
_HHMM = re.compile(r"([01]\d|2[0-3])[0-5]\d|2400")
_MIDNIGHT = re.compile(r"[T ]0?0:00(:00(\.0+)?)?\Z")
_UNIX = (3e8, 5e9)  # the seconds of 1979 to 2128
_SERIALS = (10_000, 80_000)  # a spreadsheet's numbers for the days of 1927 to 2119


class Times(NamedTuple):
    ticks: Sequence[Seconds]
    tick: Fraction  # in the case's unit
    dated: bool  # then they count from the first
    warnings: Sequence[str] = ()


def time_column(sheet: Sheet) -> TableColumn:
    """Separate columns for the parts of a date are joined into one."""
    if until := next((each for each in sheet.headings if each.role == "until"), None):
        raise InputError(
            f"the column {excerpt(until.text)} suggests a list of events, but a value holds until the next "
            "row. Remove the column, and add a row of 0 where each event ends."
        )
    if start := sheet.column("from"):
        return _complete(start)
    day = sheet.column("date") or _calendar(sheet)
    day = day and _without_midnights(day)
    named = {sheet.headings[place].role for place in places(sheet.headings, ROLES)}
    time = sheet.column("time") if "time" in named else None  # beside a date or a day, T is a temperature
    time = time and _with_colons(time) if day else time
    if day and time and read_clock(time.cells[0]):
        return _complete(day if ":" in day.cells[0] else _joined("{} {}", day, _complete(time)))
    if day and time and not sheet.layout.reading.time:
        raise sheet.undecided(day.heading, time.heading, "time")
    if day and ":" not in day.cells[0] and (hour := sheet.column("hour")):
        hour, minute = _with_colons(hour), sheet.column("minute")
        form = "{} {}:{:0>2}" if minute else "{} {}" if ":" in hour.cells[0] else "{} {}:00"
        return _joined(form, day, hour, *[minute] if minute else [])
    if not (day or time) and (doy := sheet.column("doy")):
        raise InputError(f"the days under {excerpt(doy.heading)} have no year. Add a column `year`.")
    column = day or time or sheet.column("day", "hour", "minute")
    assert column
    return _complete(column._replace(unit=column.unit or column.role) if column.role in DURATIONS else column)


def holds_numbers(column: TableColumn) -> bool:
    first = column.cells[0]
    return is_number(first) and (plain(column.unit) in DURATIONS or not is_compact(first))


def from_numbers(numbers: Numbers, units: Units) -> Times:
    column, ticks = numbers.column, [value or 0 for value in numbers.values]
    if (lowest := min(ticks)) < 0 and is_code(Fraction(lowest)):
        raise column.fault(
            column.cells[ticks.index(lowest)], "is a missing time, which leaves a gap. Fill it in."
        )
    if column.role == "date" and not plain(column.unit):
        if all(is_compact(str(tick)) for tick in ticks):  # saved as floats: 20210628.0
            return from_dates(column._replace(cells=list(map(str, ticks))), units)
        if _UNIX[0] < lowest <= max(ticks) < _UNIX[1]:
            ticks = [tick + DAY * date(1970, 1, 1).toordinal() for tick in ticks]
            return Times(ticks, 1 / SECONDS[units.time], dated=True)
        if not _SERIALS[0] < lowest <= max(ticks) < _SERIALS[1]:
            raise column.fault(
                column.cells[0], "is not a date. Write dates as 2021-06-28, or head the column `time (d)`."
            )
        ticks = [day + date(1899, 12, 30).toordinal() for day in on_grid(ticks)]
        return Times([round(day * DAY) for day in ticks], 1 / SECONDS[units.time], dated=True)
    size = column.size(DURATIONS, SECONDS[units.time], "s, min, h or d")
    ticks = on_grid(ticks)
    scale = lcm(*{time.denominator for time in ticks})  # whole numbers are quicker to sort and subtract
    whole = [time.numerator * (scale // time.denominator) for time in ticks]
    return Times(whole, size / scale, dated=False)


def from_dates(column: TableColumn, units: Units, has_start: bool = False) -> Times:
    warnings: list[str] = []
    ticks = _clocks(column) if read_clock(column.cells[0]) else read_dates(column, warnings, has_start)
    return Times(ticks, 1 / SECONDS[units.time], dated=True, warnings=warnings)


def _clocks(column: TableColumn) -> list[Seconds]:
    """Times of day with no date cannot be sorted: an earlier one may belong to the next day."""
    if re.match(r"m\w*:s", plain(column.unit)):  # mm:ss
        raise column.unknown_unit("h:mm or h:mm:ss")
    ticks = []
    for cell in column.cells:
        if not (clock := read_clock(cell)):
            raise column.fault(cell, "is not a time of day, as the first row's is. Write it as 14:30.")
        ticks.append(clock[0])
    for row, (before, after) in zip(column.rows[1:], pairwise(ticks), strict=True):
        if after < before:
            raise InputError(f"row {row}: the time of day goes back. Add a column `date`.")
    return ticks


def _without_midnights(column: TableColumn) -> TableColumn:
    """A workbook or a data frame gives a bare date as its midnight, which must not hide a column of hours."""
    if not all(map(_MIDNIGHT.search, column.cells)):
        return column
    return column._replace(cells=[_MIDNIGHT.sub("", cell) for cell in column.cells])


def _with_colons(column: TableColumn) -> TableColumn:
    """0130 is 1:30. So is 130 among hours, which beside a date cannot be that many."""
    cells = set(column.cells)
    marked = any(len(cell) > 2 and (cell[0] == "0" or column.role == "hour") for cell in cells)
    if not (marked and all(_HHMM.fullmatch(cell.zfill(4)) and cell for cell in cells)):
        return column
    return column._replace(cells=[f"{cell[:-2] or 0}:{cell[-2:]:0>2}" for cell in column.cells])


def _calendar(sheet: Sheet) -> TableColumn | None:
    roles = {heading.role for heading in sheet.headings}
    if {"year", "month", "day"} <= roles:
        parts = [column for role in ("year", "month", "day") if (column := sheet.column(role))]
        return _joined("{}-{}-{}", *parts)._replace(role="date", unit="ymd")
    if "year" in roles and (days := sheet.column("doy")) and (years := sheet.column("year")):
        both = _joined("{1} {0}", days, years)
        dates = {cell: _day_of_year(both, cell) for cell in dict.fromkeys(both.cells)}
        return both._replace(role="date", unit="ymd", cells=[dates[cell] for cell in both.cells])
    return None


def _day_of_year(column: TableColumn, cell: str) -> str:
    if match := re.fullmatch(r"([12]\d{3}) (\d{1,3})", cell):
        day = date(int(match[1]), 1, 1) + timedelta(int(match[2]) - 1)
        if day.year == int(match[1]):
            return day.isoformat()
    raise column.fault(cell, "is not a year and a day of it. Give whole days from 1, and hours under `hour`.")


def _joined(form: str, first: TableColumn, *others: TableColumn) -> TableColumn:
    parts = ([cell.removesuffix(".0") for cell in _complete(each).cells] for each in (first, *others))
    return first._replace(cells=list(map(form.format, *parts)))


def _complete(column: TableColumn) -> TableColumn:
    for cell in column.cells:
        if not cell[:1].isdigit() and is_missing(cell):
            raise column.fault(cell, "is a missing time, which leaves a gap. Fill it in, or delete the row.")
    return column
