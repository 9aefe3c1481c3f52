"""T_LEVEL.OUT and NOD_INF.OUT, as the columns of water.csv and profiles.csv."""

import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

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
_NUMBER = re.compile(
    r"\*{13}(?=\*{7})|\*+"  # a number too wide for its field. Those of T_LEVEL.OUT are 13 wide, and touch
    r"|[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+|(?<=\d{3})[-+]\d{3}\b(?!\.))?|[^\s]+"
)
_ROW = re.compile(r"\s*(-?\d|\*+[-+*.\dE\s]+$)")
_TIME_ROUNDING = 5e-5  # of four decimals
_LEAST_RUNOFF = 1e-5  # a lower rate is counted as 0, whatever the units


class Outputs(Results):
    """The rounding of their times is known, and not guessed. A value of **** is NaN."""

    __slots__ = ()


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
    tables = [readers[name](Lines(folder, name), project) for name in present]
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
        words = _NUMBER.findall(line) if _ROW.match(line) else []
        words = [] if not width and len(words) < least and "*" in line else words  # a title such as ******* 2
        last = line.strip() or last
        if words and len(words) < (width := width or max(least, len(words) - 3)):
            raise file.fault("the row has too few values. It is damaged or cut off, so run HYDRUS again.")
        yield line, words
    if not width or not last.lower().startswith("end"):
        raise file.fault(
            "the file does not close with results and `end`. It is cut off, so run HYDRUS again."
        )


def _value(file: Lines, word: str) -> float:
    """Fortran drops the E of 0.12345E-101."""
    if not word.strip("*"):
        return np.nan
    try:
        return float(plain_number(word) or "")
    except ValueError:
        return float(file.real(word))


def _passed_over(file: Lines, first_heading: str, used: list[int]) -> list[str]:
    headings = next((line.split() for line in file.lines if line.split()[:1] == [first_heading]), [])
    others = [heading for place, heading in enumerate(headings) if place not in used]
    return [f"{file.name}: passed over {', '.join(others)}."] if others else []


def _rounding(words: Sequence[str]) -> NDArray[np.float64]:
    return rounding([word.strip("*") or "0" for word in words])


def _may_be(printed: float, off: float, times: Iterable[Fraction]) -> list[float]:
    """The times that are printed so, also after single precision."""
    return [time for time in map(float, times) if abs(time - printed) <= off + 1e-7 * abs(time)]


def _totals(file: Lines, project: Project) -> Results:
    wanted = {"time": (0, 1)} | _TOTALS
    rows = [
        (words, {place: _value(file, words[place]) for place, _ in wanted.values() if place < len(words)})
        for _, words in _rows(file, 14)
        if words
    ]
    width = min(len(words) for words, _ in rows)
    wanted = {name: (place, sign) for name, (place, sign) in wanted.items() if place < width}
    table = Outputs(
        {name: sign * np.array([row[place] for _, row in rows]) for name, (place, sign) in wanted.items()},
        {name: _rounding([words[place] for words, _ in rows]) for name, (place, _) in wanted.items()},
        _passed_over(file, "Time", [place for place, _ in wanted.values()]),
    )
    _restore_print_times(table, project)
    largest = max(np.abs(np.nan_to_num(table.columns[name])).max() for name in ("top", "uptake", "bottom"))
    unseen = _LEAST_RUNOFF * float(project.print_times[-1] - project.origin)
    if "runoff" in table.columns and unseen > 1e-3 * largest:
        del table.columns["runoff"], table.rounding["runoff"]
        table.notes.append(
            f"{file.name}: passed over the runoff. HYDRUS leaves out rates under {_LEAST_RUNOFF:g}, which "
            f"may add up to {unseen:.2g} here."
        )
    return table


def _restore_print_times(table: Results, project: Project) -> None:
    """Each print time has a row. Where that is the only row that it can be, its time is known in full."""
    printed = table.columns["time"].copy()
    off = table.rounding["time"] = np.maximum(table.rounding["time"], _TIME_ROUNDING)
    due = project.print_times[1:]
    for time in map(float, due):
        row = int(np.nan_to_num(np.abs(printed - time), nan=np.inf).argmin())
        rows = np.flatnonzero(printed == printed[row])
        if off[row] and len(times := _may_be(printed[row], off[row], due)) == rows.size:
            table.columns["time"][rows] = times
            off[rows] = 0
    if abs(printed[-1] - float(due[-1])) <= off[-1]:  # a run that closes its file has ended at tMax
        table.columns["time"][-1] = float(due[-1])
        off[-1] = 0
    if off.max() > 1e-3 * float(due[-1] - project.origin):
        table.notes.append(
            f"Between the print times, HYDRUS's times are known only to ±{off.max():.1g}, and that is "
            "allowed for. Use a shorter unit of time for a sharper test."
        )


def _profiles(file: Lines, project: Project) -> Results:
    """They follow the project's print times, so their order tells what four decimals do not."""
    printed = []
    values = []
    due = project.print_times
    time = float(project.origin)
    off = 0.0
    top = 0.0
    for line, words in _rows(file, 4):
        if stated := re.match(r"\s*Time:\s*(\S+)", line):
            time = _value(file, stated[1])
            off = max(float(_rounding([stated[1]])[0]), _TIME_ROUNDING)
            if times := [float(each) for each in due] if np.isnan(time) else _may_be(time, off, due):
                time = times[0]
                off = 0.0
                due = [each for each in due if float(each) > time]
        elif words:
            top = _value(file, words[1]) if words[0] == "1" else top
            printed.append((words[1], words[3]))
            values.append((time, off, top - _value(file, words[1]), _value(file, words[3])))
    times, time_rounding, depths, theta = np.array(values).T
    depth_rounding, theta_rounding = map(_rounding, zip(*printed, strict=True))
    return Outputs(
        {"time": times, "depth": depths, "theta": theta},
        {"time": time_rounding, "depth": depth_rounding, "theta": theta_rounding},
        _passed_over(file, "Node", [0, 1, 3]),
    )
