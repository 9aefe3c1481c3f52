"""Find a table's row of headings, and with it the separator."""

import re
from collections.abc import Collection
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from ... import limits
from ...errors import InputError, excerpt
from ..saved import Reading
from .headings import SUMMED, Heading, called, read_heading, unit_in
from .splitting import ALIGNED, SEPARATORS, SPACES, cells_of, split_rows

_LONGEST = 100 * limits.TABLE_COLUMNS  # characters of a line; a file of one long line is refused at once
_LEGEND = re.compile(r"\W*\w+\s*[=:]\s")
_CLOCK_PARTS = ("time", "hour", "minute")


class Layout(NamedTuple):
    keys: tuple[str, ...]  # the roles that can place a row
    values: tuple[str, ...]
    most_rows: int
    example: str
    reading: Reading = Reading()


def places(headings: list[Heading], roles: Collection[str]) -> list[int]:
    found = [place for place, heading in enumerate(headings) if heading.role in roles]
    return [place for place in found if not headings[place].short] or found


def find_headings(lines: list[str], layout: Layout) -> tuple[str, int, list[Heading]]:
    """The last line that names both columns before the data begin. A title may name them too."""
    lines = [line[:_LONGEST] for line in lines]
    stated = re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.IGNORECASE)
    found: dict[int, tuple[str, int, list[Heading]]] = {}
    nearest: list[tuple[bool, int, str]] = []
    for separator in (stated[1],) if stated and stated[1] in SEPARATORS else SEPARATORS:
        with suppress(InputError):  # quotes that make no sense with this separator
            for row, cells in split_rows(lines, separator):
                if separator == SPACES and cells[0] in ("#", "%", "//"):
                    cells = cells[1:]
                if separator in (ALIGNED, SPACES) and _is_not_spaced(cells, lines[row - 1], lines[-1]):
                    continue
                headings = [read_heading(cell) for cell in cells[: limits.TABLE_COLUMNS + 1]]
                headings = _with_named_columns(headings, layout)
                keys, values = places(headings, layout.keys), places(headings, layout.values)
                if keys and values:
                    found.setdefault(row, (separator, row, headings))
                elif keys or values:
                    is_title = len(cells) == 1 or separator == SPACES
                    nearest.append((is_title, row, _missing_heading(headings, layout, bool(keys))))
    if nearest and not found:
        _, row, lack = min(nearest, key=lambda each: (each[0], -each[1] * (not each[0])))
        raise InputError(f"row {row}, {excerpt(lines[row - 1])}, {lack}")
    if not found:
        cause = f"none of the first {limits.TITLE_ROWS} rows has the headings"
        raise InputError(
            f"{cause if any(lines) else 'the file is empty'}. Head the columns, each with its true unit,"
            f" on the pattern of {layout.example}.{_how_to_name_both(lines, layout)}"
        )
    data = next((row for row in range(min(found), len(lines)) if re.match(r'[\s"−-]*\d', lines[row])), 1e9)
    separator, row, headings = found[max(row for row in found if row <= data)]
    if len(headings) > limits.TABLE_COLUMNS:
        raise InputError(f"row {row} is past the limit of {limits.TABLE_COLUMNS:,} columns. Delete some.")
    return separator, row, headings


def _is_not_spaced(cells: list[str], line: str, data: str) -> bool:
    """Then spaces part the words of a heading or a legend, not the columns."""
    tabbed = 0 < line.strip().count("\t") == data.strip().count("\t") != len(cells) - 1
    return tabbed or bool(_LEGEND.match(line)) or any(re.search("[;|]|,(?! )", cell) for cell in cells)


def _with_named_columns(headings: list[Heading], layout: Layout) -> list[Heading]:
    """A column that the user names takes its role from every other."""
    column, time = layout.reading.column, layout.reading.time
    if not any(each.role == "month" for each in headings):  # then DD is the wind's direction
        headings = [Heading(each.text) if each.role == "day" and each.short else each for each in headings]
    if headings[1:] and not headings[0].text and "date" in layout.keys and not places(headings, layout.keys):
        headings = [Heading("", "date"), *headings[1:]]  # an index, as pandas writes it
    if "date" in layout.keys and not (column or places(headings, layout.values)):  # cum_rain, if no other
        bare = [read_heading(SUMMED.sub(" ", each.text))._replace(text=each.text) for each in headings]
        headings = [each if each.role in layout.values else headings[i] for i, each in enumerate(bare)]
    keys = (*layout.keys, "year", "month") if isinstance(time, tuple) else layout.keys
    for names, roles in ((column, layout.values), (time, keys)):
        if names is None:
            continue
        named = [i for name in ([names] if isinstance(names, str) else names) for i in called(headings, name)]
        kept = _CLOCK_PARTS if [headings[i].role for i in named] == ["date"] else ()
        rivals = {*roles, *(("until", "year") if names is time else ())} - {*kept}
        given, headings = headings, [Heading(each.text) if each.role in rivals else each for each in headings]
        for i in named:
            role = given[i].role if given[i].role in roles else roles[0]
            headings[i] = Heading(given[i].text, role, unit_in(given[i]))
    return headings


def how_to_choose(headings: list[Heading], *keys: str) -> str:
    """Advice to name a column under each of the keys, which are `time` and `column`."""
    listed = ", ".join(excerpt(each.text) for each in headings[:30] if each.text)
    said = [f'{key} = "ITS HEADING"' for key in keys] + ['unit = "ITS UNIT"'] * ("column" in keys)
    return f"The columns are {listed}. Say which to read: file = {{ path = …, {', '.join(said)} }}"


def _how_to_name_both(lines: list[str], layout: Layout) -> str:
    above_data = [line for line, following in pairwise(lines) if re.match(r'[\s"]*\d', following)]
    if "time" not in layout.keys or not above_data:
        return ""
    splits = (cells_of(above_data[0], separator) for separator in SEPARATORS)
    cells = next((each for each in splits if len(each) > 1), above_data[:1])
    return " Or keep the headings. " + how_to_choose(list(map(Heading, cells)), "time", "column")


def _missing_heading(headings: list[Heading], layout: Layout, has_keys: bool) -> str:
    if not has_keys and "time" not in layout.keys:
        return f"has no heading for {layout.keys[0]}. Head that column `depth`, with its unit in brackets."
    key, role = ("column", layout.values[0]) if has_keys else ("time", "time")
    said = getattr(layout.reading, key)
    unknown = ", ".join([excerpt(each.text) for each in headings if each.text and not each.role][:5])
    lacking = excerpt(said) if said else f"for {role}" + (f" (not known: {unknown})" if unknown else "")
    return f"has no heading {lacking}. {how_to_choose(headings, key)}"
