"""Exact solutions in a plane between two mirrors, for any one soil."""

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
from numpy.typing import ArrayLike

from ....manufactured.resting import working_range
from ....model import Case, InputError, parse_formula
from ....model.physics.kernels import Centred
from ...references.plane.quadrature import ManufacturedSource
from ...references.soils import Soil, plain_soil
from ..protocol.problem import Array, Wall
from .classical_column import classical_column
from .plane_series import Box, Series
from .trial import Conditions, Trial, Trials, is_classical, problem_in

_RESOLUTIONS = (8, 16, 32, 64, 128)
_SHAPE = 0.75  # the width over the depth
_RUN = 0.3  # of depth²/D, so that the misfit of a start has time to die away
_SAMPLES, _REFERENCES = (24, 36, 16), ((11, 21, 12), (14, 26, 12))
_MOST_UNCERTAINTY = 1e-8  # of a reference, in θ: under a hundredth of the error of the finest grid
_NO_REFERENCE = "this soil has no reference without a source. Drop --no-source, or change the soil."
_SLOPES = {"closed": 1, "free": 0}  # ∂h/∂z at such a wall
_HORIZONS = 3  # in the depth, so that the coarsest grid has over two cells in each


@lru_cache(maxsize=8)
def plane_trials(case: Case, conditions: Conditions) -> Trials:
    if len(case.strata) > 1:
        raise InputError("layers: in a plane, check takes one soil. Give [soil], and try layers in a column.")
    trial = _classical(case, conditions) if is_classical(case) else _with_kernel(case, conditions)
    return Trials(trial, trial, _RESOLUTIONS)


def _plane(case: Case, depth: float, end: float) -> Case:
    """Only the soil and the kernel count."""
    tables = {name: getattr(case, name).as_given() for name in ("units", "soil", "kernel")}
    column = {"depth": depth, "width": _SHAPE * depth}
    return Case(**tables, column=column, initial={"head": -1}, time={"end": end, "step": end})


def _at_nodes(theta: Series, nodes: Array, t: float) -> Array:
    return theta(nodes[0], nodes[1], t)


def _with_kernel(case: Case, conditions: Conditions) -> Trial:
    if not isinstance(case.kernel, Centred) or conditions != Conditions():
        raise InputError(
            "in a plane with a kernel, check takes a horizon, closed walls and a source. Drop --top, "
            "--bottom and --no-source, or use kernel.horizon = 0."
        )
    (dry, wet), horizon, soil = working_range(case.soil), float(case.kernel.horizon), plain_soil(case.soil)
    depth, heads = _HORIZONS * horizon, soil.head(np.linspace(dry, wet, 33))
    # Four forward Euler steps are then stable on the finest grid, up to power 2.
    end = float(f"{horizon**2 / 50 / (soil.conductivity_at_head(heads) / soil.capacity(heads)).max():.1e}")
    plane = _plane(case, depth, end)
    wave = f"cos(pi*x/{_SHAPE * depth})*cos(pi*z/{depth})*(0.6 + 0.2*sin(2*t/{end})) + 0.2*cos(pi*z/{depth})"
    formula = parse_formula(f"{(dry + wet) / 2} + {(wet - dry) / 4}*({wave})")
    box = Box(_SHAPE * depth, depth, end, _SAMPLES)
    x, z, t = box.points
    theta = box.series(formula(z, t, x))
    problem = problem_in(plane, partial(theta, t=0.0), ManufacturedSource(plane, formula))
    return Trial(problem, partial(_at_nodes, theta), uncertainty=1e-11)


def _classical(case: Case, conditions: Conditions) -> Trial:
    """With no source a front may form, which the reference cannot follow. A gentler problem has none."""
    for strength in (1,) if conditions.source else (0.3, 0.15, 0.07):
        if (trial := _classical_at(case, conditions, strength)).uncertainty < _MOST_UNCERTAINTY:
            return trial
    raise InputError(_NO_REFERENCE)


def _classical_at(case: Case, conditions: Conditions, strength: float) -> Trial:
    column, soil = classical_column(case, 1.5 * strength), plain_soil(case.soil)
    end = float(f"{_RUN * column.depth**2 / column.diffusivity(np.array([[column.head(-0.7)]])):.1e}")

    def head_in(box: Box) -> Array:
        """Bent in depth so that a closed or a free wall holds."""
        x, z, t = box.points
        u, across = z / box.depth, np.cos(np.pi * x / box.width)
        head = column.head(
            strength * (0.25 * across * np.sin(2 * t / end - 2 * u + 2) - 0.45 * np.cos(2.2 * u + 0.5))
        )
        slope = box.slopes()[2] @ head
        if conditions.top in _SLOPES:
            head = head + (_SLOPES[conditions.top] - slope[:, [0]]) * box.depth * (u * (1 - u) ** 2)
        if conditions.bottom in _SLOPES:
            head = head + (_SLOPES[conditions.bottom] - slope[:, [-1]]) * box.depth * (u**2 * (u - 1))
        return head

    box = Box(_SHAPE * column.depth, column.depth, end, _SAMPLES)
    head, uncertainty = head_in(box), 1e-10
    if not conditions.source:
        rough, found = (
            _reference_without_source(soil, conditions, replace(box, shape=each), box.series(head))
            for each in _REFERENCES
        )
        box = replace(box, end=end / 2)
        head = found(*box.points)
        uncertainty += float(np.abs(soil.water_content(head) - soil.water_content(rough(*box.points))).mean())
    theta = soil.water_content(head)
    source = theta @ box.slopes()[3].T - _flow(soil, box.slopes(), head) if conditions.source else 0 * theta
    top = _wall(soil, box, head, conditions.top, 0)
    bottom = _wall(soil, box, head, conditions.bottom, -1)
    exact, plane = box.series(theta), _plane(case, box.depth, box.end)
    problem = problem_in(plane, partial(exact, t=0.0), box.series(source), top=top, bottom=bottom)
    return Trial(problem, partial(_at_nodes, exact), uncertainty=uncertainty)


def _flow(soil: Soil, slopes: tuple[Array, ...], head: Array) -> Array:
    """∇·(K∇H) of head[x, z, …]."""
    (in_x, twice_in_x, in_z, _), k = slopes, soil.conductivity_at_head(head)
    across = np.tensordot(in_x, k, 1) * np.tensordot(in_x, head, 1) + k * np.tensordot(twice_in_x, head, 1)
    return across + in_z @ (k * (in_z @ head - 1))


def _inflow(soil: Soil, in_z: Array, head: Array, side: int) -> Array:
    return soil.conductivity_at_head(head[:, side]) * (1 - in_z[side] @ head) * (-1 if side else 1)


def _along(series: Series, s: ArrayLike, t: ArrayLike) -> Array:
    return series(s, 0.0, t)


def _wall(soil: Soil, box: Box, head: Array, kind: str, side: int) -> Wall:
    values = {"head": head[:, side], "flux": _inflow(soil, box.slopes()[2], head, side)}
    return Wall(kind, partial(_along, box.series(values.get(kind, 0 * head[:, 0])[:, None])))


def _reference_without_source(soil: Soil, conditions: Conditions, box: Box, given: Series) -> Series:
    """The head with no source, by collocation, from the manufactured start and with its walls.

    The first half, in which the misfit of that start dies away, is dropped.
    """
    from scipy.integrate import solve_ivp

    (x, z, _), slopes, shape = box.points, box.slopes(), (*box.shape[:2], -1)
    samples = given(*given.box.points)
    kinds = {0: conditions.top, -1: conditions.bottom}
    walls = [(_wall(soil, given.box, samples, kind, side), side) for side, kind in kinds.items()]
    relaxation_rate = 1e10 / box.end  # with which a wall's nodes follow its condition

    def rate(t: float, flat: Array) -> Array:
        head = flat.reshape(shape)
        change = _flow(soil, slopes, head) / soil.capacity(head)
        for wall, side in walls:
            k, value = soil.conductivity_at_head(head[:, side]), wall.value(x[:, 0], t)
            misfit = (value - k * (wall.kind == "free") - _inflow(soil, slopes[2], head, side)) / k
            held = relaxation_rate * (value - head[:, side])
            change[:, side] = held if wall.kind == "head" else relaxation_rate * misfit / abs(slopes[2][0, 0])
        return change.reshape(flat.shape)

    later, start = replace(box, end=box.end / 2), given(x[..., 0], z[:, 0], 0.0).ravel()
    times = box.end / 2 + later.points[2]
    run = solve_ivp(rate, (0, box.end), start, "Radau", times, vectorized=True, rtol=1e-9, atol=1e-12)
    if not run.success:
        raise InputError(_NO_REFERENCE)
    return later.series(run.y.reshape(shape))
