"""The tables in a file that a program or an author wrote, among whatever else it holds."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from .. import limits
from ..errors import InputError, excerpt
from ..tables.sheet.splitting import SPACES, Row
from ..text import read_text
from .alignment import align
from .headings import grid_kind
from .lines import Line, holds_number, split_lines
from .notation import is_blank, plain_number

_ASSIGNMENT = re.compile(r"([^\W\d][^=:,;|]{0,40}?) *[=:] *([^\s,;|]+)")


class PrintedTable(NamedTuple):
    title: str
    headings: list[str]  # blank where a column has none
    rows: list[Row]
    separator: str
    skipped: tuple[Line, ...] = ()  # text among the rows, or just under them

    def column(self, place: int) -> list[str]:
        return [cells[place] if place < len(cells) else "" for _, cells in self.rows]


@dataclass
class _Block:
    """Rows of numbers that belong together, and the text above them."""

    above: list[Line]
    title: str = ""
    rows: list[Line] = field(default_factory=list)
    skipped: list[Line] = field(default_factory=list)


def find_tables(path: Path) -> list[PrintedTable]:
    """At least one. New headings, a zone, or a first column that starts again after a gap begin another."""
    text = read_text(path, limits.TABLE_BYTES).content
    separator, lines = split_lines(text)
    if assigned := _of_assignments(lines):
        return assigned
    blocks = list(_blocks(lines, separator))
    if not blocks:
        raise InputError(
            "there is no row of headings with rows of numbers under it, in two columns or more. Add what is "
            "missing, and separate the columns with commas."
        )
    # A single line with numbers in it, above a table, is a line of a log.
    longest = max(len(block.rows) for block in blocks)
    return [_table(block, separator) for block in blocks if longest == 1 or _is_table(block)]


def _is_table(block: _Block) -> bool:
    return len(block.rows) > 1 or (bool(block.above) and all(map(holds_number, block.rows[0].cells[:2])))


def _blocks(lines: list[Line], separator: str) -> Iterator[_Block]:
    block = None
    between: list[Line] = []
    for line in lines:
        if not _is_row(line, block.rows if block and not between else []):
            between.append(line)
            continue
        if block is None or between:
            following = _next_block(block, between, line, separator)
            if block and following is not block:
                yield block
            block = following
            between = []
        block.rows.append(line)
    if block:
        block.skipped += [line for line in between[:1] if line.cells]
        yield block


def _is_row(line: Line, before: list[Line]) -> bool:
    if line.is_comment or not line.cells:
        return False
    numbers = sum(map(holds_number, line.cells))
    if numbers == len(line.cells):
        return numbers > 1 or bool(before)
    words = sum(not holds_number(cell) and not is_blank(cell) for cell in line.cells)
    if not before:
        return numbers >= max(words, 2 - holds_number(line.cells[0])) or _has_labels(line, numbers)
    if not holds_number(before[-1].cells[0]):
        return numbers > 0 and (numbers >= words or len(line.cells) == len(before[-1].cells))
    if holds_number(line.cells[0]):  # `128 failed to converge` is a row, and `4 runs in all` is not
        return (
            numbers >= words or len(line.cells) == len(before[-1].cells) or _continues_the_trend(before, line)
        )
    return numbers > 0 and not line.cells[0]


def _has_labels(line: Line, numbers: int) -> bool:
    """Whether a line with more words than numbers is a row all the same, as in a spreadsheet."""
    return numbers > 1 and line.cells != line.text.split() and len(line.cells) > 2


def _continues_the_trend(before: list[Line], line: Line) -> bool:
    try:
        first, last, this = (float(plain_number(row.cells[0]) or "") for row in (before[0], before[-1], line))
    except ValueError:
        return True
    return (this - last) * (last - first) >= 0


def _next_block(block: _Block | None, between: list[Line], row: Line, separator: str) -> _Block:
    """The block of a row that follows a gap: the one so far, or a new one."""
    marks = [place for place, line in enumerate(between) if line.starts_table]
    texts = [line for line in between[marks[-1] if marks else 0 :] if line.cells]
    title = between[marks[-1]].text if marks else ""
    places = [place for place, line in enumerate(texts) if _may_head(line, row, separator)]
    if block and not marks and _is_table(block):
        places = [place for place in places if _heads_another(texts[place], block, row)]
    if places:
        # Lines of a log may stand between the headings and the first row.
        naming_grids = [place for place in places if any(map(grid_kind, texts[place].cells))]
        place = places[-1] if not naming_grids or naming_grids[-1] == places[-1] - 1 else naming_grids[-1]
        if naming_grids and place == naming_grids[-1] + 1 and len(texts[place].cells) > len(row.cells):
            place -= 1
        title = title or (texts[place - 1].text if place else "")
        return _Block(texts[max(place - 1, 0) : place + 1], title, skipped=texts[place + 1 :])
    if block is None or marks or not _is_table(block):
        return _Block([], title)
    if row.cells[0] == block.rows[0].cells[0]:
        return _Block(block.above, texts[-1].text if texts else "")
    block.skipped += texts
    return block


def _may_head(line: Line, row: Line, separator: str) -> bool:
    """Headings are words. Where separators show the columns, there are about as many as cells in a row."""
    numbers = sum(map(holds_number, line.cells))
    named = sum(map(bool, line.cells))
    is_title = separator != SPACES and named <= 1 and bool(line.cells[0])
    return len(line.cells) > 1 and 2 * numbers < named and not is_title


def _heads_another(line: Line, block: _Block, row: Line) -> bool:
    """Otherwise it is a line of a log, and the row under it must not be lost to the table."""
    if not block.above or line.cells[0] == block.above[-1].cells[0]:
        return True
    if len(row.cells) != len(block.rows[-1].cells):
        return all(holds_number(cell) or is_blank(cell) for cell in row.cells[1:])
    is_sentence = any(holds_number(cell) or cell.endswith((":", ",", "!")) for cell in line.cells)
    return not is_sentence and len(line.cells) <= len(row.cells) + 1 and any(map(grid_kind, line.cells))


def _table(block: _Block, separator: str) -> PrintedTable:
    title = " ".join(block.title.strip(" \t,;|:").split())[:60]
    if grid_kind(block.rows[0].cells[0]):
        return _transposed(block, title, separator)
    if separator == SPACES and block.above and block.skipped:
        _name_the_index(block)
    headings, cells = align(block.above, block.rows, separator)
    if len(headings) > limits.TABLE_COLUMNS:
        raise InputError(f"there are more than {limits.TABLE_COLUMNS:,} columns. Keep those that matter.")
    rows = [(row.number, each) for row, each in zip(block.rows, cells, strict=True)]
    return PrintedTable(title, headings, rows, separator, tuple(block.skipped))


def _name_the_index(block: _Block) -> None:
    """pandas prints the name of its index on a line of its own, under the other headings."""
    heading = block.above[-1]
    index = block.skipped[0]
    if index.number == heading.number + 1 and grid_kind(index.text) and heading.text.startswith("  "):
        block.above[-1] = heading._replace(text=index.text + heading.text, cells=index.cells + heading.cells)
        del block.skipped[0]


def _transposed(block: _Block, title: str, separator: str) -> PrintedTable:
    """Papers often give each grid a column, and each quantity a row."""
    first = block.rows[0]
    count = len(first.cells) - 1
    headings = []
    columns = []
    for row in block.rows:
        words = row.cells[: max(len(row.cells) - count, 1)]
        if any(map(holds_number, words)):
            raise InputError(f"row {row.number} does not fit {excerpt(first.text)}. Give it one heading.")
        headings.append(" ".join(words))
        columns.append([*row.cells[len(words) :], *[""] * count][:count])
    return PrintedTable(
        title, headings, [(first.number, list(cells)) for cells in zip(*columns, strict=True)], separator
    )


def _of_assignments(lines: list[Line]) -> list[PrintedTable]:
    """Lines such as `h=0.125 error=1.6e-2 rate=2.0`, of which there must be three."""
    tables: dict[tuple[str, ...], list[tuple[int, dict[str, str]]]] = {}
    for line in lines:
        if "=" in line.text or ":" in line.text:
            pairs = {name.strip(): cell for name, cell in _ASSIGNMENT.findall(line.text[:1000])}
            if len(pairs) > 1 and not line.is_comment and any(map(grid_kind, pairs)):
                tables.setdefault(tuple(pairs)[:2], []).append((line.number, pairs))
    if not tables or sum(map(len, tables.values())) < 3 or any(_is_all_numbers(line) for line in lines):
        return []
    found = []
    for rows in tables.values():
        headings = list(dict.fromkeys(name for _, pairs in rows for name in pairs))
        cells = [(number, [pairs.get(name, "") for name in headings]) for number, pairs in rows]
        found.append(PrintedTable("", headings, cells, SPACES))
    return found


def _is_all_numbers(line: Line) -> bool:
    return len(line.cells) > 1 and all(map(holds_number, line.cells))


def describe_skipped(table: PrintedTable) -> list[str]:
    if not table.skipped:
        return []
    first = table.skipped[0]
    more = f", and {len(table.skipped) - 1} more lines of text" if table.skipped[1:] else ""
    return [f"passed over row {first.number}, {excerpt(first.text.strip())}{more}."]
