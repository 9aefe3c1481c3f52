"""A run in a few lines."""

from __future__ import annotations

from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ...model import Case
from ...model.errors import excerpt
from ...model.sections import Stretch
from ...model.tables.record.quantities import FLOWS
from ...model.units import SECONDS

if TYPE_CHECKING:
    from ...solver import Solution

_FLOWS = ("top", "bottom", "left", "right", "cracks", "source", "uptake")
_SAMPLES = 20_001  # of a demand that is a formula; it is only shown, to four digits


def unit_of_water(case: Case) -> str:
    return case.units.length + "²" * bool(case.column.width)


def describe_run(case: Case, solution: Solution) -> str:
    water, length = solution.water, unit_of_water(case)
    estimate = f", error estimate {solution.error_estimate:.1e}" if solution.error_estimate else ""

    def amount(name: str, sign: str = "") -> str:
        errors = solution.water_error_estimate
        return f"{getattr(water, name):{sign}.4g}" + (f" ± {getattr(errors, name):.1g}" if errors else "")

    flowed = "".join(f"{name} {amount(name, '+')}, " for name in _FLOWS if getattr(water, name))
    lines = [
        f"{case.title or 'Run'}: {solution.status} at t = {solution.times[-1]:.6g} {case.units.time}, "
        f"{solution.unknowns} unknowns, {solution.steps} steps{estimate}",
        f"Water ({length}): {water.initial:.6g} to {water.final:.6g}; {flowed}imbalance "
        f"{water.imbalance:+.2g}",
    ]
    if water.runoff:
        given = f", of {supply_at_top(water):.4g} given at the top" if has_one_surface(case) else ""
        lines.append(f"Runoff ({length}): {amount('runoff')}{given}")
    if water.pond:
        lines.append(f"Pond ({length}): {amount('pond')}")
    for name, demand in demands(case, solution.times[-1:]).items():
        actual = amount(name).lstrip("-")
        lines.append(f"{name.capitalize()} ({length}): {actual}, of a demand of {demand[-1]:.4g}")
    return "\n".join([*lines, *describe_tables(case)])


def has_one_surface(case: Case) -> bool:
    """Whether all evaporation and all ponds belong to the top."""
    others = (each for name, each in case.conditions.items() if not name.startswith("top"))
    return not any(getattr(each, "evaporation", None) or getattr(each, "storage", None) for each in others)


def supply_at_top(flows: Any) -> Any:
    return flows.top + flows.runoff + flows.evaporation + flows.pond


def demands(case: Case, times: NDArray[np.floating]) -> dict[str, NDArray[np.floating]]:
    """The potential evaporation and uptake up to each time. That of a side or a crack is not summed."""
    tops = [each for each in case.stretches if getattr(each.condition, "evaporation", None)]
    if not (tops or case.roots):
        return {}
    changes = (record.changes for record in case.records.values())
    edges = np.unique(np.concatenate([np.linspace(0, times[-1], _SAMPLES), *changes]))
    middles, spans, rates = (edges[1:] + edges[:-1]) / 2, np.diff(edges), {}
    if tops and has_one_surface(case):
        rates["evaporation"] = sum(_along(each, middles) for each in tops)
    if case.roots:
        rates["uptake"] = case.roots.transpiration(0.0, middles) * float(case.column.width or 1)
    return {
        name: np.interp(times, edges, np.append(0, (rate * spans).cumsum())) for name, rate in rates.items()
    }


def _along(top: Stretch, times: NDArray[np.floating]) -> NDArray[np.floating]:
    rate, length = getattr(top.condition, "evaporation"), float(top.stop - top.start)  # noqa: B009
    parts = np.linspace(0, 1, 201 if rate.uses("x") else 3)[1::2, None]
    return rate(0.0, times, float(top.start) + length * parts).mean(axis=0) * (length or 1)


def describe_tables(case: Case) -> list[str]:
    """A line for each, so that a wrong column or unit is seen."""
    length, unit, end, lines = case.units.length, case.units.time, float(case.time.end), []

    def line(key: str, name: str, heading: str, given_unit: str, found: str) -> str:
        in_unit = excerpt(given_unit) if given_unit else "the case's units"
        return f"{key}: read {excerpt(heading)} of {excerpt(Path(name).name)} in {in_unit}, {found}"

    if profile := case.initial.file:
        found = (
            f"from {float(profile.depths[0]):g} to {float(profile.depths[-1]):g} {length}: "
            f"{profile.quantity} between {float(min(profile.values)):.4g} and "
            f"{float(max(profile.values)):.4g}"
        )
        lines.append(line("initial.file", profile.saved.name, profile.heading, profile.unit, found))
    for key, record in case.records.items():
        period, total = f"0 to {end:g} {unit}", record.total(end)
        if first := record.read.date:
            last = first + timedelta(seconds=round(case.time.end * SECONDS[unit]))
            period = f"{first:%Y-%m-%d %H:%M} to {last:%Y-%m-%d %H:%M}"
        amount = f"total {total:.6g} {length}" if record.quantity in FLOWS else f"mean {total / end:.6g}"
        found = f"from {period}: {amount}"
        lines.append(line(key, record.saved.name, record.read.heading, record.read.unit, found))
    return lines
