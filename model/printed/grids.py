"""Which column of a grid study measures the grids, which are errors, and which results."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, excerpt
from .headings import GRIDS, grid_kind, is_cost, is_error, is_label, is_rate, may_be_rate, words
from .lines import holds_number
from .notation import grid_sides, is_blank
from .numbers import read_columns
from .tables import PrintedTable, describe_skipped

Array = NDArray[np.float64]
_IN_TIME = ("time step", "steps")
_LENGTHS = ("spacing", "time step")


class Choice(NamedTuple):
    """The columns that the user named."""

    cells: str | None = None
    spacing: str | None = None
    errors: Sequence[str] = ()
    results: Sequence[str] = ()


class Grid(NamedTuple):
    name: str
    sizes: Array
    is_spacing: bool
    dimension: int


class GridTable(NamedTuple):
    grid: Grid
    columns: dict[str, Array]  # NaN where a grid has no number
    errors: list[str]  # the other columns are results
    passed_over: dict[str, str]  # with what each was taken for
    notes: list[str]
    warnings: list[str]


class NoGridStudy(InputError):
    """A table of something else, which a log may hold beside the study."""


def read_grid_tables(table: PrintedTable, choice: Choice, dimension: int) -> list[GridTable]:
    """One, or one for each time that the grids start again, as they do for each degree in a paper's table."""
    place, _ = _grid_column(table, _names(table), choice, {}, dimension, [])
    grids = table.column(place)
    starts = [row for row, cell in enumerate(grids) if cell == grids[0]]
    bounds = list(pairwise([*starts, len(grids)]))
    if any(stop - start < 3 for start, stop in bounds):
        bounds = [(0, len(grids))]
    return [_read(table._replace(rows=table.rows[start:stop]), choice, dimension) for start, stop in bounds]


def _read(table: PrintedTable, choice: Choice, dimension: int) -> GridTable:
    names = _names(table)
    named = {_place(names, table, each): "error" for each in choice.errors}
    for each in choice.results:
        if named.setdefault(_place(names, table, each), "result") != "result":
            raise InputError(f"{excerpt(each)} is named as an error and as a result. Give it once.")
    warnings: list[str] = []
    place, kind = _grid_column(table, names, choice, named, dimension, warnings)
    if place in named:
        raise InputError(f"{names[place]} measures the grids, so it cannot be judged. Name another column.")
    used = [each for each in range(len(names)) if table.headings[each] or any(table.column(each))]
    others = [each for each in used if each != place]
    roles = {each: named.get(each, "not named") if named else _role(table, each) for each in others}
    for each in others:
        if roles[each] == "no heading" and each > 0:
            raise InputError(
                f"column {each + 1} has no heading, and is not known for a rate. Give it one, or name the "
                "columns with --errors or --results."
            )
    judged = [each for each, role in roles.items() if role in ("error", "result")]
    if not judged:
        raise InputError(
            f"its columns are {', '.join(names)}, and none is known as an error or a result. Name them with "
            "--errors or --results."
        )
    sizes, *columns = read_columns(table, [place, *judged])
    if np.isnan(sizes).any():
        raise InputError(
            f"a row has no {names[place]}. Fill it in, in row {table.rows[np.isnan(sizes).argmax()][0]}."
        )
    return GridTable(
        _grid(names[place], kind, sizes, table.column(place), dimension),
        {names[each]: column for each, column in zip(judged, columns, strict=True)},
        [names[each] for each in judged if roles[each] == "error"],
        {names[each]: role for each, role in roles.items() if each not in judged},
        describe_skipped(table),
        warnings,
    )


def _names(table: PrintedTable) -> list[str]:
    """A column whose heading is missing, or is another's too, is known by its number."""
    names = []
    for number, heading in enumerate(table.headings, 1):
        numbered = f"{heading} (column {number})" if heading else f"column {number}"
        names.append(heading if heading and table.headings.count(heading) == 1 else numbered)
    return names


def _place(names: list[str], table: PrintedTable, asked: str) -> int:
    """By its heading, as written or in another spelling, with or without its unit; or by its number."""

    def spelling(text: str) -> str:
        return re.sub(r"[\s${}\\]", "", words(text))

    for matches in (
        [asked in pair for pair in zip(names, table.headings, strict=True)],
        [asked == str(place + 1) for place in range(len(names))],
        [spelling(text) == spelling(asked) for text in table.headings],
        [spelling(re.split(r"[(\[]", text)[0]) == spelling(asked) for text in table.headings],
    ):
        places = np.flatnonzero(matches).tolist()
        if len(places) > 1:
            numbers = " or ".join(str(place + 1) for place in places)
            raise InputError(f"{excerpt(asked)} heads several columns. Give the column's number: {numbers}.")
        if places:
            return places[0]
    raise NoGridStudy(
        f"there is no column {excerpt(asked)}. Its columns are {', '.join(names)}. Give one of these, or its "
        "number from 1."
    )


def _grid_column(
    table: PrintedTable,
    names: list[str],
    choice: Choice,
    named: dict[int, str],
    dimension: int,
    warnings: list[str],
) -> tuple[int, str]:
    """Its place, and its kind. A measure of space goes before one of time."""
    if choice.spacing is not None:
        return _place(names, table, choice.spacing), "spacing"
    if choice.cells is not None:
        return _place(names, table, choice.cells), "cells"
    kinds = {
        place: kind for place in range(len(names)) if place not in named and (kind := _kind(table, place))
    }
    if not kinds:
        raise NoGridStudy(
            f"its columns are {', '.join(names)}, and none is known to measure the grids. Name that one with "
            "--cells or --spacing, or head it cells, h, dz or dt."
        )
    varying = [place for place in kinds if len(set(table.column(place))) > 1] or list(kinds)
    ranked = sorted(varying, key=lambda place: GRIDS.index(kinds[place]))
    best = ranked[0]
    spacing = next((place for place in ranked if kinds[place] == "spacing"), best)
    if spacing != best and not _agree(table, best, kinds[best], spacing, dimension):
        best = spacing
    in_time = [place for place in ranked if kinds[place] in _IN_TIME]
    if in_time and best not in in_time:
        option = "--spacing" if kinds[in_time[0]] in _LENGTHS else "--cells"
        warnings.append(
            f"both space and time are refined. The orders are in {names[best]}. For those in time, give "
            f"{option} {excerpt(names[in_time[0]])}."
        )
    return best, kinds[best]


def _kind(table: PrintedTable, place: int) -> str | None:
    heading = table.headings[place]
    cells = table.column(place)
    kind = grid_kind(heading)
    if words(heading) in ("mesh", "grid", "resolution", "size"):
        is_fraction = all(re.match(r"1/\d|2\^-", cell) for cell in cells)
        return "spacing" if is_fraction else "count" if all(map(grid_sides, cells)) else None
    # A short column n that runs 1, 2, 3 may number the refinements.
    counts_from_one = len(cells) < 20 and {*cells} == {str(n + 1) for n in range(len(cells))}
    numbers_the_rows = "0" in cells or counts_from_one
    is_label = not any(map(holds_number, cells))
    return None if (kind == "count" and numbers_the_rows) or is_label else kind


def _agree(table: PrintedTable, counts: int, kind: str, spacings: int, dimension: int) -> bool:
    """Whether the cells, in this dimension, shrink as the spacing does. They are printed without rounding."""
    cells, h = read_columns(table, [counts, spacings])
    grid = _grid("", kind, cells, table.column(counts), dimension)
    with np.errstate(all="ignore"):
        return bool(np.ptp(np.log(h) + np.log(grid.sizes) / grid.dimension) < 0.05)  # two printed digits


def _grid(name: str, kind: str, sizes: Array, cells: list[str], dimension: int) -> Grid:
    if kind in _LENGTHS:
        return Grid(name, sizes, True, 1)
    if kind in ("cells along a side", "steps"):
        return Grid(name, sizes, False, 1)
    if all(map(grid_sides, cells)):  # 32x32 shows its own dimension: the sides that are refined
        dimension = sum(len(set(side)) > 1 for side in zip(*map(grid_sides, cells), strict=False)) or 1
    return Grid(name, sizes, False, dimension)


def _role(table: PrintedTable, place: int) -> str:
    heading = table.headings[place]
    cells = table.column(place)
    follows_error = place > 0 and is_error(table.headings[place - 1])
    lacks_one = sum(map(is_blank, cells)) == 1
    if not heading:
        is_rate_zero = follows_error and not cells[0].strip("0.")
        if not any(map(holds_number, cells)):
            return "label"
        return "rate" if place and (lacks_one or is_rate_zero) else "no heading"
    lacks_first = lacks_one and (is_blank(cells[0]) or (follows_error and not is_error(heading)))
    if is_rate(heading) or (
        may_be_rate(heading) and lacks_first and (follows_error or not is_error(heading))
    ):
        return "rate"
    if is_error(heading):
        return "error"
    if grid_kind(heading):
        return "another measure of the grid"
    if is_cost(heading):
        return "cost"
    if len(heading) < 4 and len({*cells} - {""}) == 1 and any(map(is_error, table.headings)):
        return "constant"  # such as the degree p
    is_text = not any(map(holds_number, cells)) and not all(map(is_blank, cells))
    return "label" if is_label(heading) or is_text else "result"
