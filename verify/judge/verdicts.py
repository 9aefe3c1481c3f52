"""Whether errors fall at a claimed order, and the reason in a sentence."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import inf, isfinite, log
from typing import Literal, TypeAlias

import numpy as np

from ...model.errors import InputError, excerpt
from ..claim import Verdict
from .round_off import Array, find_round_off
from .slopes import FEWEST_LEVELS, STRAIGHT, Shape, Slopes, fit_line, read_slopes, straight_part

Order: TypeAlias = float | Literal["spectral"]

MARGIN = 0.1  # by which an observed order may fall short of the claim
_EXCLUDED = 0.4  # an order this much lower must be ruled out, so that half an order is told apart
_MOST_LEVELS = 24  # of a longer series, so many are read, evenly spread
_STEEP = 8  # above any usual fixed order
_STEEPENING = 0.35  # the slope of exp(−c·Nᵃ) grows as Nᵃ, and a = ½ is the slowest in common use


@dataclass(frozen=True)
class Slack:
    """By how much more than usual an order may miss the claim, and why theory allows that."""

    amount: float
    reason: str

    def __post_init__(self) -> None:
        if not 0 <= self.amount < inf or not str(self.reason).strip():
            raise InputError('slack needs an amount and a reason, as in Slack(0.3, "a factor log N").')


@dataclass(frozen=True, kw_only=True)
class Convergence:
    """What a series of errors shows."""

    verdict: Verdict
    reason: str
    shape: Shape
    order: float | None = None
    uncertainty: float | None = None  # None where the order has no upper limit
    levels: tuple[float, ...] = ()  # those that the order was read from, coarsest first
    at_round_off: bool = False  # whether the finest error is

    @property
    def holds(self) -> bool | None:
        return None if self.verdict == Verdict.INCONCLUSIVE else self.verdict == Verdict.SUPPORTED


@dataclass(frozen=True)
class _Series:
    """The levels that are clear of round-off, coarsest first."""

    levels: Array
    errors: Array
    spacings: bool
    floor: float | None  # if finer levels lie in round-off
    next_level: float
    may_be_round_off: bool

    @property
    def x(self) -> Array:
        return np.log(self.levels) * (-1 if self.spacings else 1)

    @property
    def y(self) -> Array:
        return -np.log(self.errors)


def judge_order(
    sizes: Iterable[float],
    errors: Iterable[float],
    claimed: Order,
    *,
    floor: float = 0.0,
    slack: Slack | None = None,
    sharp: bool = False,
    spacings: bool = False,
) -> Convergence:
    """Whether the errors fall at the claimed order or faster. With `sharp`, they may not fall faster.

    Sizes count cells or steps, or with `spacings` are their lengths. Errors up to `floor` are round-off.
    """
    if claimed != "spectral" and (isinstance(claimed, str) or not 0 < claimed < inf):
        raise InputError(f'the order is {excerpt(claimed)}. Give a positive number, or "spectral".')
    series = _clear_series(sizes, errors, floor, spacings, 0.0 if claimed == "spectral" else claimed)
    if isinstance(series, Convergence):
        return series
    slopes = read_slopes(series.x, series.y)
    if claimed == "spectral":
        holds, claim = _is_spectral(series, slopes), "faster than any power"
    else:
        holds, claim = (
            _has_order(slopes, claimed, slack.amount if slack else 0.0, sharp),
            f"order {claimed:g}",
        )
        if slack:
            claim += f", give or take {MARGIN + slack.amount:g} for {slack.reason}"
    seen = _observed(series, slopes)
    reason = f"{seen.reason.removesuffix('.')}; the claim is {claim}."
    if series.may_be_round_off:
        advice = f"If {series.errors[-1]:.0e} is round-off, give a floor above it. If not, add"
        return replace(seen, reason=f"{reason} {advice} the level {series.next_level:.6g}.")
    if holds is None:
        return replace(seen, reason=f"{reason} To decide it, add the level {series.next_level:.6g}.")
    return replace(seen, verdict=Verdict.SUPPORTED if holds else Verdict.REFUTED, reason=reason)


def measure_order(
    sizes: Iterable[float], errors: Iterable[float], *, floor: float = 0.0, spacings: bool = False
) -> Convergence:
    """The order as `judge_order` reads it. With no claim, the verdict is always inconclusive."""
    series = _clear_series(sizes, errors, floor, spacings, inf)
    return series if isinstance(series, Convergence) else _observed(series, read_slopes(series.x, series.y))


def observed_order(
    sizes: Sequence[float], errors: Sequence[float], floor: float, spread: float = STRAIGHT
) -> float | None:
    """The p of error ≈ C·size⁻ᵖ, for sizes that grow. None if the data show no such law.

    Round-off is left out, which is all up to `floor` and any higher floor that is found. Then the coarsest
    levels are left out until the slope between each two neighbours is within `spread` of the fit.
    For step sizes, or for results whose limit is unknown, use `grid_study`.
    """
    try:
        series = _clear_series(sizes, errors, floor, False, inf)
    except InputError:
        return None
    straight = None if isinstance(series, Convergence) else straight_part(series.x, series.y, spread)
    return straight[1] if straight else None


def _has_order(slopes: Slopes, claimed: float, slack: float, sharp: bool) -> bool | None:
    margin = min(MARGIN, claimed / 2) + slack
    excluded = min(_EXCLUDED, 0.75 * claimed) + slack
    if slopes.high < claimed - margin or (sharp and slopes.low > claimed + margin):
        return False
    wobbles_about_it = slopes.shape == Shape.WOBBLE and slopes.high >= claimed and not sharp
    reaches = slopes.limit >= claimed - margin or wobbles_about_it
    exceeds = sharp and min(slopes.order, slopes.limit) > claimed + margin
    return True if reaches and slopes.low >= max(claimed - excluded, 0.01) and not exceeds else None


def _is_spectral(series: _Series, slopes: Slopes) -> bool | None:
    """A power law has one slope. That of an exponential grows in proportion to the size."""
    x, y = series.x, series.y
    middle = (x.size - 1) // 2
    early, _ = fit_line(x[: middle + 1], y[: middle + 1])
    late, _ = fit_line(x[middle:], y[middle:])
    before, last = (np.diff(y) / np.diff(x))[-2:]
    overall = log(late / early) / ((x[-1] - x[0]) / 2) if min(early, late) > 0 else 0.0
    lately = log(last / before) / ((x[-1] - x[-3]) / 2) if min(before, last) > 0 else 0.0
    if overall >= _STEEPENING and last >= early:
        if last >= _STEEP and (
            lately >= _STEEPENING or (series.floor is not None and slopes.high - late > 1)
        ):
            return True
        if last >= _STEEP / 2 and min(overall, lately) >= 2 * _STEEPENING and x.size > FEWEST_LEVELS:
            return True
        if late >= _STEEP and slopes.shape == Shape.WOBBLE and slopes.first < middle and overall >= 0.7:
            return True
    # Over the levels that were read, an exponential would have left the range that the slopes keep to.
    room = max(slopes.order, 1) * np.expm1(_STEEPENING * (x[-1] - x[min(slopes.first, x.size - 3)]))
    return False if slopes.high < max(slopes.order, 0) + room else None


def _clear_series(
    sizes: Iterable[float], errors: Iterable[float], floor: float, spacings: bool, claimed: float
) -> _Series | Convergence:
    """The levels to read an order from, or why there are too few."""
    levels, error = np.array(list(sizes), dtype=float), np.abs(np.array(list(errors), dtype=float))
    if levels.shape != error.shape or not (levels > 0).all() or np.unique(levels).size < levels.size:
        raise InputError("the levels must be positive and differ, and each needs one error.")
    if not levels.size or not np.isfinite([levels, error]).all():
        return _unread("An error is missing or not finite. Mend that run, or leave its level out.")
    counts = 1 / levels if spacings else levels
    read = _evenly_spread(counts)
    levels, counts, error = levels[read], counts[read], error[read]
    clear = find_round_off(counts, error, floor)
    start, stop, ends_in_round_off = clear.start, clear.stop, clear.stop < levels.size
    if ends_in_round_off and stop - start >= 2 and clear.floor > 0:
        # The first error in round-off is at most the floor, so the slope down to it is at least this.
        error[stop] = max(clear.floor, error[stop])
        before, down = np.diff(-np.log(error[stop - 2 : stop + 1])) / np.diff(
            np.log(counts[stop - 2 : stop + 1])
        )
        if (down > before and not claimed) or (
            stop - start < FEWEST_LEVELS and claimed and down >= claimed - MARGIN
        ):
            stop += 1
    next_level = _level_to_add(levels, start, stop, ends_in_round_off, spacings)
    if stop - start >= FEWEST_LEVELS:
        found = clear.floor if ends_in_round_off else None
        return _Series(levels[start:stop], error[start:stop], spacings, found, next_level, clear.possible)
    advice = f"An order needs three levels that are clear of it: add the level {next_level:.6g}."
    if start:
        return _unread(
            f"The error falls to round-off at the level {levels[start - 1]:.6g}, and rises again. {advice}"
        )
    if ends_in_round_off:
        reason = (
            f"The error is round-off, {error[stop:].max():.1e} at most, from the level {levels[stop]:.6g} on."
        )
        return replace(_unread(f"{reason} {advice}"), shape=Shape.ROUND_OFF, at_round_off=True)
    return _unread(f"An order needs three levels: add the level {next_level:.6g}.")


def _unread(reason: str) -> Convergence:
    return Convergence(verdict=Verdict.INCONCLUSIVE, reason=reason, shape=Shape.UNREAD)


def _evenly_spread(counts: Array) -> np.ndarray:
    """Indices from the coarsest to the finest."""
    ascending = np.argsort(counts)
    if counts.size <= _MOST_LEVELS:
        return ascending
    wanted = np.geomspace(counts.min(), counts.max(), _MOST_LEVELS)
    return ascending[np.unique(np.searchsorted(counts[ascending], wanted).clip(max=counts.size - 1))]


def _level_to_add(levels: Array, start: int, stop: int, ends_in_round_off: bool, spacings: bool) -> float:
    """A finer one or, where that would be round-off too, one between the last that are clear, or a coarser."""
    finer = 0.5 if spacings else 2.0
    if not ends_in_round_off:
        return float(levels[-1] * finer)
    if stop - start < 2:
        level = levels[0] / finer
    else:
        widest = start + int(np.abs(np.diff(np.log(levels[start:stop])))[::-1].argmax())
        last = stop - 1 - (widest - start)
        level = np.sqrt(levels[last - 1] * levels[last])
    whole = not spacings and not (levels % 1).any()
    return float(max(round(level), 1)) if whole else float(f"{level:.2g}")


def _observed(series: _Series, slopes: Slopes) -> Convergence:
    levels, errors = series.levels[slopes.first :], series.errors[slopes.first :]
    uncertainty = max(slopes.high - slopes.order, slopes.order - slopes.low, 0.0)
    steps = np.diff(series.y) / np.diff(series.x)
    order = f"{round(slopes.order, 2) + 0.0:.2f}"
    if isfinite(uncertainty):
        order += f" ± {uncertainty:.2f}"
    trend = ", ".join(f"{round(each, 2) + 0.0:.2f}" for each in steps[-3:])
    behaviour = {
        Shape.POWER: f"falls at order {order}",
        Shape.WOBBLE: f"falls at order {order}, with a constant that wobbles",
        Shape.RISING: f"falls at order {order}, which is still rising ({trend})",
        Shape.FALLING: f"falls at order {order}, which is still sinking ({trend})",
        Shape.STALL: f"stalls at {errors[-1]:.1e}",
        Shape.GROWTH: f"grows to {errors[-1]:.1e}",
    }[slopes.shape]
    reason = f"From the {'spacing' if series.spacings else 'level'} {levels[0]:.6g} to {levels[-1]:.6g} the error {behaviour}"
    if series.floor is not None:
        reason += ", and then reaches round-off"
    return Convergence(
        verdict=Verdict.INCONCLUSIVE,
        reason=f"{reason}.",
        shape=slopes.shape,
        order=slopes.order,
        uncertainty=uncertainty if isfinite(uncertainty) else None,
        levels=tuple(levels.tolist()),
        at_round_off=series.floor is not None,
    )
