"""Lines to cells."""

import csv
import re
from collections.abc import Iterator, Sequence

from ...errors import InputError

ALIGNED, SPACES = "  ", " "  # columns that two or more spaces part, or any number
SEPARATORS = ("\t", ";", ",", "|", ALIGNED, SPACES)

Row = tuple[int, list[str]]

_COMMENT = re.compile(r"\s*\"?(#(?!N/A|[A-Z/0]+[!?])|//)")
# A unit in brackets stays with its heading, and AM or PM with its time.
_WORD = re.compile(r'"([^"]*)"|((?:\([^()]*\)|\S)+(?:\s[(\[][^()\[\]]*[)\]]|\s[AaPp][Mm]\b)?)')
_CLOCK = re.compile(r"\d\d?:\d\d")


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def uncommented(line: str) -> str:
    return line.lstrip("#/ ")


def split_rows(lines: Sequence[str], separator: str, first: int = 1) -> Iterator[Row]:
    """Each row that is not blank, with the number of its first line."""
    if separator in (ALIGNED, SPACES):
        for number, line in enumerate(lines, first):
            if line := line.strip():
                yield number, re.split(r"\s{2,}", line) if separator == ALIGNED else _words(line)
        return
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    swallowed_row = re.compile(rf"\n\s*[-−\d][^\n]*{re.escape(separator)}")  # a mere note may run over lines
    number = first
    try:
        for cells in reader:
            if reader.line_num + first > number + 1 and any(map(swallowed_row.search, cells)):
                raise csv.Error
            cells = [cell.strip() for cell in cells]
            if any(cells):
                yield number, cells
            number = reader.line_num + first
    except csv.Error:
        raise InputError(f"row {number}: a quotation mark is not closed, or a cell is very long.") from None


def cells_of(line: str, separator: str) -> list[str]:
    """Of one line, which may look like a comment. There are none if its quotes are not closed."""
    try:
        return next((cells for _, cells in split_rows([uncommented(line)], separator)), [])
    except InputError:
        return []


def fit_words(cells: list[str], width: int) -> list[str]:
    """Spaces part a date from its time, and a unit from the one before. Undo that to suit the headings."""
    cells = cells if len(cells) == width else _words(" ".join(cells))
    clock = next((i for i, cell in enumerate(cells) if i and _CLOCK.match(cell)), None)
    if len(cells) > width and clock:
        return [*cells[: clock - 1], " ".join(cells[clock - 1 : clock + 1]), *cells[clock + 1 :]]
    return " ".join(cells).split() if len(cells) < width else cells


def _words(line: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(line)]
