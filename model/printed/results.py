"""Another program's profiles or totals of water, in the units of a case."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..case import Case
from ..errors import InputError, excerpt, naming
from ..tables.sheet.headings import read_heading, unit_in
from ..tables.sheet.measures import CONTENTS, DURATIONS, HEADS, is_unit, plain
from ..units import CENTIMETRES, SECONDS
from .lines import holds_number
from .numbers import read_columns, rounding
from .tables import PrintedTable, describe_skipped, find_tables

TOTALS = ("top", "bottom", "source", "uptake", "evaporation", "runoff", "pond", "storage")
_FILES = ("profiles.csv", "water.csv")


class Results(NamedTuple):
    columns: dict[str, NDArray[np.float64]]
    rounding: dict[str, NDArray[np.float64]]  # half a unit of each number's last printed digit
    notes: list[str]  # what was passed over


def read_results(path: Path, case: Case) -> list[Results]:
    """A folder stands for its profiles.csv and water.csv."""
    if path.is_dir():
        present = [name for name in _FILES if (path / name).exists()] or ["water.csv"]
        found = [table for name in present for table in read_results(path / name, case)]
        found[0].notes.extend(
            f"{path} has no {name}, so that is not compared." for name in _FILES if name not in present
        )
        return found
    with naming(path):
        found = [_results(table, case) for table in _joined(find_tables(path))]
    return [each._replace(notes=[f"{path.name}: {note}" for note in each.notes]) for each in found]


def _joined(tables: list[PrintedTable]) -> list[PrintedTable]:
    """A program may print its headings again for each time or page. Every row states its own time."""
    alike: dict[tuple[str, ...], list[PrintedTable]] = {}
    for table in tables:
        alike.setdefault(tuple(table.headings), []).append(table)
    return [
        parts[0]._replace(
            title=f"{len(parts)} tables with the same headings are read as one." if parts[1:] else "",
            rows=[row for part in parts for row in part.rows],
            skipped=tuple(line for part in parts for line in part.skipped),
        )
        for parts in alike.values()
    ]


def _results(table: PrintedTable, case: Case) -> Results:
    places = _compared(table.headings)
    notes = [table.title] if table.title else []
    others = [
        text or f"column {place + 1}"
        for place, text in enumerate(table.headings)
        if place not in places.values()
    ]
    if others:
        notes.append(f"passed over {', '.join(others)}.")
    notes += describe_skipped(table)
    found = Results({}, {}, notes)
    for (name, place), values in zip(places.items(), read_columns(table, list(places.values())), strict=True):
        cells = table.column(place)
        if (missing := np.flatnonzero(~np.isfinite(values))).size:
            raise InputError(
                f"the column {name} has a missing value in row {table.rows[missing[0]][0]}: "
                f"{excerpt(cells[missing[0]])}. If the run failed there, mend it. Give a number in each row."
            )
        size = _unit_size(name, table.headings[place], cells, case)
        found.columns[name] = size * values
        found.rounding[name] = size * rounding(cells)
    return found


def _compared(headings: list[str]) -> dict[str, int]:
    """The place of each quantity that can be compared."""
    names = [_quantity(heading) for heading in headings]
    totals = [name for name in TOTALS if name in names]
    profile = [name for name in ("theta", "head") if name in names and "depth" in names][:1]
    if "time" not in names or not (profile or totals):
        has = (
            f"its columns are {', '.join(filter(None, headings))}" if any(headings) else "it has no headings"
        )
        raise InputError(
            f"{has}, so nothing can be compared. It needs the columns time, depth and theta; or time and one "
            f"of {', '.join(TOTALS)}."
        )
    if "depth" in names and totals:
        raise InputError(f"{totals[0]} stands beside depths. Give the totals in a table of their own.")
    wanted = ["time", "depth", *profile] if profile else ["time", *totals]
    for name in wanted:
        if names.count(name) > 1:
            raise InputError(f"the column {name} stands twice. Give it once.")
    return {name: names.index(name) for name in wanted}


def _quantity(heading: str) -> str:
    """`top_cm` is a total, but `top_head` and `top_flux` are not."""
    word, _, rest = re.split(r"[ _]*[(\[]", heading.lower())[0].replace(" ", "_").partition("_")
    return word if word in TOTALS and (not rest or is_unit(plain(rest))) else read_heading(heading).role or ""


def _unit_size(name: str, heading: str, cells: list[str], case: Case) -> float:
    """The column's unit, from its heading or else its cells, in the case's."""
    sizes, own = {"time": (DURATIONS, SECONDS[case.units.time]), "theta": (CONTENTS, 1)}.get(
        name, (HEADS, CENTIMETRES[case.units.length])
    )
    carried = re.search(r"(?<=[\d.]) ?([^\W\d_]+|%)$", cells[-1]) if holds_number(cells[-1]) else None
    unit = plain(unit_in(read_heading(heading))) or (plain(carried[1]) if carried else "")
    if unit and unit not in sizes:
        mend = "Convert the values to the case's."
        if name in TOTALS:
            mend = "A total is a length, summed from the start, and not a rate."
        raise InputError(f"the unit of {excerpt(heading)} cannot be used. {mend}")
    return float(sizes[unit] / own if unit else 1)
