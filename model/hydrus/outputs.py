"""T_LEVEL.OUT and NOD_INF.OUT, as the columns of water.csv and profiles.csv."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..printed.notation import plain_number
from ..printed.numbers import rounding
from ..printed.results import Results
from .lines import Lines, find
from .project import Project

# Ours: the place of HYDRUS's column, and the sign that makes it positive into the soil.
_TOTALS = {
    "top": (8, -1),
    "uptake": (9, -1),
    "bottom": (10, 1),
    "runoff": (15, 1),
    "storage": (16, 1),
    "evaporation": (18, 1),
}
_NUMBER = re.compile(r"\*{3,}|[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+|(?<=\d{3})[-+]\d{3}\b(?!\.))?|[^\s]+")


def read_outputs(folder: Path, project: Project) -> list[Results]:
    readers = {"T_LEVEL.OUT": _totals, "NOD_INF.OUT": _profiles}
    if not (present := [name for name in readers if find(folder, name)]):
        raise InputError(
            "the folder has neither T_LEVEL.OUT nor NOD_INF.OUT. Run HYDRUS first, or name a table of "
            "results."
        )
    absent = [
        f"The folder has no {name}, so that is not compared." for name in readers if name not in present
    ]
    tables = [readers[name](Lines(folder, name)) for name in present]
    for table in tables:
        table.columns["time"] = (table.columns["time"] - float(project.origin)) * project.pace
        table.rounding["time"] *= project.pace
    tables[0].notes.extend(absent)
    return tables


def _rows(file: Lines, least: int) -> Iterator[tuple[str, list[str]]]:
    """Each line, with its numbers if it is a row of them. Fortran lets wide numbers touch."""
    width, last = None, ""
    while not file.at_end:
        line = file.line()
        words, last = _NUMBER.findall(line) if re.match(r"\s*-?\d", line) else [], line.strip() or last
        if words and len(words) < (width := width or max(least, len(words) - 3)):
            raise file.fault("the row has too few values. It is damaged or cut off, so run HYDRUS again.")
        yield line, words
    if not width or not last.lower().startswith("end"):
        raise file.fault(
            "the file does not close with results and `end`. It is cut off, so run HYDRUS again."
        )


def _value(file: Lines, word: str) -> float:
    """Fortran drops the E of 0.12345E-101."""
    try:
        return float(plain_number(word) or "")
    except ValueError:
        return float(file.real(word))


def _passed_over(file: Lines, first_heading: str, used: list[int]) -> list[str]:
    headings = next((line.split() for line in file.lines if line.split()[:1] == [first_heading]), [])
    others = [heading for place, heading in enumerate(headings) if place not in used]
    return [f"{file.name}: passed over {', '.join(others)}."] if others else []


def _totals(file: Lines) -> Results:
    wanted = {"time": (0, 1)} | _TOTALS
    rows = [
        (words, {place: _value(file, words[place]) for place, _ in wanted.values() if place < len(words)})
        for _, words in _rows(file, 14)
        if words
    ]
    width = min(len(words) for words, _ in rows)
    wanted = {name: (place, sign) for name, (place, sign) in wanted.items() if place < width}
    return Results(
        {name: sign * np.array([row[place] for _, row in rows]) for name, (place, sign) in wanted.items()},
        {name: rounding([words[place] for words, _ in rows]) for name, (place, _) in wanted.items()},
        _passed_over(file, "Time", [place for place, _ in wanted.values()]),
    )


def _profiles(file: Lines) -> Results:
    printed = []
    values = []
    time = "0"
    top = 0.0
    for line, words in _rows(file, 4):
        if stated := re.match(r"\s*Time:\s*(\S+)", line):
            time = stated[1]
        elif words:
            top = _value(file, words[1]) if words[0] == "1" else top
            printed.append((time, words[1], words[3]))
            values.append((_value(file, time), top - _value(file, words[1]), _value(file, words[3])))
    names = ("time", "depth", "theta")
    return Results(
        dict(zip(names, np.array(values).T, strict=True)),
        dict(zip(names, map(rounding, zip(*printed, strict=True)), strict=True)),
        _passed_over(file, "Node", [0, 1, 3]),
    )
