"""A case's initial state as water contents and heads, and where its data are not smooth."""

from collections.abc import Callable
from functools import partial
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from ...model import Case, Formula, InputError
from ...model.methods import USE_CELLS
from ...model.physics.conditions import BoundaryCondition, Initial
from ..numerics.arrays import Field, Profile, Vector
from ..numerics.switches import ASIDE, in_depth, in_time
from ..physics.soil import layers_at, soil_curves

SAME_DEPTH = 1e-13  # of the column; sums of a few radii that should coincide differ by less
_SMALLEST_JUMP = 4e-15  # in θ; a continuous profile changes by less across 2·ASIDE
_TIMES, _CUSTOM_TIMES, _MOST_WINDOWS = 17, 257, 256  # at which a source is sampled


def water_content(
    case: Case, name: str, section: Initial | BoundaryCondition, z: Vector | float, t: Vector | float,
    x: Vector | float = 0.0,
) -> Vector:  # fmt: skip
    """θ from a section that gives either θ or the head."""
    if section.theta:
        return section.theta(z, t, x)
    assert section.head
    head = section.head(z, t, x)
    if (head > 0).any() and not case.steps_the_head:
        raise InputError(
            f"{name}.head: the head reaches {head.max():.6g}, which is saturated soil under pressure. "
            f"Steps on the water content cannot hold that. {USE_CELLS}"
        )
    return soil_curves(case, z).water_content(head)


def broadcast(name: str, values: ArrayLike, shape: tuple[int, ...]) -> Vector:
    """A new array of that shape, from what a caller's function may have returned."""
    result = np.empty(shape)
    try:
        result[...] = values
    except ValueError:
        raise InputError(
            f"{name}: the function returned the shape {np.shape(values)}. Make it broadcast to {shape}."
        ) from None
    return result


def at_x(function: Callable[..., Vector], x: Vector | None) -> Callable[..., Vector]:
    """In a plane, a caller's function takes x first."""
    return function if x is None else partial(function, x)


def initial_profile(case: Case, initial: Profile | None, x: Vector | None = None) -> Profile:
    """θ at the start, from the caller's function or else from the case. In a plane, z goes with `x`."""
    theta, head, across = case.initial.theta, case.initial.head, 0.0 if x is None else x
    if initial:
        return lambda z: broadcast("initial", at_x(initial, x)(z), z.shape)
    if theta:
        return lambda z: theta(z, 0.0, across)
    assert head
    return lambda z: soil_curves(case, z).water_content(head(z, 0.0, across))


def initial_head(case: Case, initial: Profile | None, depths: Vector, x: Vector | None = None) -> Vector:
    if case.initial.head and not initial:
        return case.initial.head(depths, 0.0, 0.0 if x is None else x)
    return soil_curves(case, depths).head(initial_profile(case, initial, x)(depths))


def checked_head(case: Case, state: Profile | None, depths: Vector, x: Vector | None = None) -> Vector:
    head = initial_head(case, state, depths, x)
    if not np.isfinite(head).all():
        raise InputError(
            f"the state leaves the soil's range at z = {depths[~np.isfinite(head)][0]:.6g}. "
            "Keep it above theta_r and at most theta_s."
        )
    return head


def data_profiles(case: Case, initial: Profile | None, source: Field | None) -> Profile:
    """What a mesh must resolve, in rows: the initial θ, and what the case's source would add at its rates."""
    theta, rate, end = initial_profile(case, initial), case.source and case.source.rate, float(case.time.end)
    if source or not isinstance(rate, Formula) or not rate.uses("z"):
        return lambda z: theta(z)[None]
    times = np.linspace(0, end, _TIMES if rate.uses("t") else 1)
    if (marks := in_time(rate, 0, [0, float(case.column.depth)], end)).size:  # it may act in a short window
        between = (np.append(0, marks) + np.append(marks, end)) / 2
        times = np.concatenate([times, marks[:_MOST_WINDOWS], between[:_MOST_WINDOWS]])
    times = times[:, None]
    return lambda z: np.vstack([theta(z), np.tanh(end * rate(z, times))])  # θ cannot gain more than 1


def _formulas(case: Case, initial: Profile | None, source: Field | None) -> list[Formula]:
    formulas = [] if initial else [case.initial.theta, case.initial.head]
    rate = None if source else case.source and case.source.rate
    return [each for each in (*formulas, rate) if isinstance(each, Formula)]


def data_peaks(case: Case, initial: Profile | None, source: Field | None) -> Vector:
    """The depths at which the data may have a narrow pulse."""
    depth, end = float(case.column.depth), float(case.time.end)
    peaks = [in_depth(formula, depth, end).peaks for formula in _formulas(case, initial, source)]
    return np.concatenate([[], *peaks])


def data_breaks(case: Case, initial: Profile | None, source: Field | None) -> dict[float, int]:
    """The depths at which the data jump (0) or bend (1)."""
    depth, end = float(case.column.depth), float(case.time.end)
    found = [in_depth(formula, depth, end).switches for formula in _formulas(case, initial, source)]
    z = np.array(sorted({*map(float, (*case.initial.breaks, *case.interfaces)), *chain(*found)}))
    if z.size:
        z = z[(np.diff(z, prepend=0) > SAME_DEPTH * depth) & (z < (1 - SAME_DEPTH) * depth)]
    if not z.size:
        return {}
    sides = np.concatenate([z * (1 - ASIDE), z * (1 + ASIDE)])
    values = data_profiles(case, initial, source)(sides)
    if source:
        rates = source(sides, np.linspace(0, end, _CUSTOM_TIMES)[:, None])
        values = np.vstack([values, end * broadcast("source", rates, (_CUSTOM_TIMES, sides.size))])
    jumps = np.abs(values[:, : z.size] - values[:, z.size :]).max(axis=0) > _SMALLEST_JUMP
    jumps |= np.diff(layers_at(case, sides).reshape(2, -1), axis=0)[0] > 0
    return {each: 0 if jump else 1 for each, jump in zip(z.tolist(), jumps, strict=True)}


def jump_depths(case: Case, initial: Profile | None) -> list[float]:
    """Where the initial water content jumps, or the soil does."""
    if case.source and case.source.rate.uses("z"):
        case = case.model_copy(update={"source": None})
    return [z for z, order in data_breaks(case, initial, None).items() if not order]
