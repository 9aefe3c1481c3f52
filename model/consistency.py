"""Checks that need more than one section of a case."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import limits
from .coverage import check_dates_agree, check_profile, check_record
from .formula import Formula
from .geometry import check_geometry, check_within
from .numbers import show
from .physics.kernels import Centred
from .physics.soils import Soil
from .schema import BadKey, Section
from .sections import Sections
from .tables.record.records import Series

Array = NDArray[np.float64]
Places = tuple[ArrayLike, ArrayLike, ArrayLike]  # x, z and t, which broadcast

# Sampling finds mistakes early. The solver checks again at its own nodes and steps.
_SAMPLES = np.linspace(0, 1, 1025)  # shares of the depth, or of the run
_ACROSS = np.linspace(0, 1, 65)[:, None]  # shares of a plane's width, or of a wall
_NEVER_NEGATIVE = (".evaporation", ".transpiration", ".density")
TOO_MUCH_OUTPUT = (
    f"more than {limits.OUTPUT_VALUES:,} values. Ask for fewer times, or list a few output.depths."
)


def check_consistency(case: Sections) -> None:
    depth, end = case.column.depth, case.time.end
    check_within("initial.breaks", case.initial.breaks, "column.depth", depth)
    check_within("output.depths", case.output.depths, "column.depth", depth)
    check_within("output.times", case.output.times, "time.end", end)
    check_geometry(case)
    _check_sizes(case)
    _check_layers(case)
    _check_kernel(case)
    _check_files(case)

    depths = float(depth) * _SAMPLES
    times = float(end) * _SAMPLES
    shares = _ACROSS if case.column.width else _ACROSS[:1]
    x = float(case.column.width or 0) * shares
    if not case.initial.file:
        _check_in_layers(case, "initial", case.initial, x.T, depths[:, None], 0.0)
    for name, side, condition, start, stop in case.stretches:
        along = float(start) * (1 - shares) + float(stop) * shares
        wall = np.full(along.shape, {"top": 0.0, "bottom": depths[-1], "left": 0.0, "right": x[-1, 0]}[side])
        across, down = (along, wall) if side in ("top", "bottom") else (wall, along)
        _check_in_layers(case, name, condition, across, down, times)
    for number, crack in enumerate(case.cracks, start=1):
        points, later = np.array(crack.points, dtype=float), times[times >= float(crack.opens)]
        if later.size:
            _check_in_layers(case, f"cracks[{number}]", crack, points[:, :1], points[:, 1:], later)
    for number, emitter in enumerate(case.emitters, start=1):
        _check_section(f"emitters[{number}]", emitter, (float(emitter.x or 0), float(emitter.depth), times))
    _check_section("source", case.source, (x, depths[::8], 0.0))
    if case.roots:
        _check_values("roots.transpiration", case.roots.transpiration, (0.0, 0.0, times))
        _check_values("roots.density", case.roots.density, (x, depths, 0.0))
        if case.roots.transpiration.uses("z") or case.roots.transpiration.uses("x"):
            raise BadKey("roots.transpiration", "it is the whole plant's. Put z and x in roots.density.")


def _check_in_layers(case: Sections, name: str, section: Section, x: Array, z: Array, t: ArrayLike) -> None:
    """Each row of z is a depth. One on an interface has no one soil."""
    if not case.layers:
        return _check_section(name, section, (x, z, t), case.soil)
    edges = (-np.inf, *map(float, case.interfaces), np.inf)
    for (top, bottom), layer in zip(pairwise(edges), case.strata, strict=True):
        if (own := (top < z[:, 0]) & (z[:, 0] < bottom)).any():
            _check_section(name, section, (x[own] if len(x) == len(z) else x, z[own], t), layer.soil)


def _check_files(case: Sections) -> None:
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


def _check_section(name: str, section: Section | None, places: Places, soil: Soil | None = None) -> None:
    for key, value in vars(section).items() if section else ():
        if isinstance(value, (Formula, Series)):
            _check_values(f"{name}.{key}", value, places, soil if key == "theta" else None)
    if not (lowest := section and vars(section).get("min_head")):
        return
    x, z, t = places
    highest = getattr(section, "highest_head", None)
    wettest = lowest(z, t, x).max()
    if name.startswith("top") and wettest > 0:
        raise BadKey(f"{name}.min_head", "it is positive. Give the driest head, such as -15000 cm.")
    if highest is not None and wettest >= highest:
        raise BadKey(f"{name}.min_head", "it is not below max_head. Give the driest head, such as -15000 cm.")


def _check_layers(case: Sections) -> None:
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


def _check_kernel(case: Sections) -> None:
    kernel, depth = case.kernel, case.column.depth
    if isinstance(kernel, Centred):
        if kernel.horizon > depth or 0 < kernel.horizon < depth / 10**9:
            raise BadKey(
                "kernel.horizon", f"use 0, or from 1e-9 of column.depth = {show(depth)} up to all of it."
            )
        return
    for name, condition in case.conditions.items():
        if not condition.holds_a_value:
            raise BadKey(
                name,
                "the distributed kernel has no classical limit, so a flux through an end has no meaning. "
                'Use a kernel with a horizon, such as kernel.shape = "uniform".',
            )


def _check_sizes(case: Sections) -> None:
    if len(case.initial.breaks) > limits.BREAKS:
        raise BadKey("initial.breaks", f"too many. List at most {limits.BREAKS}.")
    output = case.output
    times = len(output.times) + (case.time.end / output.every if output.every else 0)
    if times > limits.OUTPUT_TIMES:
        raise BadKey("output", f"more than {limits.OUTPUT_TIMES:,} times. Ask for fewer.")
    points = (len(output.depths) or case.space.unknowns or 1) * (len(output.x) or case.across)
    if max(times, 1) * points > limits.OUTPUT_VALUES:
        raise BadKey("output", TOO_MUCH_OUTPUT)


def _check_values(key: str, formula: Formula | Series, places: Places, soil: Soil | None = None) -> None:
    """The formula is finite and, if it is the water content of a soil, in that soil's range."""
    x, z, t = places
    values = formula(z, t, x)
    bad, mend = ~np.isfinite(values), "Make the formula finite there."
    if soil and not bad.any():
        bad = (values <= float(soil.theta_r)) | (values > float(soil.theta_s))
        mend = f"Keep it above theta_r = {show(soil.theta_r)} and at most theta_s = {show(soil.theta_s)}."
    if key.endswith(_NEVER_NEGATIVE) and not bad.any():
        bad, mend = values < -1e-12 * values.max(), "Keep it at 0 or above, as with max(0, …)."
    if bad.any():
        value, across, depth, time = (each[bad][0] for each in np.broadcast_arrays(values, x, z, t))
        found = show(value) if np.isfinite(value) else "undefined"
        in_x = f"x = {across:.6g}, " * formula.uses("x")
        raise BadKey(key, f"the value is {found} at {in_x}z = {depth:.6g}, t = {time:.6g}. {mend}")
