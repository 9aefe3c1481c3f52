"""A record: a quantity that is constant from one time to the next."""

from bisect import bisect_right
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ... import limits
from ...errors import InputError, excerpt
from ...units import SECONDS, Units
from ..ordering import Point, in_order
from ..saved import Saved, name_rows
from ..sheet.columns import read_sheet
from ..sheet.headings import SUMMED
from ..sheet.layout import Layout
from ..sheet.values import read_numbers
from .dates import DAY, SAY_FORMAT, Seconds
from .gaps import Gap, find_gap, is_regular
from .intervals import check_for_running_total, intervals
from .quantities import QUANTITIES, chosen_column, readings_of, size_of, value_warnings
from .times import ROLES, check_start_applies, from_dates, from_numbers, holds_numbers, time_column

_FIRST_YEARS = 1000 * 365 * DAY  # earlier "dates" are times of day alone
_REPEATED = (
    "If they are parts of a day, head the columns that tell them apart `hour` and `minute`. If the clocks "
    "went back, give the time zones. Delete a row only if it is a mistake."
)


class Provenance(NamedTuple):
    """What was read."""

    heading: str
    unit: str
    date: datetime | None  # of time 0
    rows: tuple[int, int]  # the earliest and the latest


@dataclass(frozen=True)
class Record:
    """In the case's units, with equal neighbours merged. Two records are equal if their numbers are."""

    starts: tuple[Fraction, ...] = field(repr=False)
    fluxes: tuple[Fraction, ...] = field(repr=False)
    end: Fraction
    read: Provenance = field(repr=False, compare=False)
    saved: Saved = field(compare=False)
    units: Units = field(repr=False, compare=False)
    quantity: str = field(repr=False, compare=False)
    start: datetime | None = field(repr=False, compare=False)  # that the case asks for
    warnings: tuple[str, ...] = field(repr=False, compare=False)
    gap: str = field(repr=False, compare=False)  # the message, if a gap ends the record before its last row

    def __call__(self, times: ArrayLike) -> NDArray[np.float64]:
        changes, fluxes = self._in_floats
        return fluxes[np.searchsorted(changes, times, side="right")]

    @property
    def changes(self) -> NDArray[np.float64]:
        changes = self._in_floats[0]
        return changes[changes > 0]

    def total(self, end: float) -> float:
        """From time 0."""
        edges = np.concatenate([[0], self.changes[self.changes < end], [end]])
        return float(self(edges[:-1]) @ np.diff(edges))

    @cached_property
    def _in_floats(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        return np.array(self.starts[1:], dtype=float), np.array(self.fluxes, dtype=float)


@dataclass(frozen=True)
class Series:
    """A record that stands where a formula in t may."""

    record: Record

    def __call__(self, z: ArrayLike, t: ArrayLike = 0.0, x: ArrayLike = 0.0) -> NDArray[np.float64]:
        return self.record(t) + np.zeros(np.broadcast(z, x).shape)

    def uses(self, name: str) -> bool:
        return name == "t"

    @property
    def saved(self) -> Saved:
        return self.record.saved


def read_record(saved: Saved, units: Units, quantity: str = "flux", start: datetime | None = None) -> Record:
    reading = saved.reading
    example = "time,flux or date,rain (mm)" if quantity == "flux" else f"time,{quantity}"
    sheet = read_sheet(saved.text, Layout(ROLES, QUANTITIES[quantity], limits.RECORD_ROWS, example, reading))
    clock, readings = time_column(sheet), chosen_column(sheet)
    if holds_numbers(clock):
        counted, read = read_numbers(sheet.separator, clock, readings)
        times = from_numbers(counted, units)
    else:
        times, (read,) = from_dates(clock, units, bool(start)), read_numbers(sheet.separator, readings)
    (size, amounts), (values, absent) = size_of(read.column, quantity, units), readings_of(read, quantity)
    warnings = [*sheet.warnings, *times.warnings, *value_warnings(read, sheet, units)]
    rows = in_order(map(Point, times.ticks, values, clock.rows, clock.cells), "time", warnings, _REPEATED)
    if 3 * len(rows) <= len(values):  # more than files that were joined would repeat
        raise InputError(f"{len(values):,} rows share only {len(rows):,} times. {_REPEATED}")
    if len(rows) < 2:
        mend = f"Add a row, or give a constant {quantity} in the case."
        raise InputError(f"row {rows[0].row} is the only one, so nothing says how long it holds. {mend}")
    if reading.cumulative and not amounts:
        raise InputError("a running total is an amount of water. Give its true unit with the key `unit`.")
    if reading.cumulative is None and (amounts or SUMMED.search(readings.heading)):
        check_for_running_total(readings.heading, rows, absent, times.tick * SECONDS[units.time], warnings)

    is_elapsed_end = reading.stamp == "end" and not times.dated
    opens_at_zero = is_elapsed_end and (clock.role == "from" or not is_regular(rows))
    points = intervals(rows, reading, opens_at_zero, absent, warnings)
    on_calendar = times.dated and points[0].at > _FIRST_YEARS
    start_at = DAY + (start - datetime.min) // timedelta(seconds=1) if start else 0
    origin = start_at if start and on_calendar else points[0].at if times.dated else 0
    if start and not times.dated:
        check_start_applies(sheet, clock, start)
    elif start and (start_at - origin) % DAY:
        raise InputError("the times have no date, and do not begin at time.start. Add a column `date`.")
    first = max(0, bisect_right(points, origin, key=lambda point: point.at) - 1)
    long = None if clock.role == "from" else find_gap(rows, origin, times.dated, amounts, reading, warnings)
    points, last_row = points[first:], rows[-1].row
    if gap := min(filter(None, (long, _first_missing(points[:-1], absent))), default=None):
        if gap.at <= max(origin, points[0].at):
            raise InputError(gap.message)
        points = [*(point for point in points if point.at < gap.at), points[-1]._replace(at=gap.at)]
        warnings.append(f"{gap.message} This run ends before the gap.")
    if len(points) < 2:
        mend = f"Start earlier. Or are the dates misread? {SAY_FORMAT}" if on_calendar else "Start earlier."
        raise InputError(f"the record ends with row {last_row}, before the run starts. {mend}")

    starts, fluxes = _merged(points, origin, times.tick, size / times.tick if amounts else size, amounts)
    date = datetime.min + timedelta(seconds=float(origin - DAY)) if on_calendar else None
    provenance = Provenance(readings.heading, read.column.unit, date, (points[0].row, points[-2].row))
    end, message = (points[-1].at - origin) * times.tick, gap.message if gap else ""
    return Record(starts, fluxes, end, provenance, saved, units, quantity, start, tuple(warnings), message)


def _merged(
    points: list[Point], origin: Seconds, tick: Fraction, size: Fraction, amounts: bool
) -> tuple[tuple[Fraction, ...], tuple[Fraction, ...]]:
    starts, fluxes, before = [], [], None
    for point, following in pairwise(points):
        value = point.value / (following.at - point.at) if amounts and point.value else point.value
        if value != before:
            starts.append(Fraction((point.at - origin) * tick.numerator, tick.denominator))
            fluxes.append(value if size == 1 else value * size)
            before = value
    return tuple(starts), tuple(fluxes)


def _first_missing(points: list[Point], absent: dict[int, str]) -> Gap | None:
    if not (missing := [point for point in points if point.row in absent]):
        return None
    cell = absent[missing[0].row]
    where = f"{name_rows([point.row for point in missing])} ({excerpt(cell) if cell else 'blank'})"
    mend = "Fill it in, or start after it with time.start."
    return Gap(missing[0].at, f"the record has a gap: the value is missing in {where}. {mend}")
