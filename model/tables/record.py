"""A flux record: each value holds from its row to the next, and the last for as long as the one before."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .. import limits
from ..errors import InputError, excerpt
from ..units import CENTIMETRES, SECONDS, Units
from .gaps import check_gaps
from .layout import Layout
from .measures import AMOUNTS, plain, rate
from .ordering import Point, in_order
from .saved import Saved, name_rows
from .sheet import read_sheet
from .times import ROLES, from_dates, from_numbers, holds_numbers, time_column
from .values import Column, Numbers, is_code, read_numbers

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

    def __call__(self, times: NDArray[np.float64]) -> NDArray[np.float64]:
        changes, fluxes = self._in_floats
        return fluxes[np.searchsorted(changes, times, side="right")]

    @cached_property
    def _in_floats(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        return np.array(self.starts[1:], dtype=float), np.array(self.fluxes, dtype=float)


def read_record(saved: Saved, units: Units) -> Record:
    sheet = read_sheet(saved.text, _LAYOUT)
    clock, readings = time_column(sheet), sheet.column(*_LAYOUT.values)
    assert readings
    if holds_numbers(clock):
        counted, read = read_numbers(sheet.separator, clock, readings)
        times = from_numbers(counted, units)
    else:
        times, (read,) = from_dates(clock, units), read_numbers(sheet.separator, readings)
    size, amounts = _size(read.column, units)
    warnings = list(sheet.warnings)
    points = in_order(map(Point, times.ticks, _complete(read), clock.rows, clock.cells), "time", warnings)
    if len(points) < 2:
        raise InputError(
            f"row {points[0].row} is the only one, so nothing says how long it holds. "
            "Add a row, or give a constant flux in the case."
        )
    if clock.role != "from":
        check_gaps(points, times.dated, amounts, warnings)
    edges = [*(point.at for point in points), 2 * points[-1].at - points[-2].at]
    origin, size = edges[0] if times.dated else 0, size / times.tick if amounts else size
    starts, fluxes, before, tick = [], [], None, times.tick
    for point, stop in zip(points, edges[1:], strict=True):
        value = point.value / (stop - point.at) if amounts and point.value else point.value
        if value != before:
            starts.append(Fraction((point.at - origin) * tick.numerator, tick.denominator))
            fluxes.append(value if size == 1 else value * size)
            before = value
    end, rows = (edges[-1] - origin) * tick, (points[0].row, points[-1].row)
    return Record(tuple(starts), tuple(fluxes), end, rows, saved, units, tuple(warnings))


def _size(column: Column, units: Units) -> tuple[Fraction, bool]:
    """The unit in the case's units, and whether it is that of an amount per interval."""
    unit, length = plain(column.unit), CENTIMETRES[units.length]
    if speed := rate(unit):
        return speed / length * SECONDS[units.time], False
    if unit in AMOUNTS and re.search("rate|intensity", column.heading, re.IGNORECASE):
        raise InputError(
            f"the column {excerpt(column.heading)} is called a rate, but its unit is that of an amount. "
            "Head it `rain (mm/h)` or `rain (mm)`, with its true unit."
        )
    return column.size(AMOUNTS, length, "a rate such as mm/d or cm/h, or an amount such as mm"), bool(unit)


def _complete(numbers: Numbers) -> list[Fraction]:
    column = numbers.column
    distinct = dict(zip(column.cells, numbers.values, strict=True))
    if absent := {cell for cell, value in distinct.items() if value is None or is_code(value)}:
        rows = [row for row, cell in zip(column.rows, column.cells, strict=True) if cell in absent]
        first = column.cells[column.rows.index(rows[0])]
        raise InputError(
            f"the record has a gap: the value is missing in {name_rows(rows)} "
            f"({excerpt(first) if first else 'blank'}). Fill it in, with 0 if it was dry."
        )
    for cell, value in distinct.items() if column.role == "rain" else ():
        if value and value < 0:
            raise column.fault(
                cell,
                "is negative rain. If it is missing, fill it in. For evaporation, head the column `flux`.",
            )
    return [value for value in numbers.values if value is not None]
