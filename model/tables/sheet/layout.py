"""Find a table's row of headings, and with it the separator."""

import re
from collections.abc import Collection
from contextlib import suppress
from typing import NamedTuple

from ... import limits
from ...errors import InputError, excerpt
from .headings import Heading, read_heading
from .splitting import ALIGNED, SEPARATORS, SPACES, split_rows

_LONGEST = 100 * limits.TABLE_COLUMNS  # characters of a line; a file of one long line is refused at once


class Layout(NamedTuple):
    keys: tuple[str, ...]  # the roles that can place a row
    values: tuple[str, ...]
    most_rows: int
    example: str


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
                if separator in (ALIGNED, SPACES) and _is_delimited(cells, lines[row - 1], lines[-1]):
                    continue
                headings = [read_heading(cell) for cell in cells[: limits.TABLE_COLUMNS + 1]]
                keys, values = places(headings, layout.keys), places(headings, layout.values)
                if keys and values:
                    found.setdefault(row, (separator, row, headings))
                elif keys or values:
                    lack = _lack(headings, (layout.values if keys else layout.keys)[0])
                    nearest.append((len(cells) == 1 or separator == SPACES, row, lack))  # true of a title
    if not found:
        cause = f"none of the first {limits.TITLE_ROWS} rows has the headings"
        if nearest:
            _, row, lack = min(nearest, key=lambda each: each[0])
            cause = f"row {row}, {excerpt(lines[row - 1])}, {lack}"
        raise InputError(
            f"{cause if any(lines) else 'the file is empty'}. Head the columns: {layout.example}."
        )
    data = next((row for row in range(min(found), len(lines)) if re.match(r'[\s"−-]*\d', lines[row])), 1e9)
    separator, row, headings = found[max(row for row in found if row <= data)]
    if len(headings) > limits.TABLE_COLUMNS:
        raise InputError(f"row {row} is past the limit of {limits.TABLE_COLUMNS:,} columns. Delete some.")
    return separator, row, headings


def _is_delimited(cells: list[str], line: str, data: str) -> bool:
    """Then spaces part the words of a heading, not the columns."""
    tabbed = 0 < line.strip().count("\t") == data.strip().count("\t") != len(cells) - 1
    return tabbed or any(re.search("[;|]|,(?! )", cell) for cell in cells)


def _lack(headings: list[Heading], role: str) -> str:
    unknown = [excerpt(each.text) for each in headings if each.text and not each.role]
    return f"has no heading for {role}" + (f" (not known: {', '.join(unknown[:5])})" if unknown else "")
