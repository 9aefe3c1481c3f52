"""Cells to exact numbers, whichever decimal mark they have."""

import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import NamedTuple

from ... import limits
from ...errors import InputError, excerpt
from ...numbers import exact
from .measures import CONTENTS, PERCENT, factored, is_unit, plain

_MISSING = re.compile(
    r"[-–—.?*/ ]*|[+-]?(nan|inf)|n[./]?[ad]\.?|<na>|nat|null|none|missing|no ?data|#[a-z/0]+[!?]?",
    re.IGNORECASE,
)
_SIGNS = str.maketrans("−–‐‑－．０１２３４５６７８９", "-----.0123456789")
_PLAIN = re.compile(r"(-?\d{1,20})(?:[.,](\d{1,30}))?", re.ASCII)  # most cells, which must be quick
_NUMBER = re.compile(r"'?([+-]?[.,]?\d[\d.,]*(?:[eE][+-]?\d+)?)\s*(\D.*)?", re.ASCII)
_SPACED_GROUP = re.compile(r"(?<=\d)[ \xa0\u202f\u2009'’](?=\d{3}(?!\d))")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?!\1)[.,]\d+")  # 1,234.5 reads one way only
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_CODES = {*map(Fraction, ("99", "99.9", "99.99", "999", "999.9", "999.99", "6999", "7999"))}
_SURE_CODES = {*map(Fraction, ("9999", "9999.9", "9999.99", "99999", "999999", "32767", "32768"))}
_RARE_CODES = {*map(Fraction, ("777", "888", "888.8", "7777", "8888", "3276.7", "3276.8", "65535"))}


class TableColumn(NamedTuple):
    heading: str
    role: str
    unit: str
    rows: list[int]
    cells: list[str]
    stated: Mapping[str, int]  # the units that the file's titles and notes state, with their rows

    def fault(self, cell: str, problem: str) -> InputError:
        row = self.rows[self.cells.index(cell)]
        return InputError(f"row {row}: {excerpt(cell)} under {excerpt(self.heading)} {problem}")

    def unknown_unit(self, choices: str) -> InputError:
        return InputError(f"unknown unit {excerpt(self.unit)} of {excerpt(self.heading)}. Use {choices}.")

    def size(self, sizes: Mapping[str, Fraction], own: Fraction, choices: str) -> Fraction:
        """The column's unit in the case's unit, whose size is `own`."""
        factor, unit = factored(plain(self.unit))
        if unit and unit not in sizes:
            raise self.unknown_unit(choices)
        self.check_notes(lambda stated: sizes.get(stated, own) != own)
        return factor * sizes[unit] / own if unit else Fraction(1)

    def check_notes(self, differs: Callable[[str], bool]) -> None:
        """A column with no unit is in the case's, unless a title casts doubt on that."""
        if not plain(self.unit) and (others := list(filter(differs, self.stated))):
            found = " and ".join(f"row {self.stated[unit]} states the unit {unit}" for unit in others[:4])
            mend = "Look up this column's own unit, and give it with the key `unit` or in the heading."
            raise InputError(f"{found}, but the column {excerpt(self.heading)} has none. {mend}")


class Numbers(NamedTuple):
    column: TableColumn  # with the unit that its cells carry, as in 26%
    values: list[Fraction | None]


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def is_number(cell: str) -> bool:
    return _parts(cell) is not None


def is_code(value: Fraction) -> bool:
    """Whether loggers write this for a missing value. Whether it could be a reading depends on the column."""
    if value.denominator > 100:
        return False
    return is_sure_code(value) or -value in _CODES or (value in _CODES and 999 < value < 1000)


def resembles_code(value: Fraction) -> bool:
    return abs(value) in _CODES or abs(value) in _RARE_CODES


def is_sure_code(value: Fraction) -> bool:
    return abs(value) in _SURE_CODES


def read_numbers(separator: str, *columns: TableColumn) -> list[Numbers]:
    """The columns are read together, since one may show which decimal mark the other has."""
    parts = [_split(column) for column in columns]
    certain = [digits for each in parts for digits, _ in each.values() if not _AMBIGUOUS.fullmatch(digits)]
    marks = {mark for mark in ".," if any(mark in digits for digits in certain)}
    marks = marks or (set() if separator == ";" else {"."})
    return [_convert(column, each, marks) for column, each in zip(columns, parts, strict=True)]


def _parts(cell: str) -> tuple[str, str] | None:
    """The digits, and the unit after them."""
    if _PLAIN.fullmatch(cell):
        return cell, ""
    match = _NUMBER.fullmatch(_SPACED_GROUP.sub("", cell.translate(_SIGNS)).replace("\xa0", " "))
    if not match or (match[2] and not (is_unit(plain(match[2])) and plain(match[2]) != "1")):
        return None
    grouped = _GROUPED.fullmatch(match[1])
    digits = match[1].replace(grouped[1], "") if grouped else match[1]
    unit = plain(match[2]) if match[2] else ""
    return (digits, unit) if digits.count(".") + digits.count(",") < 2 else None


def _split(column: TableColumn) -> dict[str, tuple[str, str]]:
    parts = {}
    for cell in dict.fromkeys(column.cells):
        if each := _parts(cell):
            parts[cell] = each
        elif not is_missing(cell):
            raise column.fault(cell, "is not a number. Write one plain number, such as 0.25 or 1500.")
    return parts


def _exact(digits: str) -> Fraction:
    if match := _PLAIN.fullmatch(digits):
        whole, decimals = match.groups("")
        return Fraction(int(whole + decimals), 10 ** len(decimals))
    if len(digits) > limits.TABLE_DIGITS:
        raise InputError(f"it is past the limit of {limits.TABLE_DIGITS} digits. Round it.")
    return exact(digits.replace(",", "."))


def _convert(column: TableColumn, parts: dict[str, tuple[str, str]], marks: set[str]) -> Numbers:
    values = {}
    carried = next((unit for _, unit in parts.values() if unit), "")
    unit = plain(column.unit) or carried
    for cell, (digits, own) in parts.items():
        if _AMBIGUOUS.fullmatch(digits) and marks != {digits[-4]}:
            mend = f"Write {digits}0 if it is a decimal, or else {digits[:-4]}{digits[-3:]}."
            raise column.fault(cell, f"could have a decimal mark or a thousands separator. {mend}")
        try:
            values[cell] = _exact(digits)
        except InputError as error:
            raise column.fault(cell, f"cannot be used: {error}") from None
        if own == "%" and unit in CONTENTS:  # a fraction that a spreadsheet shows as a percentage
            values[cell] *= PERCENT / CONTENTS[unit]
        elif carried == unit == "%" and not own and 0 < values[cell] < 1:
            raise column.fault(cell, "may be a fraction, since other cells have a %. Write it as they are.")
        elif own != unit and (own or not (plain(column.unit) or not values[cell] or is_code(values[cell]))):
            raise column.fault(cell, f"is not in {unit}, as the column is. Give one unit, in the heading.")
    named = column if plain(column.unit) else column._replace(unit=unit)
    return Numbers(named, [*map(values.get, column.cells)])
