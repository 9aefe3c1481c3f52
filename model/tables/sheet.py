"""Find the headings, the units and the rows of data among titles, comments and totals."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from .. import limits
from ..errors import InputError, excerpt
from .headings import Heading, read_heading
from .measures import plain
from .saved import name_rows
from .splitting import ALIGNED, SEPARATORS, SPACES, Row, fit_words, is_comment, split_rows
from .values import Column, is_missing

_DATUM = re.compile(r"\W{0,3}\d|[A-Za-z]{3,9}[.,]? (?:[A-Za-z]{3,9} )?\d\d?\b.*\d\d")  # a number or a date
_UNDER_UNITS = re.compile(r"[-=_:+ ]*|tot|avg|smp", re.IGNORECASE)  # a rule, or a logger's processing
_TOTAL = re.compile(r"(grand )?(total|sum|summe|mean|average|avg|min|max|count)\b", re.IGNORECASE)


class Layout(NamedTuple):
    keys: tuple[str, ...]  # the roles that can place a row
    values: tuple[str, ...]
    most_rows: int
    example: str


@dataclass(frozen=True)
class Sheet:
    separator: str
    headings: list[Heading]
    unit_row: Row | None
    rows: list[Row]
    warnings: list[str]

    def column(self, *roles: str) -> Column | None:
        """The one column that has one of the roles."""
        found = _places(self.headings, roles)
        if len(found) > 1:
            first, second = (excerpt(self.headings[place].text) for place in found[:2])
            raise two_columns(first, second)
        if not found:
            return None
        heading, place = self.headings[found[0]], found[0]
        unit = heading.unit
        if self.unit_row and plain(under := self.unit_row[1][place]):
            if plain(unit) not in ("", plain(under)):
                raise InputError(
                    f"row {self.unit_row[0]}: {excerpt(under)} is not the unit in {excerpt(heading.text)}. "
                    "Give the unit once."
                )
            unit = under
        rows, cells = [row for row, _ in self.rows], [cells[place] for _, cells in self.rows]
        return Column(heading.text, heading.role or "", unit, rows, cells)


def two_columns(first: str, second: str) -> InputError:
    return InputError(
        f"the columns {first} and {second} could both be meant. Delete one, or change its heading to `unused`."
    )


def read_sheet(text: str, layout: Layout) -> Sheet:
    if text.count("\n", 0, len(text.rstrip(" \n\t,;"))) > layout.most_rows + limits.TITLE_ROWS:
        raise _too_long(layout)
    lines = text.rstrip(" \n\t,;").split("\n")
    separator, start, headings = _find_headings(lines[: limits.TITLE_ROWS], layout)
    body = [lines[start - 1], *("" if is_comment(line) else line for line in lines[start:])]
    (_, titles), *rows = split_rows(body, separator, start)
    keys, (value, *_) = _places(headings, layout.keys), _places(headings, layout.values)

    def has_place(cells: list[str]) -> bool:
        return any(key < len(cells) and _DATUM.match(cells[key]) for key in keys)

    def reading(cells: list[str]) -> str:
        return cells[value] if value < len(cells) else ""

    totals = []
    while rows and not has_place(last := rows[-1][1]) and (not reading(last) or _TOTAL.match("".join(last))):
        totals.append(rows.pop()[0])
    above = []
    while rows and not has_place(top := rows[0][1]) and not _DATUM.match(reading(top).removeprefix("1")):
        if reading(top).isdigit() and is_missing(top[keys[0]] if keys[0] < len(top) else ""):
            break
        above.append(rows.pop(0))
    repeats = [titles, *(cells for _, cells in above)]
    above = [row for row in above if not all(map(_UNDER_UNITS.fullmatch, row[1]))]
    if len(above) > 1:
        raise InputError(
            f"{name_rows([row for row, _ in above])} under the headings hold no data. Keep one, with the units."
        )
    totals += [row for row, cells in rows if cells in repeats]
    rows = [_fit(row, headings, separator) for row in rows if row[1] not in repeats]
    if not rows:
        raise InputError(f"no row under the headings in row {start} holds data. Add some: {layout.example}.")
    if len(rows) > layout.most_rows:
        raise _too_long(layout)
    warnings = [f"skipped {name_rows(totals)}: text in place of data."] if totals else []
    return Sheet(separator, headings, _fit(above[0], headings, separator) if above else None, rows, warnings)


def _places(headings: list[Heading], roles: Collection[str]) -> list[int]:
    found = [place for place, heading in enumerate(headings) if heading.role in roles]
    return [place for place in found if not headings[place].short] or found


def _find_headings(lines: list[str], layout: Layout) -> tuple[str, int, list[Heading]]:
    """The last line that names both columns before the data begin. A title may name them too."""
    stated = re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.IGNORECASE)
    found: dict[int, tuple[str, int, list[Heading]]] = {}
    nearest: tuple[int, str] = (0, "")
    for separator in (stated[1],) if stated and stated[1] in SEPARATORS else SEPARATORS:
        with suppress(InputError):  # quotes that make no sense with this separator
            for row, cells in split_rows(lines, separator):
                if separator == SPACES and cells[0] in ("#", "%", "//"):
                    cells = cells[1:]
                if separator in (ALIGNED, SPACES) and any(re.search("[;|]|,$", cell) for cell in cells):
                    continue
                headings = [read_heading(cell) for cell in cells[: limits.TABLE_COLUMNS + 1]]
                keys, values = _places(headings, layout.keys), _places(headings, layout.values)
                if keys and values:
                    found.setdefault(row, (separator, row, headings))
                elif (keys or values) and not nearest[0]:
                    nearest = row, (layout.values if keys else layout.keys)[0]
    if not found:
        cause = f"none of the first {limits.TITLE_ROWS} rows has the headings"
        if nearest[0]:
            cause = f"row {nearest[0]}, {excerpt(lines[nearest[0] - 1])}, has no heading for {nearest[1]}"
        raise InputError(
            f"{cause if any(lines) else 'the file is empty'}. Head the columns: {layout.example}."
        )
    data = next((row for row in range(min(found), len(lines)) if re.match(r'[\s"−-]*\d', lines[row])), 1e9)
    separator, row, headings = found[max(row for row in found if row <= data)]
    if len(headings) > limits.TABLE_COLUMNS:
        raise InputError(f"row {row} is past the limit of {limits.TABLE_COLUMNS:,} columns. Delete some.")
    return separator, row, headings


def _fit(row: Row, headings: list[Heading], separator: str) -> Row:
    """One cell for each heading."""
    (number, cells), width = row, len(headings)
    if separator in (ALIGNED, SPACES):
        cells = fit_words(cells, width)
        if len(cells) != width:
            raise InputError(
                f"row {number} has {len(cells)} cells for {width} headings, and spaces cannot show which is "
                "which. Write NA in empty cells, or separate the columns with commas."
            )
    elif any(cells[width:]) or (separator == "," and not headings[-1].text and _spills(cells, headings)):
        raise InputError(
            f"row {number} has more cells than there are headings. Give every column a heading. If the numbers "
            "have commas in them, write decimal points, or separate the columns with semicolons."
        )
    return number, cells if len(cells) >= width else cells + [""] * (width - len(cells))


def _spills(cells: list[str], headings: list[Heading]) -> bool:
    """Digits under a trailing comma are the decimals of the cell before."""
    named = max(place for place, heading in enumerate(headings) if heading.text) + 1
    return named < len(cells) and cells[named].isdigit()


def _too_long(layout: Layout) -> InputError:
    return InputError(
        f"the table is past the limit of {layout.most_rows:,} rows. Shorten it, or thin it out."
    )
