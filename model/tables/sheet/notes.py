"""Titles, comments and footers: what they may hold that bears on the data."""

import re
from collections.abc import Iterable

from ..saved import name_rows
from .measures import factored, is_unit, plain
from .splitting import cells_of, is_comment

DATUM = re.compile(  # a number or a date
    r"\W{0,3}\d|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mon|tue|wed|thu|fri|sat|sun)"
    r"\D{1,20}\d\d?\D+\d\d",
    re.IGNORECASE,
)
# `in m`, `(m)`, `unit: m`, or a unit that is no word. After a number, as in `a 30 cm core`, it says nothing,
# and neither does `MM=month`.
_STATED = re.compile(
    r"(?:\bin +|[(\[] ?|\bunits? ?[:=] *"
    r"|(?<![\w/:.-])(?<!\d )(?=[cm]m\b|[hkm]pa\b|inches|(?:milli|centi)met))"
    r"(?=([a-z]+(?:/\w+| per \w+| [a-z]+[-−⁻][1¹])?)(?![\w/]|[-:.]\w| ?=))(?!in \w)",
    re.IGNORECASE,
)
_FRACTION = re.compile(  # `in 0.1 mm`, `(tenths of mm)`
    r"(?:\bin +|[(\[] ?|\bunits? ?[:=] *)((?:0[.,]0*1|1/10+) ?[a-z]+)|((?:tenth|hundredth)s of (?:an? "
    r")?[a-z]+)",
    re.IGNORECASE,
)
_LONGEST = 1000  # characters of a note that are searched


def stated_units(notes: Iterable[tuple[int, str]]) -> dict[str, int]:
    """Each unit that a note states, with its row."""
    found = (
        (plain(unit), row)
        for row, line in notes
        for unit in (*map("".join, _FRACTION.findall(line[:_LONGEST])), *_STATED.findall(line[:_LONGEST]))
    )
    return {unit: row for unit, row in found if is_unit(factored(unit)[1])}


def holds_units(line: str, separator: str, columns: list[int]) -> bool:
    """Whether a line, which may look like a comment, has a unit in one of the columns and no other words."""
    units = [plain(cell) for cell in _cells(line, separator, columns) if plain(cell)]
    return bool(units) and all(map(is_unit, units)) and units != ["1"] * len(units)


def without_comments(
    lines: list[str], first: int, separator: str, columns: list[int], warnings: list[str]
) -> list[str]:
    """Blank the comments. `#2` is a label, not a comment, if it stands before the columns that are read."""
    kept, labelled, skipped = list(lines), [], []
    for i, line in enumerate(lines):
        if is_comment(line):
            data = sum(bool(DATUM.match(cell)) for cell in _cells(line, separator, columns))
            if data == len(columns) and 0 not in columns and re.match(r'\s*"?#\d', line):
                labelled.append(first + i)
                continue
            kept[i] = ""
            if data == len(columns):
                skipped.append(first + i)
    if labelled:
        warnings.append(f"read {name_rows(labelled)} as data. To make a comment, put a space after the #.")
    if skipped:
        warnings.append(f"skipped {name_rows(skipped)}: data in a comment.")
    return kept


def _cells(line: str, separator: str, columns: list[int]) -> list[str]:
    cells = cells_of(line, separator)
    return [cells[place] for place in columns if place < len(cells)]
