"""A table's columns, without its comments, its row of units and its totals."""

import re
from dataclasses import dataclass
from itertools import takewhile

from ... import limits
from ...errors import InputError, excerpt
from ..saved import name_rows
from ..workbook import NOT_STORED
from .headings import Heading
from .layout import Layout, find_headings, how_to_choose, places
from .measures import may_be_water, plain
from .notes import DATUM, holds_units, stated_units, without_comments
from .splitting import ALIGNED, SPACES, Row, fit_words, split_rows, uncommented
from .values import TableColumn, is_missing

_DECORATION = re.compile(r"[-=_:+ ]*|tot|avg|smp|min|max|std|wvc|tm[nx]", re.IGNORECASE)
_FOOTER = re.compile(r"((grand )?totals?|sum|summe|mean|average|avg|min|max|count)\b|[a-z ]+:", re.IGNORECASE)
_PROSE = re.compile(r"[^\W\d]\.? +[^\W\d]{2}")
_REMARKS = re.compile("note|comment|remark|bemerkung", re.IGNORECASE)


@dataclass(frozen=True)
class Sheet:
    separator: str
    headings: list[Heading]
    unit_row: Row | None
    rows: list[Row]
    warnings: list[str]
    stated: dict[str, int]  # the units that titles and notes state, with their rows
    layout: Layout

    def column(self, *roles: str) -> TableColumn | None:
        """The one column that has one of the roles."""
        found = sorted({*places(self.headings, roles), *self._fluxes(roles)})
        if len(found) > 1:
            key = "column" if roles[0] in self.layout.values else "time"
            raise self.undecided(self.headings[found[0]].text, self.headings[found[1]].text, key)
        return self.at(found[0]) if found else None

    def at(self, place: int) -> TableColumn:
        heading, unit = self.headings[place], self.headings[place].unit
        if self.layout.reading.unit and heading.role in self.layout.values:
            unit = self.layout.reading.unit
        elif self.unit_row and plain(under := self.unit_row[1][place]):
            if plain(unit) not in ("", plain(under)):
                problem = f"{excerpt(under)} is not the unit in {excerpt(heading.text)}"
                raise InputError(f"row {self.unit_row[0]}: {problem}. Give the unit once.")
            unit = under
        rows, cells = [row for row, _ in self.rows], [cells[place] for _, cells in self.rows]
        return TableColumn(heading.text, heading.role or "", unit, rows, cells, self.stated)

    def _fluxes(self, roles: tuple[str, ...]) -> list[int]:
        """Fluxes add up, so `P` gives way to `irrigation` only if its unit shows that it is no rain."""
        return [
            place
            for place, each in enumerate(self.headings)
            if each.role in {"flux", "rain"} & {*roles}
            and may_be_water(plain(each.unit or (self.unit_row[1][place] if self.unit_row else "")))
        ]

    def undecided(self, first: str, second: str, key: str = "column") -> InputError:
        can_say = key == "column" or "time" in self.layout.keys
        mend = how_to_choose(self.headings, key) if can_say else "Delete one, or head it `unused`."
        return InputError(f"the columns {excerpt(first)} and {excerpt(second)} could both be meant. {mend}")


def read_sheet(text: str, layout: Layout) -> Sheet:
    last = len(text.rstrip(" \n\t,;"))
    text = text[:last] + text[last:].partition("\n")[0].rstrip(" \t") if last else ""
    too_long = InputError(f"the table is past the limit of {layout.most_rows:,} rows. Shorten or thin it.")
    # Some exports leave every other line blank.
    lines = text.split("\n", most := 2 * layout.most_rows + limits.TITLE_ROWS + 1)
    if len(lines) > most or len(lines) - lines.count("") > layout.most_rows + limits.TITLE_ROWS:
        raise too_long
    separator, start, headings = find_headings(lines[: limits.TITLE_ROWS], layout)
    keys, (value, *_) = places(headings, layout.keys), places(headings, layout.values)
    used, warnings = [*keys, value], []
    body = [lines[start - 1], *without_comments(lines[start:], start + 1, separator, used, warnings)]
    if body[1:] and holds_units(lines[start], separator, used):
        body[1] = uncommented(lines[start])
    (_, titles), *rows = split_rows(body, separator, start)
    for row, cells in rows if NOT_STORED in text else ():
        read = [cells[place] for place in used if place < len(cells)]
        if NOT_STORED in read and (read[0] == NOT_STORED or DATUM.match(read[0])):
            raise InputError(f"row {row}: the formulas have no stored values. Open the workbook and save it.")
    above, rows, below = _set_apart(rows, keys, value)
    repeats = [titles, *(cells for _, cells in above)]  # as in files that were joined
    skipped = [row for row, _ in below] + [row for row, cells in rows if cells in repeats]
    rows = [row for row in rows if row[1] not in repeats]
    if separator == ",":
        warnings += _split_decimals(rows, headings, max(used))
    rows = [_fit(row, headings, separator) for row in rows]
    if not rows:
        raise InputError(f"no row under the headings in row {start} holds data. Add the rows.")
    if len(rows) > layout.most_rows:
        raise too_long
    units = [row for row in above if not _is_rule_or_statistic(row[1], keys)]
    over = max((row for row in range(1, start) if lines[row - 1].strip(" \t,;")), default=0)
    if not units and over and holds_units(lines[over - 1], separator, used):
        units = [row for row in split_rows([uncommented(lines[over - 1])], separator, over) if row[1][1:]]
    if len(units) > 1:
        raise InputError(f"{name_rows([row for row, _ in units])} hold no data. Keep only a row of units.")
    if skipped:
        warnings.append(f"skipped {name_rows(skipped)}: text in place of data.")
    first, last, taken = rows[0][0], rows[-1][0], {start, *(row for row, _ in units)}
    around = (*range(1, first), *range(last + 1, len(lines) + 1))
    stated = stated_units((row, lines[row - 1]) for row in around if row not in taken)
    unit_row = _fit(units[0], headings, separator) if units else None
    return Sheet(separator, headings, unit_row, rows, warnings, stated, layout)


def _split_decimals(rows: list[Row], headings: list[Heading], last: int) -> list[str]:
    """`3,5` may be one number if it makes its row longer than another, or puts bare digits among remarks."""
    pairs = [(row, cells) for row, cells in rows if cells[last + 1 :] and cells[last + 1].isdigit()]
    if not pairs or any("." in cell for _, cells in rows for cell in cells[last : last + 1]):
        return []
    remarks = any(_REMARKS.match(each.text) for each in headings[last + 1 : last + 2])
    shortest = min(len(cells) for _, cells in rows)
    return [
        f"row {row}: read {excerpt(','.join(cells[last : last + 2]))} as two cells. If that is a decimal "
        "comma, write decimal points, or separate the cells with semicolons."
        for row, cells in pairs
        if cells[last].lstrip("-−").isdigit() and (remarks or len(cells) > shortest)
    ][:1]


def _is_rule_or_statistic(cells: list[str], keys: list[int]) -> bool:
    """A rule, or a logger's processing of each column, where Min is no unit of time."""
    has_unit = any(plain(cells[key]) for key in keys if key < len(cells))
    return all(map(_DECORATION.fullmatch, cells)) and not has_unit


def _set_apart(rows: list[Row], keys: list[int], value: int) -> tuple[list[Row], list[Row], list[Row]]:
    """The rows of units above the data, the data, and the totals and notes below them."""

    def parts(row: Row) -> tuple[list[str], str]:
        cells = row[1] + [""] * (max(value, *keys) + 1)
        return [cells[key] for key in keys], cells[value]

    def is_above(row: Row) -> bool:
        at, reading = parts(row)
        if all(map(is_missing, at)) and (reading == "1" or is_missing(reading)):
            return _is_rule_or_statistic(row[1], keys) or not any([*at, reading])
        return not any(map(DATUM.match, at)) and (reading == "1" or not DATUM.match(reading))

    def is_below(row: Row) -> bool:
        at, reading = parts(row)
        named = _FOOTER.match(" ".join(row[1]).strip()) or any(map(_PROSE.search, at))
        return not any(map(DATUM.match, at)) and bool(named or not DATUM.match(reading))

    above = list(takewhile(is_above, rows))
    below = list(takewhile(is_below, reversed(rows[len(above) :])))
    return above, rows[len(above) : len(rows) - len(below)], below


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
    elif any(cells[width:]) or (separator == "," and _has_stray_decimals(cells, headings)):
        raise InputError(
            f"row {number} has more cells than there are headings. Give every column a heading. If the "
            "numbers have commas in them, write decimal points, or separate the cells with semicolons."
        )
    return number, cells if len(cells) >= width else cells + [""] * (width - len(cells))


def _has_stray_decimals(cells: list[str], headings: list[Heading]) -> bool:
    """Digits under a trailing comma are the decimals of the cell before."""
    named = next(place for place in range(len(headings), 0, -1) if headings[place - 1].text)
    return named < len(cells) and cells[named].isdigit()
