"""Dates and times of day, as seconds."""

import re
from contextlib import suppress
from datetime import date, datetime
from fractions import Fraction

from ...errors import InputError, excerpt
from ..sheet.values import TableColumn

DAY = 86_400
Seconds = int | Fraction
_Days = dict[str, int]

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_CLOCK = re.compile(
    r"(\d{1,6}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?\s*(?:([ap])\.?m\.?)?"
    r"\s*(z|utc|gmt)?\s*(?:([+-])(\d\d?):?(\d\d)?)?",
    re.IGNORECASE | re.ASCII,
)
_COMPACT = re.compile(r"((?:18|19|20|21)\d\d)(\d\d)(\d\d)(?:[T _]?(\d\d)(\d\d)?(\d\d)?(Z)?)?", re.ASCII)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? *|(?<=\d)(st|nd|rd|th)\b|[t,_ ]+$")
_FIELDS = re.compile(r"(\d{1,4}|[a-z]{3,9})[-/., ]+(\d\d?|[a-z]{3,9})[-/., ]+(\d{1,4})\.?", re.ASCII)
_DOTTED = re.compile(r"\D*\d+\. ?\d+\.")  # day-first by convention
_ORDERS = {"dmy": "day-first", "mdy": "month-first", "ymd": "year-first"}
SAY_FORMAT = 'Give the key `format`, such as "%d/%m/%Y %H:%M", "%y%j" for 21060, or "%Y-%j" for 2021-060.'
# strptime would read 130 by %H%M as 13:00, and take day 366 of a common year into the next.
_IN_FULL = re.compile(r"(?:%[YymdjHMS]){2,}|%[Yy]")


def in_format(column: TableColumn, form: str, problem: str = "") -> TableColumn:
    """The cells as 2021-06-28 14:30:00."""
    if not re.search("%[YyGcx]", form):
        raise InputError(f"the format {excerpt(form)} has no year. Name a column of years in `time` too.")

    def written_out(cell: str) -> str:
        with suppress(ValueError, re.error):
            moment = datetime.strptime(cell, form)
            if all(moment.strftime(part) in cell for part in _IN_FULL.findall(form)):
                return str(moment)
        raise column.fault(cell, problem or f"is not a date of the form {excerpt(form)}. Mend one of them.")

    return column._replace(role="date", unit="ymd", cells=list(map(written_out, column.cells)))


def is_compact(cell: str) -> bool:
    """Such as 20210628 or 202106281430."""
    match = _COMPACT.fullmatch(cell)
    return bool(match and "01" <= match[2] <= "12" and "01" <= match[3] <= "31")


def read_clock(text: str) -> tuple[Seconds, bool] | None:
    """Seconds after midnight, in UTC if the text has a zone, and whether it has."""
    match = _CLOCK.fullmatch(text)
    if not match:
        return None
    hour, minute, second, decimals, half, utc, sign, zone_hours, zone_minutes = match.groups("")
    if int(minute) > 59 or int(second or 0) > 59 or (half and int(hour) > 12):
        return None
    hours = int(hour) % 12 + 12 * (half in "pP") if half else int(hour)
    zone = int(f"{sign}1") * (60 * int(zone_hours) + int(zone_minutes or 0)) if sign else 0
    seconds = 3600 * hours + 60 * (int(minute) - zone) + int(second or 0)
    return seconds + (Fraction(f"0.{decimals}") if decimals.strip("0") else 0), bool(utc or sign)


def read_dates(column: TableColumn, warnings: list[str], has_start: bool) -> list[Seconds]:
    """Seconds from the start of the calendar. One order of day, month and year must suit every row.

    `has_start` says that the run starts at a date, and not at the first row.
    """
    days, clocks = zip(*map(_day_and_clock, column.cells), strict=True)
    read = {text: read_clock(text) for text in set(clocks)}
    seconds, zoned = [], None
    for cell, text in zip(column.cells, clocks, strict=True):
        clock = read[text]
        if not clock or (clock[0] > DAY and not clock[1]):
            raise column.fault(cell, f"has no valid time of day. {SAY_FORMAT}")
        if zoned not in (None, clock[1]):
            raise column.fault(cell, "differs from the first row. Give all rows a time zone, or none.")
        seconds.append(clock[0])
        zoned = clock[1]
    if has_start and zoned and any(re.search(r"[+-][0:]*[1-9]", text) for text in read):
        warnings.append("the dates have a time zone, and time.start is in UTC unless it has one too.")
    first_cells = dict(zip(reversed(days), reversed(column.cells), strict=True))
    ordinals = _ordinals(column, first_cells, warnings, has_start)
    return [DAY * ordinals[day] + second for day, second in zip(days, seconds, strict=True)]


def _day_and_clock(cell: str) -> tuple[str, str]:
    colon = cell.find(":")
    if colon > 0:
        start = colon - (2 if cell[colon - 2 : colon].isdigit() else 1)
        return cell[:start], cell[start:]
    if compact := _COMPACT.fullmatch(cell):
        year, month, day, hour, minute, second, zone = compact.groups()
        return f"{year}-{month}-{day}", f"{hour or 0}:{minute or '00'}:{second or '00'}{zone or ''}"
    return cell, "0:00"


def _ordinals(column: TableColumn, cells: dict[str, str], warnings: list[str], has_start: bool) -> _Days:
    """The number of each day. `cells` has the first cell in which each stands."""
    letters = "".join(dict.fromkeys(re.findall("[dmy]", re.sub("h+:m+", "", column.unit.lower()))))
    orders = [letters] if letters in _ORDERS else list(_ORDERS)
    readings = {order: {day: _ordinal(day, order) for day in cells} for order in orders}
    valid = {order: days for order, days in readings.items() if all(days.values())}
    if not valid:
        order = min(readings, key=lambda order: list(readings[order].values()).count(0))
        bad = {cells[day] for day, ordinal in readings[order].items() if not ordinal}
        cell = next(cell for cell in column.cells if cell in bad)
        elsewise = any(_ordinal(_day_and_clock(cell)[0], each) for each in _ORDERS)
        raise column.fault(cell, f"is not a {_ORDERS[order] + ' ' if elsewise else ''}date. {SAY_FORMAT}")
    spans = {order: max(days.values()) - min(days.values()) for order, days in valid.items()}
    if spans.get("ymd", 0) > min(spans.values()):  # 28/06/21, 29/06/21 are not a year apart
        del valid["ymd"]
    if {"dmy", "mdy"} <= valid.keys() and all(map(_DOTTED.match, cells)):
        del valid["mdy"]
        if spans["mdy"] < spans["dmy"]:
            warnings.append("read the dotted dates day-first. If they are month-first, give their `format`.")
    # Times count from the first, so readings that differ only by a shift are the same.
    origins = {order: 0 if has_start else min(days.values()) for order, days in valid.items()}
    shapes = {tuple(day - origins[order] for day in days.values()) for order, days in valid.items()}
    if len(shapes) > 1:
        raise InputError(
            f"the dates from row {column.rows[0]} on, such as {excerpt(column.cells[-1])}, are ambiguous: "
            f"they read both {' and '.join(_ORDERS[order] for order in valid)}. Give their `format`, "
            "or head the column `date (dd/mm/yyyy)` or `date (mm/dd/yyyy)`."
        )
    return next(iter(valid.values()))


def _ordinal(text: str, order: str) -> int:
    """0 if the text is no date in this order. A long year in front or a month's name settles the order."""
    match = _FIELDS.fullmatch(_WEEKDAY.sub("", _COMPACT.sub(r"\1-\2-\3", text).lower()))
    if not match:
        return 0
    first, second, third = match.groups()
    if first.isalpha() or len(first) == 4:
        order = "mdy" if first.isalpha() else "ymd"
    elif second.isalpha() and (order == "mdy" or len(third) == 4):
        order = "dmy"
    year, month, day = (match[order.index(letter) + 1] for letter in "ymd")
    try:
        century = {4: 0, 2: 2000 if int(year) < 69 else 1900}[len(year)]  # as POSIX reads two digits
        return date(century + int(year), _month(month), int(day)).toordinal()
    except (KeyError, ValueError):
        return 0


def _month(text: str) -> int:
    named = (number for number, name in enumerate(_MONTHS, 1) if name.startswith(text))
    return int(text) if text.isdigit() else next(named, 0)
