"""A claim's rows as tables, with numbers written for reading."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral, Real

from ...verify.claim import Row
from .outcome import setting


@dataclass(frozen=True)
class Cell:
    text: str
    exponent: str = ""  # of ten, if the text is a mantissa


@dataclass(frozen=True)
class Table:
    headings: tuple[str, ...]
    numeric: tuple[bool, ...]
    rows: tuple[tuple[Cell, ...], ...]


def is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def minus(text: str) -> str:
    return text.replace("-", "−")


def tables(rows: Sequence[Row]) -> list[Table]:
    """One table for each set of headings, in order of first appearance."""
    groups: dict[frozenset[str], list[Row]] = {}
    for row in filter(None, rows):
        row = {heading: value for heading, value in row.items() if heading != "counterexample"}  # shown apart
        groups.setdefault(frozenset(row), []).append(row)
    return [_table(group) for group in groups.values()]


def _table(rows: Sequence[Row]) -> Table:
    columns = [[row[heading] for row in rows] for heading in rows[0]]
    return Table(
        headings=tuple(rows[0]),
        numeric=tuple(any(map(is_number, column)) for column in columns),
        rows=tuple(zip(*map(_cells, columns), strict=True)),
    )


def _cells(column: Sequence[float]) -> list[Cell]:
    """A column has one notation, so that its digits line up and a rate of decay can be read off."""
    sizes = [abs(value) for value in column if is_number(value) and value]
    if all(size < 1e7 and float(f"{size:.3f}") == size for size in sizes):  # counts and chosen parameters
        form = ".10g"
    elif min(sizes) < 1e-2 or max(sizes) >= 1e4:
        return [_scientific(value) for value in column]
    else:
        form = f".{3 - math.floor(math.log10(min(sizes)))}f"  # four digits of the smallest
    return [Cell(minus(format(float(each), form)) if is_number(each) else setting(each)) for each in column]


def _scientific(value: float) -> Cell:
    if not is_number(value):
        return Cell(setting(value))
    if value == 0 or isinstance(value, Integral):
        return Cell(minus(str(int(value))))
    mantissa, exponent = f"{float(value):.2e}".split("e")
    return Cell(minus(mantissa), minus(str(int(exponent))))


def as_text(rows: Sequence[Row]) -> str:
    """For a terminal."""
    lines = []
    for table in tables(rows):
        cells = [
            [cell.text + f"e{cell.exponent}" * bool(cell.exponent) for cell in row] for row in table.rows
        ]
        widths = [max(map(len, each)) for each in zip(table.headings, *cells, strict=True)]
        lines += [
            "  ".join(map(str.rjust, row, widths)).replace("−", "-") for row in (table.headings, *cells)
        ]
    return "\n".join(lines)
