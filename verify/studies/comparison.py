"""Another program's results against our converged solution of the same case."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import solver
from ...model import Case, InputError, limits
from ...model.hydrus.outputs import Outputs
from ...model.physics.kernels import Distributed
from ...model.printed.results import TOTALS, Results

Array = NDArray[np.floating]
Progress = Callable[[float], None] | None
_TOLERANCE = 5e-4  # far under the errors of usual settings, at the cost of some seconds
_ROUNDED = 1e-4  # of the run or the column: how far summed steps or single precision may miss its end
_MOST_OUTPUTS = 400  # times of totals at which our steps end. Other rows lie between these and our snapshots
# Of the run, the column, or the range of a value. Past this, a short number such as 2 or 0.3 is no excuse.
_MOST_ROUNDING = 0.02


class Total(NamedTuple):
    times: Array
    theirs: Array
    converged: Array
    uncertainty: float
    unexplained: Array  # the size of each error, less what the printed digits explain

    @property
    def errors(self) -> Array:
        return self.theirs - self.converged

    @property
    def worst(self) -> int:
        return int(self.unexplained.argmax() if self.unexplained.any() else np.abs(self.errors).argmax())


class Profiles(NamedTuple):
    """θ, with one entry for each of their rows."""

    times: Array
    depths: Array
    theirs: Array
    converged: Array
    uncertainty: float
    unexplained: Array

    @property
    def errors(self) -> Array:
        return np.abs(self.theirs - self.converged)


class Comparison(NamedTuple):
    case: Case
    totals: dict[str, Total]
    profiles: Profiles | None
    largest_flow: float
    omissions: list[str]  # the signs of a run that died
    notes: list[str]  # what was passed over, and what the printed digits hide

    def failures(self, tolerance: float) -> list[str]:
        """An error at any time counts if it passes the tolerance by more than our uncertainty.

        So does too much of that uncertainty, and a run that did not reach its end.
        """
        gated: dict[str, tuple[Total | Profiles, float]] = {
            name: (total, tolerance * self.largest_flow) for name, total in self.totals.items()
        }
        if self.profiles:
            gated["θ"] = (self.profiles, tolerance)
        failures = list(self.omissions)
        for name, (found, allowed) in gated.items():
            row = int(found.unexplained.argmax())
            if not found.unexplained[row] - found.uncertainty <= allowed:
                failures.append(
                    f"{name} is {abs(found.errors[row]):.2g} off at time {found.times[row]:g}, and "
                    f"{allowed:.2g} is allowed"
                )
            elif not found.uncertainty <= allowed:
                failures.append(f"our own {name} is too uncertain to tell")
        return failures


class _Axis(NamedTuple):
    """Their times or depths, each with the least and the most that it may have been before printing."""

    low: Array
    printed: Array
    high: Array


def compare(
    case: Case, tables: Sequence[Results], tolerance: float | None = None, progress: Progress = None
) -> Comparison:
    notes = [note for table in tables for note in table.notes]
    tables = [rest for table in tables if (rest := _comparable(table, notes))]
    if not tables:
        raise InputError("every value is missing (****), so nothing can be compared. Run the program again.")
    profiles = [table for table in tables if "depth" in table.columns]
    water = [table for table in tables if "depth" not in table.columns]
    if len(profiles) > 1 or len(water) > 1:
        raise InputError("give one table of profiles and one of totals, at most.")
    if not max(_times(case, table).printed.max() for table in tables):
        raise InputError("the results hold only time 0. Give later ones.")
    omissions = _omissions(case, water, profiles)
    profiles = [_rows_with(table, list(table.columns)) for table in profiles]
    depths = [_depths(case, table) for table in profiles]
    totals, largest_flow = _totals(case, water[0], tolerance, progress, notes) if water else ({}, 0.0)
    in_theta = _profiles(case, profiles[0], depths[0], tolerance, progress, notes) if profiles else None
    return Comparison(case, totals, in_theta, largest_flow, omissions, notes)


def _comparable(table: Results, notes: list[str]) -> Results | None:
    """Without rows that have no time or depth, and columns that have no value. None if nothing is left."""
    axes = [name for name in ("time", "depth") if name in table.columns]
    for name, values in table.columns.items():
        if (missing := np.isnan(values)).any():
            note = (
                f"Passed over {missing.sum()} of {missing.size} values of {name}, which are missing (****)."
            )
            if name in TOTALS and missing[-1] and not missing.all():
                note += f" Its figures are those of time {table.columns['time'][~missing][-1]:g}."
            notes.append(note)
    table = _rows_with(table, axes)
    columns = {name: values for name, values in table.columns.items() if not np.isnan(values).all()}
    return table._replace(columns=columns) if len(columns) > len(axes) else None


def _rows_with(table: Results, names: list[str]) -> Results:
    rows = ~np.isnan([table.columns[name] for name in names]).any(axis=0)
    return table._replace(
        columns={name: values[rows] for name, values in table.columns.items()},
        rounding={name: values[rows] for name, values in table.rounding.items()},
    )


def _omissions(case: Case, water: list[Results], profiles: list[Results]) -> list[str]:
    end = float(case.time.end)
    # Where totals show how far the run came, profiles are due only at the times that the case lists.
    due = float(max(case.output.times, default=0) or end) if water else end
    omissions = []
    for kind, tables, last in (("totals", water, end), ("profiles", profiles, due)):
        for times in (_times(case, table) for table in tables):
            if times.high.max() < last - _ROUNDED * end:
                omissions.append(
                    f"the {kind} stop at time {times.printed.max():g}, before the end at {last:g}, so the "
                    "run died or its output is cut off (if it was meant to end there, use --set time.end=…)"
                )
    for table in profiles:
        times, depths = table.columns["time"], table.columns["depth"]
        final = depths[times == times.max()]
        before = depths[times == times[times < times.max()].max(initial=-np.inf)]
        if final.size < before.size and np.ptp(final) < np.ptp(before) and np.isin(final, before).all():
            omissions.append(
                f"the last profile has {final.size} of the {before.size} depths of the one before, so it is "
                "cut off"
            )
    return omissions


def _totals(
    case: Case, table: Results, tolerance: float | None, progress: Progress, notes: list[str]
) -> tuple[dict[str, Total], float]:
    """Each total at each of their times, and the largest flow."""
    by_time = np.argsort(table.columns["time"], kind="stable")
    low, times, high = (each[by_time] for each in _times(case, table))
    outputs = np.unique(times[np.linspace(times.size - 1, 0, _MOST_OUTPUTS).round().astype(int)])
    output = {"times": outputs.tolist(), "depths": [case.column.depth]}
    converging = _converging(case, high.max(), output, tolerance)
    ours = solver.solve(converging, snapshots=limits.SNAPSHOTS // 4, progress=progress)
    history = ours.history
    largest_flow = float(
        max(np.abs(getattr(history, name)).max() for name in TOTALS[:-1]) or history.storage[0]
    )
    totals = {}
    for name in (name for name in TOTALS if name in table.columns):
        series = getattr(history, name)
        candidates = np.array([np.interp(each, history.times, series) for each in (times, low, high)])
        theirs = table.columns[name][by_time]
        scale = max(largest_flow, np.abs(series).max())
        allowed = (tolerance or np.inf) * largest_flow
        rounding = _allowance(name, table.rounding[name][by_time], scale, allowed, notes)
        allowance = rounding + _interpolation_error(times, history.times, series)
        if ours.water_error_estimate:
            uncertainty = getattr(ours.water_error_estimate, name.replace("storage", "final"))
        else:
            uncertainty = (ours.error_estimate or 0.0) * float(case.column.depth)
        unexplained = _gap(theirs - allowance, theirs + allowance, candidates)
        given = ~np.isnan(theirs)
        totals[name] = Total(
            times[given], theirs[given], candidates[0][given], uncertainty, unexplained[given]
        )
    return totals, largest_flow


def _interpolation_error(times: Array, known: Array, series: Array) -> Array:
    """Of a straight line between our own times: at most the change of slope times the way to the nearer."""
    if known.size < 3:
        return np.zeros(times.size)
    bends = np.pad(np.abs(np.diff(np.diff(series) / np.diff(known))), 1, mode="edge")
    after = known.searchsorted(times).clip(1, known.size - 1)
    way = np.minimum(times - known[after - 1], known[after] - times).clip(min=0)
    return np.maximum(bends[after - 1], bends[after]) * way


def _profiles(
    case: Case, table: Results, depths: _Axis, tolerance: float | None, progress: Progress, notes: list[str]
) -> Profiles:
    times = _times(case, table)
    if np.unique(times).size * np.unique(depths).size > limits.OUTPUT_VALUES:
        times = _Axis(times.printed, times.printed, times.printed)
        depths = _Axis(depths.printed, depths.printed, depths.printed)
        notes.append("The profiles are so many that their times and depths are taken as exact.")
    output = {"times": np.unique(times).tolist(), "depths": np.unique(depths).tolist()}
    ours = solver.solve(_converging(case, times.high.max(), output, tolerance), progress=progress)

    def at(time: Array, depth: Array) -> Array:
        return ours.theta[ours.times.searchsorted(time), ours.depths.searchsorted(depth)]

    if "theta" in table.columns:
        theirs = table.columns["theta"]
        rounding = table.rounding["theta"]
    else:
        water_content = solver.soil_curves(case, depths.printed).water_content
        theirs = water_content(table.columns["head"])
        moved = [water_content(table.columns["head"] + sign * table.rounding["head"]) for sign in (-1, 1)]
        rounding = np.abs(np.array(moved) - theirs).max(axis=0)
    rounding = _allowance("θ", rounding, float(ours.theta.max()), tolerance or np.inf, notes)
    candidates = np.array([at(time, depth) for time, depth in product(times, depths)])
    unexplained = _gap(theirs - rounding, theirs + rounding, candidates)
    converged = at(times.printed, depths.printed)
    return Profiles(times.printed, depths.printed, theirs, converged, ours.error_estimate or 0.0, unexplained)


def _gap(low: Array, high: Array, candidates: Array) -> Array:
    """How far each of their intervals lies from the range of our candidates."""
    return np.maximum(np.maximum(low - candidates.max(axis=0), candidates.min(axis=0) - high), 0)


def _allowance(name: str, rounding: Array, scale: float, allowed: float, notes: list[str]) -> Array:
    """What is forgiven of a value for its printed digits."""
    most = _MOST_ROUNDING * scale
    if rounding.max() > allowed:
        notes.append(
            f"{name} is printed only to ±{rounding.max():.1g}, which is coarser than the tolerance. Up to "
            f"{min(rounding.max(), most):.1g} is allowed for that. Print more digits for a sharper test."
        )
    return np.minimum(rounding, most)


def _times(case: Case, table: Results) -> _Axis:
    return _axis(table, "time", float(case.time.end), "time.end", case.output_floats)


def _depths(case: Case, table: Results) -> _Axis:
    asked = np.array(case.output.depths, dtype=float)
    return _axis(table, "depth", float(case.column.depth), "column.depth", asked)


def _axis(table: Results, name: str, end: float, key: str, asked: Array) -> _Axis:
    printed = table.columns[name]
    rounding = table.rounding[name]
    if not (name == "time" and isinstance(table, Outputs)):
        rounding = _likely_rounding(printed, rounding, end, asked)
    rounding = np.where(rounding < 1e-7 * end, 0, rounding)
    if (outside := printed[np.abs(printed - end / 2) > end * (0.5 + _ROUNDED) + rounding]).size:
        raise InputError(
            f"the results have the {name} {outside[0]:g}, outside the case's 0 to {key} = {end:g}. "
            "Check that they are of this case, and in its units."
        )
    return _Axis(*((printed + sign * rounding).clip(0, end) for sign in (-1, 0, 1)))


def _likely_rounding(printed: Array, by_digits: Array, end: float, asked: Array) -> Array:
    """Times or depths that the case asks for, or that are evenly spaced as printed, were not rounded."""
    rounding = np.where(by_digits > _MOST_ROUNDING * end, 0, by_digits)
    distinct = np.unique(printed)
    is_even = distinct.size > 2 and np.ptp(np.diff(distinct)) < 1e-9 * end
    is_end_rounded = 1e-9 * end < abs(distinct[-1] - end) <= rounding[printed.argmax()]
    if (is_even and not is_end_rounded) or np.isin(distinct, [0, *asked]).all():
        return np.zeros(printed.size)
    return np.where(printed == 0, 0, rounding)


def _converging(case: Case, end: float, output: dict[str, object], tolerance: float | None) -> Case:
    own_tolerance = min(_TOLERANCE, (tolerance or 1) / 4)
    space = {"method": "cells", "tolerance": own_tolerance}
    if isinstance(case.kernel, Distributed):  # which cells cannot pin
        space = {"method": "elements", "tolerance": own_tolerance / 1000}
    time = {"end": float(end) or case.time.end, "method": "adaptive", "start": case.time.start}
    return case.with_settings({"space": space, "time": time, "output": output})
