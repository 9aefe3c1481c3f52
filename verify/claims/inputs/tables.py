"""Records and profiles in files, against the water that their rows describe."""

from collections.abc import Callable, Iterable, Mapping
from datetime import datetime, timedelta
from functools import partial
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from .... import solver
from ....model import Case
from ...claim import Claim, Part, Row
from ...references.from_oracle import Array
from ..answers import LENGTHS, TIMES, UNIT_SYSTEMS, Answers, compared, judged
from .impermeable_soil import METHODS, ImpermeableSoil, time_table

# The claim works in cm and hours. Each file and each case has units of its own.
_SOIL = ImpermeableSoil()
_DEPTH = 40
_CELLS = 8
_OUTPUT_HOURS = (0, 1, 7, 12, 17, 22)  # between rows and on one; the last is past the last row
_EVEN, _UNEVEN = (0, 6, 12, 18), (0, 4.5, 9.75, 18)
_FLUXES = {"top": (0.011, 0.0, 0.023, 0.007), "bottom": (-0.004, 0.009, 0.009, -0.013)}
_PROFILE_DEPTHS, _THETAS, _HEADS = (4, 13, 21, 34), (0.26, 0.17, 0.22, 0.19), (-35, -70, -45, -60)
_BOUND = 1e-12  # some hundred ε from the steps, and Newton's method on cells may leave 1e-14 in θ

_START = datetime(2020, 2, 28, 15)  # the rows pass midnight, into a leap day
_TRACE = -1  # a station's code for no rain to speak of
_PASCAL = 1 / 98.0665  # in cm of water


def _dated(form: str) -> Callable[[float], str]:
    return lambda hours: (_START + timedelta(hours=hours)).strftime(form)


class _TimeColumn(NamedTuple):
    heading: str
    hours: tuple[float, ...]
    cell: Callable[[float], object]
    keys: Mapping[str, object] | None = None


class _Unit(NamedTuple):
    heading: str
    size: float  # in cm and hours


_TIME_COLUMNS = (
    _TimeColumn("time (s)", _UNEVEN, lambda hours: 3600 * hours),
    _TimeColumn("date", _EVEN, _dated("%Y-%m-%d %H:%M")),
    _TimeColumn("time (min)", _UNEVEN, lambda hours: 60 * hours),
    _TimeColumn("date (mm/dd/yyyy)", _UNEVEN, _dated("%m/%d/%Y %I:%M %p")),
    _TimeColumn("time (h)", _EVEN, lambda hours: hours),
    _TimeColumn("timestamp", _EVEN, lambda hours: 1_600_000_000 + 3600 * hours),
    _TimeColumn("time (d)", _UNEVEN, lambda hours: hours / 24),
    _TimeColumn("date", _EVEN, lambda hours: 44375 + hours / 24),
    _TimeColumn("date,time", _UNEVEN, _dated("%d.%m.%Y,%H:%M:%S")),
    _TimeColumn("hour,day,year", _EVEN, _dated("%H,%j,%Y")),
    _TimeColumn("date", _UNEVEN, _dated("%y%j%H%M"), {"format": "%y%j%H%M"}),
    _TimeColumn("a,b", _UNEVEN, _dated("%Hh%M,%j/%Y"), {"time": ["b", "a"], "format": "%j/%Y %Hh%M"}),
)
_LENGTHS = {"mm": 0.1, "cm": 1, "dm": 10, "m": 100, "in": 2.54, "ft": 30.48}
_PRESSURES = {"Pa": 1, "hPa": 100, "kPa": 1e3, "MPa": 1e6, "mbar": 100, "cbar": 1e3, "bar": 1e5}
_RATES = {"mm/d": 0.1 / 24, "cm h-1": 1, "m/s": 360_000, "in/min": 152.4, "mm/10min": 0.6}
_AMOUNTS = {"mm": 0.1, "cm": 1, "m": 100, "in": 2.54, "l/m2": 0.1}
_FLUX_UNITS = (*_RATES, *_AMOUNTS, None)  # None is the case's own rate
_DEPTH_UNITS = (
    *(_Unit(f"depth ({name})", size) for name, size in _LENGTHS.items()),
    _Unit("elevation (m)", -100),
    _Unit("z (cm)", -1),
)
_THETA_UNITS = (_Unit("theta", 1), _Unit("VWC (%)", 0.01))
_HEAD_UNITS = (
    _Unit("head (m)", 100),
    _Unit("suction (cm)", -1),
    *(_Unit(f"head ({name})", size * _PASCAL) for name, size in _PRESSURES.items()),
    _Unit("tension (kPa)", -1e3 * _PASCAL),
)
_STATE_UNITS = (*_THETA_UNITS, *_HEAD_UNITS)


def _write(path: Path, headings: tuple[str, str], *columns: Iterable[object]) -> dict[str, Any]:
    lines = (f"{first},{second}\n" for first, second in (headings, *zip(*columns, strict=True)))
    path.write_text("".join(lines), encoding="utf-8")
    return {"path": str(path)}


def _write_workbook(path: Path, headings: tuple[str, str], *columns: Iterable[float]) -> dict[str, Any]:
    """On a second sheet, after one with the same depths and the values in reverse."""
    from openpyxl import Workbook  # slow to import

    book = Workbook()
    depths, values = map(list, columns)
    for sheet, readings in ((book.worksheets[0], values[::-1]), (book.create_sheet("site"), values)):
        for row in (headings, *zip(depths, readings, strict=True)):
            sheet.append(row)
    book.save(path)
    return {"path": str(path), "sheet": "site"}


def _record(folder: Path, end: str, variant: int, own_rate: float) -> tuple[dict[str, Any], Array]:
    """An end's table, and the water that has come through it at each output time."""
    times, unit = _TIME_COLUMNS[variant % len(_TIME_COLUMNS)], _FLUX_UNITS[variant % len(_FLUX_UNITS)]
    edges = np.array([*times.hours, 2 * times.hours[-1] - times.hours[-2]])
    fluxes = np.array(_FLUXES[end])
    amounts = fluxes * np.diff(edges)
    values = amounts / _AMOUNTS[unit] if unit in _AMOUNTS else fluxes / (_RATES[unit] if unit else own_rate)
    heading = f"{'rain' if end == 'top' else 'flux'} ({unit})" if unit else "flux"
    keys = dict(times.keys or {})
    if variant % 2:
        values = np.where(values == 0, _TRACE, values)
        keys["zero"] = _TRACE
    table = _write(folder / f"{end}.csv", (times.heading, heading), map(times.cell, times.hours), values)
    return {"file": table | keys}, np.interp(_OUTPUT_HOURS, edges, [0, *np.cumsum(amounts)])


def _profile(folder: Path, variant: int) -> tuple[dict[str, Any], Callable[[Array], Array]]:
    """The initial table, and its θ(z)."""
    place, state = _DEPTH_UNITS[variant % len(_DEPTH_UNITS)], _STATE_UNITS[variant % len(_STATE_UNITS)]
    values = _THETAS if state in _THETA_UNITS else _HEADS
    columns = np.divide(_PROFILE_DEPTHS, place.size), np.divide(values, state.size)
    write, name = (_write_workbook, "profile.xlsx") if variant == 1 else (_write, "profile.csv")
    table = write(folder / name, (place.heading, state.heading), *columns)

    def theta(z: Array) -> Array:
        line = np.interp(z, _PROFILE_DEPTHS, values)
        return line if state in _THETA_UNITS else _SOIL.water_content(line)

    return {"file": table}, theta


def _cell_means(theta_at: Callable[[Array], Array]) -> Array:
    """By Gauss's rule on each centimetre, since the rows and the faces lie on whole ones."""
    points, weights = np.polynomial.legendre.leggauss(8)
    means = theta_at(np.arange(_DEPTH)[:, None] + (1 + points) / 2) @ weights / 2
    return means.reshape(_CELLS, -1).mean(axis=1)


def _flux_share(space: str, distance: Array) -> Array:
    """How an end's flux is spread: into the end cell, or as a parabola by a kernel as wide as the column."""
    if space == "cells":
        return (distance < _DEPTH / _CELLS) * _CELLS / _DEPTH
    return 1.5 * (_DEPTH**2 - distance**2) / _DEPTH**3


def _filled(variant: int, space: str, stepper: str) -> Answers:
    length, time = UNIT_SYSTEMS[variant]
    cm, hour = 1 / LENGTHS[length], TIMES["h"] / TIMES[time]
    grids = {"cells": {"count": _CELLS}, "chebyshev": {"degree": 12}}
    with TemporaryDirectory() as name:
        folder = Path(name)
        own_rate = float(hour / cm)
        initial, theta_at = _profile(folder, variant)
        top, from_top = _record(folder, "top", variant, own_rate)
        bottom, from_bottom = _record(folder, "bottom", variant + 5, own_rate)
        case = Case(
            units={"length": length, "time": time},
            column={"depth": _DEPTH * cm},
            soil=_SOIL.table(LENGTHS[length]),
            kernel={"horizon": 0} if space == "cells" else {"horizon": _DEPTH * cm, "power": 0},
            initial=initial,
            top=top,
            bottom=bottom,
            space={"method": space, **grids.get(space, {})},
            time=time_table(stepper, _OUTPUT_HOURS[-1] * hour, 4 * hour),
            output={"times": [each * hour for each in _OUTPUT_HOURS]},
        )
        run = solver.solve(case)
    z = run.depths / float(cm)
    history = run.history
    theta = (
        (_cell_means(theta_at) if space == "cells" else theta_at(z))
        + np.outer(from_top, _flux_share(space, z))
        + np.outer(from_bottom, _flux_share(space, _DEPTH - z))
    )
    return {
        "θ": (run.theta, theta),
        "head": (run.head / float(cm), _SOIL.head(theta)),
        "top": (history.top / float(cm), from_top),
        "bottom": (history.bottom / float(cm), from_bottom),
    }


def measure(level: tuple[int, tuple[str, str]]) -> list[Row]:
    variant, methods = level
    name = f"files {variant + 1}, in {' and '.join(UNIT_SYSTEMS[variant])}, {', '.join(methods)}"
    return [compared(name, _filled, variant, *methods)]


# Variant n takes the nth entry of each list above, going round, so twelve variants reach every entry.
_VARIANTS = range(len(UNIT_SYSTEMS))
_METHODS = [each for each in METHODS if each[0] != "printed"]  # which takes no flux

TABLES = Claim(
    id="tables",
    part=Part.SOLVER,
    statement="A run takes its initial profile, and time series of its boundary fluxes, from files.",
    criterion=(
        "In an impermeable soil, θ, the head and the flows through both ends are those worked out "
        f"from the rows, to {_BOUND:g} of their size, on rows and between them."
    ),
    levels=tuple((variant, _METHODS[variant % len(_METHODS)]) for variant in _VARIANTS),
    full_levels=tuple(product(_VARIANTS, _METHODS)),
    revision=2,
    measure=measure,
    judge=partial(
        judged,
        bound=_BOUND,
        quantities="θ, h and the boundary flows",
        reference="those worked out from the files' rows",
    ),
)
