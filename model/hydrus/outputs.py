"""T_LEVEL.OUT and NOD_INF.OUT, as the columns of water.csv and profiles.csv."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from ..errors import InputError
from .lines import Lines, find
from .project import Project

Columns = dict[str, list[float]]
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


def read_outputs(folder: Path, project: Project) -> list[Columns]:
    readers = {"T_LEVEL.OUT": _totals, "NOD_INF.OUT": _profiles}
    if not (present := [name for name in readers if find(folder, name)]):
        raise InputError(
            "the folder has neither T_LEVEL.OUT nor NOD_INF.OUT. Run HYDRUS first, or name a table of "
            "results."
        )
    tables = [readers[name](Lines(folder, name)) for name in present]
    return [
        table | {"time": [(time - float(project.origin)) * project.pace for time in table["time"]]}
        for table in tables
    ]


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


def _totals(file: Lines) -> Columns:
    columns = defaultdict[str, list[float]](list)
    for _, words in _rows(file, 14):
        for name, (place, sign) in ({"time": (0, 1)} | _TOTALS).items():
            if place < len(words):
                columns[name].append(sign * float(file.real(words[place])))
    return {name: values for name, values in columns.items() if len(values) == len(columns["time"])}


def _profiles(file: Lines) -> Columns:
    rows, time, top = [], 0.0, 0.0
    for line, words in _rows(file, 4):
        if stated := re.match(r"\s*Time:\s*(\S+)", line):
            time = float(file.real(stated[1]))
        elif words:
            top = float(file.real(words[1])) if words[0] == "1" else top
            rows.append((time, top - float(file.real(words[1])), float(file.real(words[3]))))
    return dict(zip(("time", "depth", "theta"), map(list, zip(*rows, strict=True)), strict=True))
