"""A table of numbers that a program wrote, with whatever headings it has."""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from .. import limits
from ..errors import InputError, excerpt
from ..text import read_text
from .sheet.splitting import ALIGNED, SEPARATORS, Row, is_comment, split_rows, uncommented
from .sheet.values import TableColumn, is_number, read_numbers

Columns = dict[str, list[float | None]]  # None where a cell is empty


def read_results(path: str | os.PathLike[str], is_wanted: Callable[[str], bool]) -> Columns:
    """The wanted columns. Headings stand in the last line before the numbers, which may be a comment."""
    try:
        lines = read_text(Path(path), limits.TABLE_BYTES).content.split("\n")
        separator, (_, headings), rows = _split([_plain_exponents(line).strip("| \t") for line in lines])
        return _columns(separator, headings, rows, is_wanted)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _plain_exponents(line: str) -> str:
    return re.sub(r"(?<=[\d.])[dD](?=[+-]\d)", "e", line)  # Fortran writes 1.5D-01


def _split(lines: list[str]) -> tuple[str, Row, list[Row]]:
    first = next((n for n, line in enumerate(lines) if re.match(r'\s*"?[-+−]?[.,]?\d', line)), None)
    above = [n for n, line in enumerate(lines[:first]) if re.search(r"[^\W\d]", line)]
    if first is None or not above:
        raise InputError("there is no row of headings with rows of numbers under it. Add what is missing.")
    heading, body = (
        uncommented(lines[above[-1]]),
        ["" if is_comment(line) else line for line in lines[first:]],
    )
    for separator in SEPARATORS:
        with suppress(InputError):
            (titles,), rows = split_rows([heading], separator), list(split_rows(body, separator, first + 1))
            crowded = separator == ALIGNED and any(" " in cell for _, cells in rows for cell in cells)
            if min(len(titles[1]), len(rows[0][1])) > 1 and is_number(rows[0][1][0]) and not crowded:
                return separator, titles, rows
    raise InputError(f"row {above[-1] + 1} has only one column. Separate the columns with commas.")


def _columns(
    separator: str, headings: list[str], rows: list[Row], is_wanted: Callable[[str], bool]
) -> Columns:
    named = [heading for heading in headings if heading]
    if len(set(named)) < len(named):
        raise InputError(
            f"the heading {excerpt(max(named, key=named.count))} stands twice. Give each column its own."
        )
    for number, cells in rows:
        if any(cells[max(place for place, heading in enumerate(headings) if heading) + 1 :]):
            raise InputError(
                f"row {number} has more cells than there are headings. If the numbers have commas in them, "
                "write decimal points, or separate the cells with semicolons."
            )
    numbers = [number for number, _ in rows]
    columns = [
        TableColumn(heading, "", "", numbers, ["".join(cells[place : place + 1]) for _, cells in rows], {})
        for place, heading in enumerate(headings)
        if heading and is_wanted(heading)
    ]
    return {
        each.column.heading: [None if value is None else float(value) for value in each.values]
        for each in read_numbers(separator, *columns)
    }
