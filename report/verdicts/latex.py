"""tables.tex: each claim's tables, ready for \\input."""

import textwrap
from collections.abc import Iterator, Sequence

from ...verify import Report, Result
from .latex_text import latex
from .outcome import file_names
from .tables import Cell, Table, tables

# What fits a page of the class article, in \footnotesize.
_ROWS = 36
_CHARACTERS = 78
_HEADING_WIDTH = 12
_TEXT_WIDTH = 24
_FLOATS = 15  # after so many comes a new page, since LaTeX holds back only a limited number
_LONGEST_TEXT = 300


def tables_tex(report: Report) -> str:
    floats = [
        each
        for claim, name in zip(report.claims, file_names(report), strict=True)
        for each in _floats(claim, name)
    ]
    pages = ["\n".join(floats[first : first + _FLOATS]) for first in range(0, len(floats), _FLOATS)]
    return "% Written by peririchards. It needs no package.\n" + "\\clearpage\n".join(pages)


def _floats(claim: Result, name: str) -> Iterator[str]:
    """A table that is too long or too wide for a page is continued in another."""
    parts = [
        _tabular(table, columns, table.rows[first : first + _ROWS])
        for table in tables(claim.rows)
        for columns in _columns_that_fit(table)
        for first in range(0, len(table.rows), _ROWS)
    ]
    for number, tabular in enumerate(parts, 1):
        caption = f"{_short(claim.statement or claim.id)} ({claim.verdict.title()}.)"
        label = name if number == 1 else f"{name}:{number}"
        if number > 1:
            caption = f"{_short(claim.id)}, continued."
        yield (
            "\\begin{table}[htbp]\n\\centering\\footnotesize\\renewcommand{\\arraystretch}{1.15}\n"
            f"\\caption{{{latex(caption)}}}\n\\label{{tab:{label}}}\\smallskip\n{tabular}\\end{{table}}\n"
        )


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…"


def _heading(text: str) -> list[str]:
    return textwrap.wrap(_short(text), _HEADING_WIDTH, break_long_words=False)


def _width(table: Table, column: int) -> int:
    cells = (len(row[column].text) + 6 * bool(row[column].exponent) for row in table.rows)
    return max([min(max(cells), _TEXT_WIDTH), *map(len, _heading(table.headings[column]))])


def _columns_that_fit(table: Table) -> list[list[int]]:
    """Each group starts with the first column, which names the rows."""
    groups = [[0]] if table.headings else []
    widths = [_width(table, column) + 3 for column in range(len(table.headings))]
    for column in range(1, len(widths)):
        if len(groups[-1]) > 1 and sum(widths[each] for each in (*groups[-1], column)) > _CHARACTERS:
            groups.append([0])
        groups[-1].append(column)
    return groups


def _tabular(table: Table, columns: Sequence[int], rows: Sequence[Sequence[Cell]]) -> str:
    alignments = ["r" if table.numeric[column] else "l" for column in columns]
    headings = [
        _stacked(_heading(table.headings[column]), alignment)
        for column, alignment in zip(columns, alignments, strict=True)
    ]
    body = "".join(" & ".join(_cell(row[column]) for column in columns) + " \\\\\n" for row in rows)
    return (
        f"\\begin{{tabular}}{{{''.join(alignments)}}}\n\\hline\n{' & '.join(headings)} \\\\\n\\hline\n"
        f"{body}\\hline\n\\end{{tabular}}\n"
    )


def _stacked(lines: Sequence[str], alignment: str) -> str:
    text = " \\\\ ".join(map(latex, lines))
    return f"\\begin{{tabular}}[b]{{@{{}}{alignment}@{{}}}}{text}\\end{{tabular}}" if len(lines) > 1 else text


def _cell(cell: Cell) -> str:
    if cell.exponent:
        return f"${cell.text}\\times10^{{{cell.exponent}}}$".replace("−", "-")
    return _stacked(textwrap.wrap(_short(cell.text), _TEXT_WIDTH), "l")
