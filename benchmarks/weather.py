"""A made-up record of daily rain, and a column under it."""

from pathlib import Path

import numpy as np

_YEAR = 365
_CASE = """
units.time = "d"
column.depth = 150
layers = [{{ bottom = 30, name = "loam" }}, {{ bottom = 150, name = "clay-loam", air_entry = -2 }}]
kernel.horizon = 2
initial.head = -100
top = {{ file = "{record}", max_head = 0 }}
bottom.drainage = "free"
space = {{ method = "cells", count = 150 }}
time = {{ method = "adaptive", end = {days} }}
output.every = 1
"""


def daily_rain(years: int) -> np.ndarray:
    """In cm a day. A longer record begins with the shorter one."""
    random = np.random.default_rng(1990)
    return np.concatenate([_year(random) for _ in range(years)])


def _year(random: np.random.Generator) -> np.ndarray:
    """Showers on two days in five, a drought of 60 days, and two storms."""
    rain = (random.random(_YEAR) < 0.4) * random.gamma(0.75, 0.8, _YEAR)
    rain[random.integers(_YEAR, size=2)] = random.uniform(8, 16, 2)
    rain[(drought := random.integers(_YEAR - 60)) : drought + 60] = 0
    return rain.round(2)


def write_case(folder: Path, rain: np.ndarray) -> Path:
    """The case file, with its record beside it."""
    case, record = folder / f"{rain.size}-days.toml", f"{rain.size}-days.csv"
    rows = np.column_stack([np.arange(rain.size), rain])
    np.savetxt(folder / record, rows, ("%d", "%.2f"), ",", header="time,flux", comments="")
    case.write_text(_CASE.format(record=record, days=rain.size), encoding="utf-8")
    return case
