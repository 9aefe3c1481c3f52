"""Another program's results against our converged solution of the same case."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import solver
from ..model import Case, InputError
from ..model.errors import excerpt
from ..model.physics.kernels import Distributed
from ..model.tables.results import read_results
from ..model.tables.sheet.headings import read_heading, unit_in
from ..model.tables.sheet.measures import CONTENTS, DURATIONS, HEADS, is_unit, plain
from ..model.units import CENTIMETRES, SECONDS

Array = NDArray[np.floating]
Columns = Mapping[str, Sequence[float]]
TOTALS = ("top", "bottom", "source", "uptake", "evaporation", "runoff", "pond", "storage")
_QUANTITIES = (*TOTALS, "time", "depth", "theta", "head")
_AIM = 5e-4  # far under the errors of usual settings, at the cost of some seconds
_ROUNDED = 1e-4  # of the run or the column: how far a printed time or depth may pass its end
_DRAWN = 400  # times at which totals are compared


class Total(NamedTuple):
    times: Array
    theirs: Array
    converged: Array
    uncertainty: float

    @property
    def error(self) -> float:
        """At the last time."""
        return float(self.theirs[-1] - self.converged[-1])


class Profiles(NamedTuple):
    """θ, with one entry for each of their rows."""

    times: Array
    depths: Array
    theirs: Array
    converged: Array
    uncertainty: float

    @property
    def errors(self) -> Array:
        return np.abs(self.theirs - self.converged)


class Comparison(NamedTuple):
    case: Case
    totals: dict[str, Total]
    profiles: Profiles | None
    largest_flow: float

    def failures(self, tolerance: float) -> list[str]:
        """An error counts if it passes the tolerance by more than our uncertainty.

        So does too much of that.
        """
        found = {
            name: (abs(each.error), each.uncertainty, tolerance * self.largest_flow)
            for name, each in self.totals.items()
        }
        if self.profiles:
            found["θ"] = (float(self.profiles.errors.max()), self.profiles.uncertainty, tolerance)
        return [
            f"{name} is {error:.2g} off, and {allowed:.2g} is allowed"
            if error - doubt > allowed
            else f"our own {name} is too uncertain to tell"
            for name, (error, doubt, allowed) in found.items()
            if not (error - doubt <= allowed and doubt <= allowed)
        ]


def read_tables(path: Path, case: Case) -> list[Columns]:
    """In the case's units. A folder stands for its profiles.csv and water.csv."""
    if path.is_dir():
        present = [path / name for name in ("profiles.csv", "water.csv") if (path / name).exists()]
        return [table for each in present or [path / "water.csv"] for table in read_tables(each, case)]
    columns = {}
    for text, values in read_results(path, lambda text: _quantity(text) in _QUANTITIES).items():
        heading, name = read_heading(text), _quantity(text)
        if name in columns or None in values:
            cause = "stands twice" if name in columns else "has a missing value"
            raise InputError(f"{path}: the column {name} {cause}. Give it once, with a number in each row.")
        sizes, own = {"time": (DURATIONS, SECONDS[case.units.time]), "theta": (CONTENTS, 1)}.get(
            name, (HEADS, CENTIMETRES[case.units.length])
        )
        if (unit := plain(unit_in(heading))) and unit not in sizes:
            mend = "Convert the values to the case's."
            if name in TOTALS:
                mend = "A total is a length, summed from the start, and not a rate."
            raise InputError(f"{path}: the unit of {excerpt(text)} cannot be used. {mend}")
        columns[name] = np.array(values) * float(sizes[unit] / own if unit else 1)
    is_profile = "depth" in columns and {"theta", "head"} & {*columns}
    if "time" not in columns or not (is_profile or {*TOTALS} & {*columns}):
        raise InputError(
            f"{path}: it needs the columns time, depth and theta; or time and one of {', '.join(TOTALS)}."
        )
    if "depth" in columns and (beside := [name for name in TOTALS if name in columns]):
        raise InputError(
            f"{path}: {beside[0]} stands beside depths. Give the totals in a table of their own."
        )
    return [columns]


def _quantity(heading: str) -> str:
    """`top_cm` is a total, but `top_head` and `top_flux` are not."""
    word, _, rest = re.split(r"[ _]*[(\[]", heading.lower())[0].partition("_")
    return word if word in TOTALS and (not rest or is_unit(plain(rest))) else read_heading(heading).role or ""


def compare(
    case: Case,
    tables: Sequence[Columns],
    tolerance: float | None = None,
    progress: Callable[[float], None] | None = None,
) -> Comparison:
    profiles = [table for table in tables if "depth" in table]
    water = [table for table in tables if "depth" not in table]
    if len(profiles) > 1 or len(water) > 1:
        raise InputError("give one table of profiles and one of totals, at most.")
    end, output, water_times = float(case.time.end), {}, np.empty(0)
    rows = np.empty(0, np.intp)
    for table in water:
        water_times = _within(table["time"], end, "time", "time.end")
        rows = np.argsort(water_times, kind="stable")[
            np.unique(np.linspace(water_times.size - 1, 0, _DRAWN).astype(int))
        ]
        water_times = water_times[rows]
    times = depths = np.empty(0)
    for table in profiles:
        times = _within(table["time"], end, "time", "time.end")
        depths = _within(table["depth"], float(case.column.depth), "depth", "column.depth")
    if not (last := max(times.max(initial=0), water_times.max(initial=0))):
        raise InputError("the results hold only time 0. Give later ones.")
    # The estimate is that of θ at their profiles, and of the totals there and at their last time.
    output = {
        "times": np.unique([*times, *water_times[-1:]]).tolist(),
        "depths": np.unique(depths).tolist() or [case.column.depth],
    }
    ours = solver.solve(_converging(case, last, output, tolerance), snapshots=4 * _DRAWN, progress=progress)
    history, errors, in_theta = ours.history, ours.water_error_estimate, ours.error_estimate or 0.0

    def doubt(name: str) -> float:
        return (
            getattr(errors, name.replace("storage", "final"))
            if errors
            else in_theta * float(case.column.depth)
        )

    totals = {
        name: Total(
            water_times,
            np.array(table[name])[rows],
            np.interp(water_times, history.times, getattr(history, name)),
            doubt(name),
        )
        for table in water
        for name in TOTALS
        if name in table
    }
    compared = None
    for table in profiles:
        theta = (
            table["theta"]
            if "theta" in table
            else solver.soil_curves(case, depths).water_content(table["head"])
        )
        converged = ours.theta[ours.times.searchsorted(times), ours.depths.searchsorted(depths)]
        compared = Profiles(times, depths, np.array(theta), converged, in_theta)
    largest = max(np.abs(getattr(history, name)).max() for name in TOTALS[:-1])
    return Comparison(case, totals, compared, float(largest or history.storage[0]))


def _within(values: Sequence[float], end: float, name: str, key: str) -> Array:
    array = np.array(values, dtype=float)
    if (outside := array[np.abs(array / end - 0.5) > 0.5 + _ROUNDED]).size:
        raise InputError(
            f"the results have the {name} {outside[0]:g}, outside the case's 0 to {key} = {end:g}. "
            "Check that they are of this case, and in its units."
        )
    return array.clip(0, end)


def _converging(case: Case, end: float, output: dict[str, object], tolerance: float | None) -> Case:
    aim = min(_AIM, (tolerance or 1) / 4)
    space = {"method": "cells", "tolerance": aim}
    if isinstance(case.kernel, Distributed):  # which cells cannot pin
        space = {"method": "elements", "tolerance": aim / 1000}
    time = {"end": end, "method": "adaptive", "start": case.time.start}
    return case.with_settings({"space": space, "time": time, "output": output})
