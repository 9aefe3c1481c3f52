"""Checks that need more than one table of a case."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import limits
from .formula import Formula
from .numbers import show
from .schema import BadKey
from .soils import Soil

if TYPE_CHECKING:
    from .case import Case

# Sampling finds mistakes early. The solver checks again at its own nodes and steps.
_SAMPLES = 1025


def check_consistency(case: Case) -> None:
    depth, end = case.column.depth, case.time.end
    _check_within("initial.breaks", case.initial.breaks, "column.depth", depth)
    _check_within("output.depths", case.output.depths, "column.depth", depth)
    _check_within("output.times", case.output.times, "time.end", end)
    _check_sizes(case)

    depths, times = np.linspace(0, float(depth), _SAMPLES), np.linspace(0, float(end), _SAMPLES)
    for name, table, z, t in (
        ("initial", case.initial, depths, 0.0),
        ("top", case.top, 0.0, times),
        ("bottom", case.bottom, float(depth), times),
    ):
        if table and table.theta:
            _check_values(f"{name}.theta", table.theta, z, t, case.soil)
        if table and table.head:
            _check_values(f"{name}.head", table.head, z, t)
    if case.source:
        _check_values("source.rate", case.source.rate, depths[::8], 0.0)


def _check_within(key: str, values: tuple[Fraction, ...], bound_key: str, bound: Fraction) -> None:
    for value in values:
        if not 0 <= value <= bound:
            raise BadKey(
                key, f"{show(value)} is out of range. Use values from 0 to {bound_key} = {show(bound)}."
            )


def _check_sizes(case: Case) -> None:
    if len(case.initial.breaks) > limits.BREAKS:
        raise BadKey("initial.breaks", f"too many. List at most {limits.BREAKS}.")
    if len(case.output.times) * (len(case.output.depths) or case.space.degree + 1) > limits.OUTPUT_VALUES:
        raise BadKey("output", f"more than {limits.OUTPUT_VALUES:,} values. Ask for fewer times or depths.")


def _check_values(key: str, formula: Formula, z: ArrayLike, t: ArrayLike, soil: Soil | None = None) -> None:
    """The formula is finite and, if it is the water content of a soil, in that soil's range."""
    values = formula(z, t)
    bad, mend = ~np.isfinite(values), "Make the formula finite there."
    if soil and not bad.any():
        bad = (values <= float(soil.theta_r)) | (values > float(soil.theta_s))
        mend = f"Keep it above theta_r = {show(soil.theta_r)} and at most theta_s = {show(soil.theta_s)}."
    if bad.any():
        value, depth, time = (each[bad][0] for each in np.broadcast_arrays(values, z, t))
        found = show(value) if np.isfinite(value) else "undefined"
        raise BadKey(key, f"the value is {found} at z = {depth:.6g}, t = {time:.6g}. {mend}")
