"""Exact solutions of the classical equation, for any soils and any kinds of end."""

import warnings
from collections.abc import Callable, Sequence
from functools import lru_cache, partial

import numpy as np
from numpy.polynomial.legendre import legvander

from ....manufactured.waves import front_through, steady_flow
from ....model import Case, InputError
from ...references.spectral_elements import Condition, heads, lobatto
from ..protocol.problem import Array, End
from .classical_column import TAU, ClassicalColumn, X, at_end, classical_column, in_time, rate_of
from .trial import Conditions, Trial, Trials, no_source, problem_in

_RUN = 0.15  # of depth²/D, the time in which the wettest soil spreads a change over the column
_DEGREES = (30, 39)  # of the reference, whose error is taken to be their difference
_STRENGTHS = (1, 0.3, 0.1)  # of the column's depth, and of the range of its heads
_RISING = 1.5  # ∂h/∂z, which lifts water at half of K


@lru_cache(maxsize=8)
def classical_trials(case: Case, conditions: Conditions) -> Trials:
    gives_data = {conditions.top, conditions.bottom} <= {"head", "flux"}
    column = classical_column(case, 1.5)
    if gives_data and not conditions.source and not case.interfaces:
        trial = _trial(column, conditions, *_front(column))
    elif conditions.source:
        trial = _trial(column, conditions, *_manufactured(column, conditions))
    else:
        trial = _without_source(case, conditions, _STRENGTHS, upward=False)
    resolutions = tuple(column.coarsest * 2**k for k in range(5))
    steady = _steady(column, conditions) if gives_data and not conditions.source else None
    return Trials(trial, trial, resolutions, steady=steady, upward=_upward(case, conditions))


def _steady(column: ClassicalColumn, conditions: Conditions) -> Trial | None:
    """Steady infiltration, between ends that are given its heads or its fluxes."""
    flux = min(soil.conductivity_at_head(column.head(-0.3)) for soil in column.soils)
    head = steady_flow(column.case, float(flux), float(column.head(0.3))).head(column.depths)
    head = head[..., None].repeat(TAU.size, axis=2)
    if head.max() > column.head(-2):  # a tight layer would pond
        return None
    return _trial(column, conditions, head, _duration(column, head), 1e-10)


def _upward(case: Case, conditions: Conditions) -> Trial | None:
    """Evaporation, and water that rises through the bottom. The other trials' fluxes are downward."""
    if "flux" not in (conditions.top, conditions.bottom):
        return None
    if not conditions.source:
        return _without_source(case, conditions, _STRENGTHS[1:], upward=True)
    column = classical_column(case, 1.5 * _STRENGTHS[1])
    return _trial(column, conditions, *_manufactured(column, conditions, True, _STRENGTHS[1]))


def _duration(column: ClassicalColumn, head: Array) -> float:
    return float(f"{_RUN * column.depth**2 / column.diffusivity(head):.1e}")


def _manufactured(
    column: ClassicalColumn, conditions: Conditions, upward: bool = False, strength: float = 1
) -> tuple[Array, float, float]:
    """h[layer, depth, time], the duration, and the error that its θ may have.

    One smooth profile, bent in each layer so that the flux is continuous and a closed or free end holds.
    """
    tau, edges = (1 + TAU) / 2, column.edges[:, None] / column.depth

    def dryness(x: np.ndarray) -> np.ndarray:
        return strength * (-0.55 * np.cos(2.2 * x + 0.5) + 0.3 * np.sin(2.5 * tau - 2 * x - 0.6))

    at_edges, base = column.head(dryness(edges)), np.imag(dryness(edges + 1e-30j)) / 1e-30
    per_slope = (at_edges + column.entry) / column.depth  # ∂h/∂z for a unit slope of the dryness in x
    # ∂h/∂z on each side of an edge.
    above = (base * per_slope)[1:]
    below = (base * per_slope)[:-1]
    for number, (upper, lower) in enumerate(zip(column.soils, column.soils[1:], strict=False)):
        k_above, k_below = (soil.conductivity_at_head(at_edges[number + 1]) for soil in (upper, lower))
        flux = (k_above if k_above[0] < k_below[0] else k_below) * (1 - above[number])
        above[number], below[number + 1] = 1 - flux / k_above, 1 - flux / k_below
    required = {"closed": 1, "free": 0} | ({"flux": _RISING} if upward else {})  # ∂h/∂z at an end
    below[0] = required.get(conditions.top, below[0])
    above[-1] = required.get(conditions.bottom, above[-1])
    u, thickness = ((1 + X) / 2)[:, None], np.diff(edges, axis=0)[:, None]
    from_top = (below / per_slope[:-1] - base[:-1])[:, None]
    from_bottom = (above / per_slope[1:] - base[1:])[:, None]
    bend = thickness * (from_top * u * (1 - u) ** 2 - from_bottom * u**2 * (1 - u))
    head = column.head(dryness(column.depths[..., None] / column.depth) + bend)
    return head, _duration(column, head), 1e-11


def _front(column: ClassicalColumn) -> tuple[Array, float, float]:
    wetter, drier = float(column.head(-0.4)), float(column.head(0.5))
    end = _duration(column, np.array([[column.head(-0.7)]]))
    wave = front_through(column.case.with_settings({"time": {"end": end, "step": end}}), wetter, drier, -0.6)
    return wave.head(column.depths[..., None], end * (1 + TAU) / 2), end, 1e-11


def _without_source(case: Case, conditions: Conditions, strengths: Sequence[float], upward: bool) -> Trial:
    """A front may form, which the reference cannot follow. A gentler problem in a shorter column has none."""
    for strength in strengths:
        column = classical_column(case, 1.5 * strength)
        head, span, _ = _manufactured(column, conditions, upward, strength)
        if found := reference_without_source(column, conditions, head, span):
            return _trial(column, conditions, *found)
    raise InputError(
        "with these soils and ends, no problem without a source has a reference. Drop --no-source, or "
        "change a soil."
    )


def reference_without_source(
    column: ClassicalColumn, conditions: Conditions, head: Array, span: float
) -> tuple[Array, float, float] | None:
    """These ends or layers have no closed form, so a spectral reference runs from a manufactured start.

    Its first half, in which the misfit of that start dies away, is dropped.
    """
    start = column.series(head, span)
    for _ in range(6):
        ends = tuple(Condition(end.kind, end.series) for end in ends_of(column, conditions, head, span))
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            rough, found = (
                _sampled(column, ends, lambda z: start(z, 0), span, degree) for degree in _DEGREES
            )
            difference = column.by_layer("water_content", found) - column.by_layer("water_content", rough)
        uncertainty = float(np.abs(difference).max())
        if found.max() < column.head(-1.5):
            return (found, span / 2, uncertainty + 1e-11) if uncertainty < 1e-7 else None
        span /= 2
    return None


def _sampled(
    column: ClassicalColumn, ends: tuple, start: Callable[[Array], Array], span: float, degree: int
) -> Array:
    nodal = heads(column.soils, column.edges, ends, start, span * (3 + TAU) / 4, degree)
    return legvander(X, degree) @ np.linalg.solve(legvander(lobatto(degree)[0], degree), nodal)


def ends_of(column: ClassicalColumn, conditions: Conditions, head: Array, end: float) -> tuple[End, End]:
    def condition(kind: str, side: int) -> End:
        there = at_end(head, side)
        downwards = column.soils[side].conductivity_at_head(there) * (1 - column.slope_at(head, side))
        values = {"head": there, "flux": -downwards if side else downwards}
        return End(kind, in_time(values[kind], end)) if kind in values else End(kind)

    return condition(conditions.top, 0), condition(conditions.bottom, -1)


def _trial(column: ClassicalColumn, conditions: Conditions, head: Array, end: float, error: float) -> Trial:
    theta, forcing = column.by_layer("water_content", head), no_source(column.depth, end)
    if conditions.source:
        flux = column.by_layer("conductivity_at_head", head) * (1 - column.slope(head))
        forcing = column.series(rate_of(theta, end) + column.slope(flux), end)
    exact, (top, bottom) = column.series(theta, end), ends_of(column, conditions, head, end)
    capacities = column.by_layer("capacity", head).mean(axis=(1, 2))
    interfaces, scales = column.edges[1:-1], np.minimum(capacities.max() / capacities, 100)

    def layer_weight(z: Array) -> Array:
        """A node on an interface has no one water content."""
        apart = np.abs(z[:, None] - interfaces).min(axis=1, initial=np.inf) > 1e-9 * column.depth
        return scales[np.searchsorted(interfaces, z, side="right")] * apart

    problem = problem_in(column.case, partial(exact, t=0.0), forcing, top=top, bottom=bottom)
    return Trial(problem, exact, layer_weight=layer_weight, uncertainty=error * scales.max())
