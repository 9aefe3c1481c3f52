"""Which heading stands over which column, and which cell of a short row is missing."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from ..errors import InputError
from ..tables.sheet.measures import is_unit, plain
from ..tables.sheet.splitting import SPACES
from .headings import grid_kind, is_error, is_rate
from .lines import Line, holds_number, word_spans
from .notation import is_blank, without_markup


def align(above: Sequence[Line], rows: Sequence[Line], separator: str) -> tuple[list[str], list[list[str]]]:
    """The headings, blank where a column has none, and the cells of the rows under them.

    `above` is the row of headings, after the line before it if that may be a first row of headings.
    """
    if separator == SPACES and (not above or above[-1].text):
        return _in_spaces(above, rows)
    headings = above[-1].cells if above else [""] * max(len(row.cells) for row in rows)
    if len(above) > 1 and above[0].cells[1:] and _are_two_rows_of_headings(above[0].cells, headings):
        headings = _joined(above[0].cells, headings)
    for row in rows:
        if any(row.cells[len(headings) :]):
            raise _too_long(row)
    if len(headings) > 2 and grid_kind(headings[0]) and not headings[1] and rows[0].cells[0] == "0":
        headings = ["cycle", headings[0], *headings[2:]]  # deal.II puts both under `n cells`
    rates = [place for place, heading in enumerate(headings) if is_rate(heading)]
    return headings, [_with_blank_rates(row.cells, rates, len(headings)) or row.cells for row in rows]


def _too_long(row: Line) -> InputError:
    return InputError(
        f"row {row.number} has more cells than there are headings. Mend the row. If the numbers have commas "
        "in them, write decimal points, or separate the cells with semicolons."
    )


def _are_two_rows_of_headings(upper: list[str], lower: list[str]) -> bool:
    """Whether the two lines make the headings together. Otherwise the upper one is a title."""
    named = [heading for heading in lower if heading]
    is_incomplete = len(set(named)) < len(named) or not lower[0] or all(map(_states_unit, lower))
    return any(upper[1:]) and (is_incomplete or not upper[0])


def _states_unit(cell: str) -> bool:
    return bool(re.fullmatch(r"[(\[].*[)\]]|-?", cell)) or is_unit(plain(cell))


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    if all(map(_states_unit, lower)):
        units = [cell.strip("()[]-") for cell in lower] + [""] * len(upper)
        return [f"{name} ({unit})" if unit else name for name, unit in zip(upper, units, strict=False)]
    headings = []
    group = ""
    for place in range(max(len(upper), len(lower))):
        own = "".join(upper[place : place + 1])
        below = "".join(lower[place : place + 1])
        group = own or (group if below and not grid_kind(group) else "")
        headings.append(below if grid_kind(below) and not is_error(group) else f"{group} {below}".strip())
    return headings


def _with_blank_rates(cells: list[str], rates: list[int], width: int) -> list[str] | None:
    """The first grid has no rates, and its row may just leave them out."""
    if not rates or len(cells) + len(rates) != width or not all(cells):
        return None
    given = iter(cells)
    return ["" if place in rates else next(given) for place in range(width)]


def _in_spaces(above: Sequence[Line], rows: Sequence[Line]) -> tuple[list[str], list[list[str]]]:
    counts = Counter(len(row.cells) for row in rows)
    width = max(counts, key=lambda count: (counts[count], count))
    if above and _in_order(above[-1], max(counts)):
        width = max(counts)
    full = [row for row in rows if len(row.cells) == width]
    spans = word_spans(full[0].text)
    headings = (
        (_in_order(above[-1], width) or _shared_with_rates(above[-1], rows, width)) if above else [""] * width
    )
    rates = [place for place, heading in enumerate(headings or []) if is_rate(heading) or not heading]
    cells = [row.cells if len(row.cells) == width else _filled(row, rates, spans) for row in rows]
    headings = headings or _beside_rates(above[-1], cells) or _by_position(above[-1], spans)
    if len(above) > 1 and not any(map(holds_number, above[0].cells)):
        upper = _over_groups(above[0], headings, spans)
        headings = _joined(upper, headings) if _are_two_rows_of_headings(upper, headings) else headings
    if above and not any(headings):
        raise InputError(
            f"the headings of row {above[-1].number} do not fit the {width} columns under them. Give each "
            "column one heading, and separate them with commas or two spaces."
        )
    return headings, cells


def _readings(line: Line) -> list[list[str]]:
    """Wide gaps may part the headings, or all spaces but those as in `L2 error` and `L2 rate`, or all."""
    by_gaps = re.split(r"\s{2,}", line.text.replace('"', "").strip())
    errors = _with_suffixes(line.cells, r"err(or)?s?\.?|norm", lambda word: not grid_kind(word))
    rates = _with_suffixes(errors, r"order|rate|eoc", lambda word: is_error(word) and " " not in word)
    readings = [list(map(without_markup, by_gaps)), errors, rates]
    # `L2 error` is one heading even where its two words would suit an error and its rate.
    is_norm_named = any(is_error(heading.rpartition(" ")[0]) for heading in errors)
    return readings if is_norm_named else [*readings, line.cells]


def _with_suffixes(words: list[str], suffix: str, may_take_it: Callable[[str], bool]) -> list[str]:
    headings: list[str] = []
    for word in words:
        is_suffix = headings and re.fullmatch(suffix, word, re.IGNORECASE) and may_take_it(headings[-1])
        if is_suffix or (headings and headings[-1] in ("#", "CPU")):
            headings[-1] += f" {word}"
        else:
            headings.append(word)
    return headings


def _in_order(line: Line, width: int) -> list[str] | None:
    return next((reading for reading in _readings(line) if len(reading) == width), None)


def _shared_with_rates(line: Line, rows: Sequence[Line], width: int) -> list[str] | None:
    """Each error may share its heading with a rate, which the coarsest grid leaves out or prints as 0."""
    for reading in _readings(line):
        headings = [each for heading in reading for each in [heading, ""][: 1 + is_error(heading)]]
        rates = [place for place, heading in enumerate(headings) if not heading]
        for cells in (rows[0].cells, rows[-1].cells) if len(headings) == width else ():
            is_zero = len(cells) == width and all(not cells[place].strip("0.") for place in rates)
            if is_zero or len(cells) == len(reading):
                return headings
    return None


def _beside_rates(line: Line, cells: list[list[str]]) -> list[str] | None:
    """An error and its rate may share a heading, and a first column that numbers the rows may have none."""
    width = len(cells[0])
    unnamed = [place for place in range(2, width) if sum(is_blank(row[place]) for row in cells) == 1]
    first = [row[0] for row in cells]
    is_numbered = first in ([str(n) for n in range(start, start + len(cells))] for start in (0, 1))
    for places in (unnamed, [0] * is_numbered, [0] * is_numbered + unnamed):
        for reading in _readings(line):
            if headings := _with_blank_rates(reading, places, width):
                return headings
    return None


def _by_position(line: Line, spans: list[tuple[int, int]]) -> list[str]:
    """Each word goes to the column that it stands over. Blank if the words do not stand over columns."""
    headings = [""] * len(spans)
    previous = (-2, 0)
    for word, (start, end) in zip(line.cells, word_spans(line.text), strict=True):
        overlaps = [min(end, right) - max(start, left) for left, right in spans]
        place = overlaps.index(max(overlaps))
        if max(overlaps) <= 0 and start == previous[0] + 1:
            place = previous[1]
        elif max(overlaps) < -4:
            return [""] * len(spans)
        headings[place] = f"{headings[place]} {word}".strip()
        previous = (end, place)
    is_crowded = any(
        sum(bool(grid_kind(word) or re.search(r"\d|inf", word)) for word in heading.split()) > 1
        for heading in headings
    )
    return [""] * len(spans) if is_crowded else headings


def _over_groups(line: Line, lower: list[str], spans: list[tuple[int, int]]) -> list[str]:
    """An upper row of headings, such as L2 and H1 over two pairs of `error` and `rate`."""
    starts = [place for place, heading in enumerate(lower) if is_error(heading) and not is_rate(heading)]
    for reading in _readings(line):
        if len(reading) == len(lower) and all(map(_states_unit, lower)):
            return reading
        if len(reading) == len(starts) > len({lower[place] for place in starts}):
            return [reading[starts.index(place)] if place in starts else "" for place in range(len(lower))]
    return [""] * len(spans)


def _filled(row: Line, rates: list[int], spans: list[tuple[int, int]]) -> list[str]:
    if len(row.cells) > len(spans):
        raise _too_long(row)
    if cells := _with_blank_rates(row.cells, rates, len(spans)):
        return cells
    cells = [""] * len(spans)
    for cell, (start, end) in zip(row.cells, word_spans(row.text), strict=True):
        for place, (left, right) in enumerate(spans):
            if start == left or end == right:
                cells[place] = cell
                break
    if sum(map(bool, cells)) < len(row.cells):
        raise InputError(
            f"row {row.number} has {len(row.cells)} cells where others have {len(spans)}, and it is not "
            "clear which are missing. Mark each missing number with a dash."
        )
    return cells
