"""Problems in dry soil, at a front and at saturation, each in a column of one soil."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise
from math import ceil
from typing import Any

import numpy as np

from ....manufactured import Source
from ....model import Case
from ...references.soils import Soil, plain_soil
from ..protocol.problem import Array
from .classical import ends_of, reference_without_source
from .classical_column import TAU, ClassicalColumn, X, column_of_depth, rate_of, usual_excess
from .state_trial import CannotBeTried, StateTrial
from .trial import Conditions, depths_of, no_source, nodes_along, problem_in

_TIMES = (1 + TAU) / 2  # as shares of the run
_SLOPES = {"closed": 1, "free": 0}  # ∂h/∂z at such an end
# Of K and of the suction, in one problem. Over more, the error of the wet part would hide the dry part.
_BAND_IN_K, _BAND_IN_SUCTION = 300, 10
_BISECTIONS = 60  # which leave only round-off
_RUN = 0.05  # of depth²/D, with D in the middle of a band
_FRONT_WIDTH = 0.03  # of the column, over which K falls by a factor e
_DEEPEST = 4  # times the shortest column for a water table. In a deeper one, few cells lie in its fringe
_WAVE_IN_K = 300  # the fall of K across a front with no source. With more, no grid of ours resolves its toe
_TOES = 14  # which leave under 1e-8 of that front
_FASTER = 5  # than gravity alone would move that front
_FEWEST_STEPS = 32  # so that K changes by a third at most in one step
_TRAVEL = 0.25  # of the column. It is whole cells, so a water table meets every grid alike


@dataclass(frozen=True, eq=False)
class _InPieces(ClassicalColumn):
    """A column of one soil, cut so that a short series fits on each piece."""

    cuts: tuple[float, ...] = (0, 1)  # as shares of the depth

    @cached_property
    def soils(self) -> list[Soil]:
        return super().soils[:1] * (len(self.cuts) - 1)

    @cached_property
    def edges(self) -> Array:
        return float(self.case.column.depth) * np.array(self.cuts)

    @property
    def shares(self) -> Array:
        """z/depth[piece, point, 1]."""
        return self.depths[..., None] / self.depth


def _column(case: Case, depth: float, cuts: Any = (0, 1)) -> _InPieces:
    whole = column_of_depth(case, depth)
    return _InPieces(whole.case, whole.entry, whole.excess, whole.coarsest, tuple(cuts))


def head_where(curve: Callable[[Any], Any], values: Any, wettest: float, driest: float) -> Any:
    """The heads at which a curve that rises with the head has those values, or else the nearer bound."""
    wetter, drier = np.full(np.shape(values), wettest), np.full(np.shape(values), driest)
    for _ in range(_BISECTIONS):
        middle = -np.sqrt(wetter * drier)
        is_wetter = curve(middle) > values
        wetter, drier = np.where(is_wetter, middle, wetter), np.where(is_wetter, drier, middle)
    return wetter[()]


def bands(soil: Soil, lowest: float, highest: float) -> list[tuple[float, float]]:
    """Ranges of head that together cover the given one, the wettest first."""
    entry = float(soil.head(soil.theta_s))
    heads = entry - np.geomspace(entry - highest, entry - lowest, 400)
    in_k = -np.diff(np.log(soil.conductivity_at_head(heads))) / np.log(_BAND_IN_K)
    in_suction = np.diff(np.log(entry - heads)) / np.log(_BAND_IN_SUCTION)
    passed = np.r_[0, np.cumsum(np.maximum(in_k, in_suction))]
    edges = np.interp(np.linspace(0, passed[-1], ceil(passed[-1]) + 1), passed, heads)
    return [(float(drier), float(wetter)) for wetter, drier in pairwise(edges)]


def band(case: Case, conditions: Conditions, lowest: float, highest: float) -> StateTrial:
    """A smooth flow between two heads, in a column and a time in which flow counts at those heads."""
    column = _column(case, (highest - lowest) / 2)
    soil, x = column.soils[0], column.shares
    # It passes 0 and 1, so that a stretch of the column lies at each of the two heads.
    share = 0.5 - 0.55 * np.cos(0.2 + 2.7 * x) + 0.1 * np.sin(2 * _TIMES - 1) * np.sin(0.3 + 2.5 * x)
    head = _between(column, lowest, highest, share)
    middle = _between(column, lowest, highest, 0.5)
    end = _rounded(_RUN * column.depth**2 * soil.capacity(middle) / soil.conductivity_at_head(middle))
    head = _meeting_the_ends(column, conditions, head)
    uncertainty = 0.0
    if not conditions.source:
        near = replace(column, excess=-column.entry - highest)
        # So brief a run keeps the heads near their start.
        found = reference_without_source(near, conditions, head, end / 5)
        if not found:
            raise CannotBeTried("with these ends it has no reference without a source")
        head, end, uncertainty = found
    trial = _trial(column, conditions, head, end)
    final = column.series(head, end)

    def per_theta(z: Array) -> Array:
        """The error in the head, over the range of heads."""
        return 1 / (soil.capacity(final(z, end)) * (highest - lowest))

    return replace(trial, per_theta=per_theta, uncertainty=uncertainty)


def front(case: Case, conditions: Conditions, lowest: float, highest: float) -> StateTrial:
    """K falls along a logistic curve, which moves down about as fast as diffusion would carry it."""
    if not conditions.source:
        return _travelling_front(case, conditions, lowest, highest)
    column = _column(case, min((highest - lowest) / 20, usual_excess(case) / 3), np.linspace(0, 1, 7))
    soil = column.soils[0]
    k_dry, k_wet = soil.conductivity_at_head(np.array([lowest, highest]))
    ahead = (column.shares - 0.2 - _TRAVEL * _TIMES) / _FRONT_WIDTH
    head = head_where(
        soil.conductivity_at_head, k_dry + (k_wet - k_dry) / (1 + np.exp(ahead)), highest, lowest
    )
    middle = head_where(soil.conductivity_at_head, k_wet / 8, highest, lowest)
    speed = soil.conductivity_at_head(middle) / soil.capacity(middle) / (_FRONT_WIDTH * column.depth)
    end = _rounded(_TRAVEL * column.depth / speed)
    trial = _trial(column, conditions, _meeting_the_ends(column, conditions, head), end)
    return _moving(replace(trial, resolutions=trial.resolutions[1:]))


def _travelling_front(case: Case, conditions: Conditions, lowest: float, highest: float) -> StateTrial:
    """With no source: the wave whose flux is q = K_dry + c(θ − θ_dry)."""
    if "closed" in (conditions.top, conditions.bottom):
        raise CannotBeTried("with a closed end its problem needs a source")
    soil = plain_soil(case.strata[0].soil)
    k, theta = soil.conductivity_at_head, soil.water_content
    lowest = head_where(k, k(highest) / _WAVE_IN_K, highest, lowest)
    speed = _FASTER * (k(highest) - k(lowest)) / (theta(highest) - theta(lowest))

    def slope(head: Any) -> Any:
        return 1 - (k(lowest) + speed * (theta(head) - theta(lowest))) / k(head)

    heads = np.linspace(head_where(k, 2 * k(lowest), highest, lowest), highest, 200)
    length = -np.mean(1 / slope(heads)) * np.ptp(heads)
    # Ahead of that, the wave decays by a factor e in each `toe`. At a free bottom nothing may be left of it.
    toe = 1e-3 * lowest / slope(0.999 * lowest)
    column = _column(case, length + max(length, _TOES * toe), np.linspace(0, 1, 13))
    end = _rounded(_TRAVEL * column.depth / speed)
    speed = _TRAVEL * column.depth / end
    profile = _integrated(slope, highest, 1.3 * column.depth)
    wave = partial(_travelled, profile, speed, end)
    head = wave(column.depths[..., None], end * _TIMES)
    trial = _measured(column, conditions, head, wave, no_source(column.depth, end), column.edges[1:-1])
    return _moving(replace(trial, resolutions=trial.resolutions[1:]))


def _integrated(slope: Callable[[Any], Any], head: float, length: float) -> Callable[[Array], Array]:
    """h(ζ) from ζ = 0 to the length, for dh/dζ = slope(h)."""
    from scipy.integrate import solve_ivp  # slow to import

    span, atol = (0, length), 1e-13 * abs(length)
    return solve_ivp(
        lambda _, h: slope(h), span, [head], "DOP853", dense_output=True, rtol=1e-12, atol=atol
    ).sol


def _travelled(profile: Callable[[Array], Array], speed: float, end: float, z: Any, t: Any) -> Array:
    zeta = np.asarray(z + speed * (end - np.asarray(t)))
    return profile(zeta.ravel())[0].reshape(zeta.shape)


def water_table(case: Case, conditions: Conditions, lowest: float, highest: float) -> StateTrial:
    """A travelling wave: if the flux is q = q_s + c(θ − θ_s), then dh/dζ = 1 − q/K with ζ = z − ct.

    The table rises from 3/4 to 1/2 of the depth. Only a closed top or a free bottom needs a source, which
    lies in the quarter or the eighth of the column that is next to it.
    """
    if not conditions.source and (conditions.top == "closed" or conditions.bottom == "free"):
        raise CannotBeTried("with a closed top or a free bottom its problem needs a source")
    entry = float(case.strata[0].soil.entry_head)
    # Half the depth ends under the table, with room for positive heads under a capillary fringe.
    shortest = max(3 * (entry - lowest), -3 * entry)
    about = np.clip(2.2 * (highest - entry), shortest, _DEEPEST * shortest)
    column = _column(case, about, (0, 0.25, 0.875, 1))
    soil, depth = column.soils[0], column.depth
    # Far above the table, rain falls through soil at the lowest head. As much enters an open bottom.
    rain = soil.conductivity_at_head(lowest)
    from_below = 0.0 if conditions.bottom == "closed" else rain
    rise = (rain + from_below) / (soil.theta_s - soil.water_content(lowest))
    end = _rounded(_TRAVEL * depth / rise)
    rise = _TRAVEL * depth / end

    def slope(head: Any) -> Any:
        flux = rise * (soil.theta_s - soil.water_content(head)) - from_below
        return 1 - flux / soil.conductivity_at_head(head)

    wave = _Wave(_integrated(slope, entry, -depth), entry, float(slope(0.0)), 0.75 * depth, rise)
    straight = wave(column.depths[..., None], end * _TIMES)
    # A cubic has a source that is nearly linear, which even a coarse grid sums well.
    head = _meeting_the_ends(column, conditions, straight, lambda u: -((1 - u) ** 3) / 3)
    forcing = column.series(_source(column, head, end) - _source(column, straight, end), end)
    exact_head = partial(_sum, wave, column.series(head - straight, end))
    breaks = depth * np.array([0.25, 0.7, 0.745, 0.75])  # crowded at the table, where θ is not smooth
    return _moving(_measured(column, conditions, head, exact_head, forcing, breaks))


@dataclass(frozen=True, eq=False)
class _Wave:
    """The head about a water table that rises steadily."""

    above: Callable[[Array], Array]  # of the distance under the table, which is negative
    entry: float
    slope_below: float
    start: float
    rise: float

    def __call__(self, z: Any, t: Any) -> Array:
        zeta = np.asarray(z - self.start + self.rise * np.asarray(t))
        above = self.above(np.minimum(zeta, 0).ravel())[0].reshape(zeta.shape)
        return np.where(zeta < 0, above, self.entry + self.slope_below * zeta)


def _sum(wave: _Wave, bend: Source, z: Any, t: Any) -> Array:
    return wave(np.asarray(z), t) + bend(z, t)


def _water_content(soil: Soil, head: Callable[[Any, Any], Array], z: Any, t: Any) -> Array:
    return np.minimum(soil.water_content(head(z, t)), soil.theta_s)


def _rounded(value: float) -> float:
    return float(f"{value:.1e}")


def _between(column: ClassicalColumn, lowest: float, highest: float, share: Any) -> Any:
    """From the highest head at 0 to the lowest at 1, evenly in the logarithm of the suction."""
    wet, dry = -column.entry - highest, -column.entry - lowest
    return -column.entry - wet * (dry / wet) ** share


def _meeting_the_ends(
    column: _InPieces,
    conditions: Conditions,
    head: Array,
    bend: Callable[[Array], Array] = lambda u: u * (1 - u) ** 5,
) -> Array:
    """Bent in the first and the last piece, to fit a closed or a free end. `bend` starts at slope 1."""
    head = head.copy()
    for kind, side, inward in ((conditions.top, 0, 1), (conditions.bottom, -1, -1)):
        if kind in _SLOPES:
            u = (1 + inward * X[:, None]) / 2  # from that end
            misfit = _SLOPES[kind] - column.slope_at(head, side)
            head[side] += inward * misfit * np.diff(column.edges)[side] * bend(u)
    return head


def _source(column: _InPieces, head: Array, end: float) -> Array:
    flux = column.by_layer("conductivity_at_head", head) * (1 - column.slope(head))
    soil = column.soils[0]
    above_residual = replace(
        soil, theta_r=0.0, theta_s=soil.theta_s - soil.theta_r
    )  # keeps a dry soil's digits
    return rate_of(above_residual.water_content(head), end) + column.slope(flux)


def _trial(column: _InPieces, conditions: Conditions, head: Array, end: float) -> StateTrial:
    forcing = (
        column.series(_source(column, head, end), end) if conditions.source else no_source(column.depth, end)
    )
    return _measured(column, conditions, head, column.series(head, end), forcing, column.edges[1:-1])


def _measured(
    column: _InPieces, conditions: Conditions, head: Array, exact_head: Any, forcing: Source, breaks: Array
) -> StateTrial:
    """`head` samples `exact_head(z, t)`. The error is that of θ, over the range of θ."""
    exact = partial(_water_content, column.soils[0], exact_head)
    top, bottom = ends_of(column, conditions, head, forcing.end)
    problem = problem_in(
        column.case,
        partial(exact, t=0.0),
        forcing,
        top=top,
        bottom=bottom,
        breaks=tuple(breaks),
        start_head=partial(exact_head, t=0.0),
    )
    spread = float(np.ptp(column.by_layer("water_content", head)))
    return StateTrial(
        problem,
        exact,
        per_theta=lambda z: np.full(z.shape, 1 / spread),
        heads=(float(head.min()), float(head.max())),
        resolutions=tuple(column.coarsest * 2**k for k in range(6)),
    )


def _moving(trial: StateTrial) -> StateTrial:
    """Steps so short that an iteration with no safeguards converges."""
    end = trial.problem.end

    def step_on(nodes: Array) -> float:
        """The front or the table moves by a cell at most."""
        cells = min(np.unique(depths_of(nodes)).size, 2 * nodes_along(nodes)) - 1
        return end / max(_TRAVEL * cells, _FEWEST_STEPS)

    return replace(trial, stable_step=step_on)
