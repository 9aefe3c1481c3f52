"""A record's times, from whichever columns hold them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime
from fractions import Fraction
from itertools import pairwise
from math import lcm
from typing import NamedTuple

from ...errors import InputError, excerpt
from ...units import SECONDS, Units
from ..sheet.columns import Sheet
from ..sheet.headings import called, read_heading
from ..sheet.layout import places
from ..sheet.measures import DURATIONS, plain
from ..sheet.values import Numbers, TableColumn, is_code, is_missing, is_number
from .dates import DAY, SAY_FORMAT, Seconds, in_format, is_compact, read_clock, read_dates
from .gaps import on_grid

ROLES = ("time", "date", "from", "day", "doy", "hour", "minute")
_DAYS = ("date", "year month day", "year doy", "year day")
_PARTS = [sorted(f"{day} {clock}".split()) for day in _DAYS for clock in ("", "time", "hour", "hour minute")]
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
        mend = "A value holds until the next row, so remove it, and add a row of 0 where each event ends."
        raise InputError(f"the column {excerpt(until.text)} suggests a list of events. {mend}")
    said, form = sheet.layout.reading.time, sheet.layout.reading.format
    if isinstance(said, tuple):
        parts = [_named(sheet, name) for name in said]
        if form or sorted(part.role for part in parts) not in _PARTS:
            whole = _joined(" ".join(["{}"] * len(parts)), *parts if form else map(_without_midnights, parts))
            return in_format(whole, form) if form else whole._replace(role="date", unit="")
    if start := sheet.column("from"):
        return in_format(start, form)._replace(role="from") if form else _complete(start)
    day = sheet.column("date") or (sheet.column(*ROLES) if form else _calendar(sheet))
    day = day and _without_midnights(in_format(_joined("{}", day), form) if form else day)
    named = {sheet.headings[place].role for place in places(sheet.headings, ROLES)}
    time = sheet.column("time") if "time" in named else None  # beside a date or a day, T is a temperature
    time = None if day and time and time.heading == day.heading else time
    time = time and _with_colons(time) if day else time
    if day and time and read_clock(time.cells[0]):
        return _complete(day if ":" in day.cells[0] else _joined("{} {}", day, _complete(time)))
    if day and time and not isinstance(said, str):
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


def _named(sheet: Sheet, name: str) -> TableColumn:
    if len(found := called(sheet.headings, name)) != 1:
        raise InputError(f"{len(found)} columns are headed {excerpt(name)}. Mend the key `time`.")
    return sheet.at(found[0])


def check_start_applies(sheet: Sheet, clock: TableColumn, start: datetime) -> None:
    """Numbers count from time.start, which days of the calendar do not."""
    own = read_heading(clock.heading).role
    roles = {own, *(each.role or read_heading(each.text).role for each in sheet.headings)}
    opens_a_year = start == datetime(start.year, 1, 1)  # from which the days of the year count too
    is_elapsed = own in ("time", "from") or (own != "day" and clock.cells[0] in ("0", "0.0"))
    if roles & {"year", "month", "doy"} and not (is_elapsed or opens_a_year):
        mend = 'Name all parts of the date, as in time = ["year", "day"], or head the numbers `time (d)`.'
        raise InputError(f"time.start cannot pick a period from the numbers {excerpt(clock.heading)}. {mend}")


def holds_numbers(column: TableColumn) -> bool:
    first = column.cells[0]
    return is_number(first) and (plain(column.unit) in DURATIONS or not is_compact(first))


def from_numbers(numbers: Numbers, units: Units) -> Times:
    column, ticks = numbers.column, [value or 0 for value in numbers.values]
    if (lowest := min(ticks)) < 0 and is_code(Fraction(lowest)):
        raise column.fault(column.cells[ticks.index(lowest)], "is a missing time. Fill it in.")
    if column.role == "date" and not plain(column.unit):
        if all(is_compact(str(tick)) for tick in ticks):  # saved as floats: 20210628.0
            return from_dates(column._replace(cells=list(map(str, ticks))), units)
        if _UNIX[0] < lowest <= max(ticks) < _UNIX[1]:
            ticks = [tick + DAY * date(1970, 1, 1).toordinal() for tick in ticks]
            return Times(ticks, 1 / SECONDS[units.time], dated=True)
        if not _SERIALS[0] < lowest <= max(ticks) < _SERIALS[1]:
            raise column.fault(column.cells[0], f"is not a date. {SAY_FORMAT} Or head it `time (d)`.")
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
        return _joined("{:0>2}-{}-{}", *parts)._replace(role="date", unit="ymd")
    days = (sheet.column("doy") or sheet.column("day")) if "year" in roles else None
    if days and (years := sheet.column("year")):
        # Unless it is named, a `day` that is no day of the year counts the run's own days.
        with suppress(*[InputError] if days.role == "day" and not sheet.layout.reading.time else []):
            form = "%y %j" if len(years.cells[0]) == 2 else "%Y %j"
            return in_format(_joined("{1} {0}", days, years), form, "is not a year and a day of it. Mend it.")
    return None


def _joined(form: str, first: TableColumn, *others: TableColumn) -> TableColumn:
    parts = ([cell.removesuffix(".0") for cell in _complete(each).cells] for each in (first, *others))
    return first._replace(cells=list(map(form.format, *parts)))


def _complete(column: TableColumn) -> TableColumn:
    for cell in column.cells:
        if not cell[:1].isdigit() and is_missing(cell):
            raise column.fault(cell, "is a missing time, which leaves a gap. Fill it in, or delete the row.")
    return column
