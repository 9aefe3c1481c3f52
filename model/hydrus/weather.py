"""ATMOSPH.IN: rates and heads, each of which holds up to its row's time."""

from fractions import Fraction
from math import expm1
from pathlib import Path
from typing import NamedTuple

from ..numbers import exact
from .lines import Lines

_COLUMNS = ("tAtm", "Prec", "rSoil", "rRoot", "hCritA", "rB", "hB", "hT")
_FEATURES = {
    "DailyVar": "a daily cycle of evaporation",
    "SinusVar": "a sinusoidal course of rain",
    "lBCCycles": "repeated cycles of boundary data",
    "lInterc": "interception",
}


class Weather(NamedTuple):
    columns: dict[str, list[Fraction]]
    storage: Fraction  # hCritS


def read_weather(folder: Path, start: Fraction, end: Fraction, unused: int) -> Weather:
    """The rows that reach into the run. Each ends in `unused` temperatures and concentrations."""
    file, extinction = Lines(folder, "ATMOSPH.IN"), None
    file.line()
    file.numbers("MaxAL")
    if file.version >= 4:
        flags = file.flags("DailyVar SinusVar lLAI lBCCycles lInterc", 3)
        file.refuse(flags, _FEATURES)
        if flags["lLAI"]:
            extinction = max(float(file.numbers("rExtinct")[0]), 0.1)
    (storage,), rows, reached = file.numbers("hCritS"), [], None
    file.line()
    while reached is None or reached < end:
        if not file.at_end and not file.lines[file.number].strip():
            file.line()
            continue
        if not file.at_end and file.lines[file.number].lstrip().lower().startswith("end"):
            break
        row = file.row("the next row", len(_COLUMNS), len(_COLUMNS) + unused)
        if reached is not None and row[0] <= reached:
            raise file.fault("tAtm is not after that of the row before. Mend the line.")
        if extinction:  # then rSoil is the whole demand, and rRoot the leaf area
            through_leaves = exact(float(f"{-abs(row[2]) * expm1(-extinction * abs(row[3])):.12g}"))
            row[2:4] = max(abs(row[2]) - through_leaves, Fraction(0)), through_leaves
        if (reached := row[0]) > start:
            rows.append(row)
    if not rows:
        raise file.fault("no row reaches past tInit. Add the rows.")
    return Weather(dict(zip(_COLUMNS, map(list, zip(*rows, strict=True)), strict=True)), storage)
