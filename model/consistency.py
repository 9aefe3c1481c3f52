"""Checks that need more than one table of a case."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import limits
from .formula import Formula
from .numbers import show
from .physics.kernels import Centred
from .physics.soils import Soil
from .schema import BadKey, Table
from .tables.coverage import check_dates_agree, check_profile, check_record
from .tables.record.records import Series

if TYPE_CHECKING:
    from .case import Case

# Sampling finds mistakes early. The solver checks again at its own nodes and steps.
_SAMPLES = 1025
_NEVER_NEGATIVE = (".evaporation", ".transpiration", ".density")
TOO_MUCH_OUTPUT = (
    f"more than {limits.OUTPUT_VALUES:,} values. Ask for fewer times, or list a few output.depths."
)


def check_consistency(case: Case) -> None:
    depth, end = case.column.depth, case.time.end
    _check_within("initial.breaks", case.initial.breaks, "column.depth", depth)
    _check_within("output.depths", case.output.depths, "column.depth", depth)
    _check_within("output.times", case.output.times, "time.end", end)
    _check_sizes(case)
    _check_layers(case)
    _check_kernel(case)
    _check_files(case)

    depths, times = np.linspace(0, float(depth), _SAMPLES), np.linspace(0, float(end), _SAMPLES)
    strata = case.strata
    for top, layer in zip((0, *case.interfaces), strata, strict=True):
        inside = (
            depths if len(strata) == 1 else depths[(depths > float(top)) & (depths < float(layer.bottom))]
        )
        if not case.initial.file:
            _check_table("initial", case.initial, inside, 0.0, layer.soil)
    _check_table("top", case.top, 0.0, times, strata[0].soil)
    _check_table("bottom", case.bottom, float(depth), times, strata[-1].soil)
    _check_table("source", case.source, depths[::8], 0.0, case.soil)
    if case.roots:
        _check_values("roots.transpiration", case.roots.transpiration, 0.0, times)
        _check_values("roots.density", case.roots.density, depths, 0.0)
        if case.roots.transpiration.uses("z"):
            raise BadKey("roots.transpiration", "it is the whole plant's. Put z in roots.density.")


def _check_files(case: Case) -> None:
    if case.initial.file:
        check_profile(case.initial.file, case.strata)
        bends = sum(0 < z < case.column.depth for z in case.initial.file.depths)
        if case.space.method == "elements" and bends > limits.BREAKS:
            raise BadKey(
                "initial.file",
                f"{case.initial.file.saved.name}: elements put an edge on every row, and {bends:,} are past "
                f'their limit of {limits.BREAKS}. Thin the rows out, or use space.method = "cells".',
            )
    for key, record in case.records.items():
        check_record(key, record, case.time.end)
    check_dates_agree(case.records)


def _check_table(name: str, table: Table | None, z: ArrayLike, t: ArrayLike, soil: Soil) -> None:
    for key, value in table or ():
        if isinstance(value, Formula | Series):
            _check_values(f"{name}.{key}", value, z, t, soil if key == "theta" else None)
    lowest, highest = getattr(table, "min_head", None), getattr(table, "highest_head", None)
    if lowest and highest is not None and lowest(z, t).max() >= highest:
        raise BadKey(f"{name}.min_head", "it is not below max_head. Give the driest head, such as -15000 cm.")


def _check_layers(case: Case) -> None:
    if len(case.layers) > limits.LAYERS:
        raise BadKey("layers", f"too many. Use at most {limits.LAYERS}.")
    for number, (upper, lower) in enumerate(pairwise(case.layers), start=2):
        if lower.bottom <= upper.bottom:
            raise BadKey(
                f"layers[{number}].bottom", "it is not below the layer before. List them from the top down."
            )
    if case.layers and case.layers[-1].bottom != case.column.depth:
        raise BadKey(
            f"layers[{len(case.layers)}].bottom",
            f"the last layer ends at {show(case.layers[-1].bottom)}. "
            f"Make that column.depth = {show(case.column.depth)}.",
        )


def _check_kernel(case: Case) -> None:
    kernel, depth = case.kernel, case.column.depth
    if isinstance(kernel, Centred):
        if kernel.horizon > depth or 0 < kernel.horizon < depth / 10**9:
            raise BadKey(
                "kernel.horizon", f"use 0, or from 1e-9 of column.depth = {show(depth)} up to all of it."
            )
        return
    for name, end in (("top", case.top), ("bottom", case.bottom)):
        if end and not end.holds_a_value:
            raise BadKey(
                name,
                "the distributed kernel has no classical limit, so a flux through an end has no meaning. "
                'Use a kernel with a horizon, such as kernel.shape = "uniform".',
            )


def _check_within(key: str, values: tuple[Fraction, ...], bound_key: str, bound: Fraction) -> None:
    for value in values:
        if not 0 <= value <= bound:
            raise BadKey(
                key, f"{show(value)} is out of range. Use values from 0 to {bound_key} = {show(bound)}."
            )


def _check_sizes(case: Case) -> None:
    if len(case.initial.breaks) > limits.BREAKS:
        raise BadKey("initial.breaks", f"too many. List at most {limits.BREAKS}.")
    output = case.output
    times = len(output.times) + (case.time.end / output.every if output.every else 0)
    if times > limits.OUTPUT_TIMES:
        raise BadKey("output", f"more than {limits.OUTPUT_TIMES:,} times. Ask for fewer.")
    if times * (len(output.depths) or case.space.unknowns or 1) > limits.OUTPUT_VALUES:
        raise BadKey("output", TOO_MUCH_OUTPUT)


def _check_values(
    key: str, formula: Formula | Series, z: ArrayLike, t: ArrayLike, soil: Soil | None = None
) -> None:
    """The formula is finite and, if it is the water content of a soil, in that soil's range."""
    values = formula(z, t)
    bad, mend = ~np.isfinite(values), "Make the formula finite there."
    if soil and not bad.any():
        bad = (values <= float(soil.theta_r)) | (values > float(soil.theta_s))
        mend = f"Keep it above theta_r = {show(soil.theta_r)} and at most theta_s = {show(soil.theta_s)}."
    if key.endswith(_NEVER_NEGATIVE) and not bad.any():
        bad, mend = values < -1e-12 * values.max(), "Keep it at 0 or above, as with max(0, …)."
    if bad.any():
        value, depth, time = (each[bad][0] for each in np.broadcast_arrays(values, z, t))
        found = show(value) if np.isfinite(value) else "undefined"
        raise BadKey(key, f"the value is {found} at z = {depth:.6g}, t = {time:.6g}. {mend}")
