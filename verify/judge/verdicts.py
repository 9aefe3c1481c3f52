"""Whether errors fall at a claimed order, and the reason in a sentence."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import inf, isfinite
from typing import Literal, TypeAlias

import numpy as np

from ...model.errors import InputError, excerpt
from ..claim import Verdict
from .series import Series, TooFew, clear_series
from .slopes import STRAIGHT, Shape, Slopes, fit_line, read_slopes, straight_part

Order: TypeAlias = float | Literal["spectral"]

MARGIN = 0.1  # by which an observed order may fall short of the claim
_EXCLUDED = 0.4  # an order this much lower must be ruled out, so that half an order is told apart
_STEEP = 8  # above any usual fixed order
_LEVEL = 1e-3  # a slope that is as good as none
_SUDDEN = 2.2  # the exponent a of a Gaussian, which is the fastest, and a tenth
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
    at_least = None if claimed == "spectral" else claimed - MARGIN
    series = clear_series(sizes, errors, floor, spacings, at_least)
    if isinstance(series, TooFew):
        return _unread(series)
    slopes = read_slopes(series.x, series.y)
    if claimed == "spectral":
        holds, claim = _is_spectral(series, slopes), "convergence faster than any power"
    else:
        holds, claim = (
            _has_order(slopes, claimed, slack.amount if slack else 0.0, sharp),
            f"order {claimed:g}",
        )
        if slack:
            claim += f", give or take {MARGIN + slack.amount:g} for {slack.reason}"
    seen = _observed(series, slopes)
    if series.may_be_round_off and not holds and slopes.shape != Shape.POWER:
        advice = f"If {series.errors[-1]:.0e} is round-off, give a floor above it. If not, add the level"
    elif holds is None:
        advice = "To decide it, add the level"
    else:
        reason = f"{seen.reason} That {'supports' if holds else 'rules out'} {claim}."
        return replace(seen, verdict=Verdict.SUPPORTED if holds else Verdict.REFUTED, reason=reason)
    return replace(
        seen, reason=f"{seen.reason} That leaves {claim} open. {advice} {series.level_to_add:.6g}."
    )


def measure_order(
    sizes: Iterable[float], errors: Iterable[float], *, floor: float = 0.0, spacings: bool = False
) -> Convergence:
    """The order as `judge_order` reads it. With no claim, the verdict is always inconclusive."""
    series = clear_series(sizes, errors, floor, spacings, inf)
    return (
        _unread(series) if isinstance(series, TooFew) else _observed(series, read_slopes(series.x, series.y))
    )


def observed_order(
    sizes: Sequence[float], errors: Sequence[float], floor: float, spread: float = STRAIGHT
) -> float | None:
    """The p of error ≈ C·size⁻ᵖ, for sizes that grow. None if the data show no such law.

    Round-off is left out, which is all up to `floor` and any higher floor that is found. Then the coarsest
    levels are left out until the slope between each two neighbours is within `spread` of the fit.
    For step sizes, or for results whose limit is unknown, use `grid_study`.
    """
    try:
        series = clear_series(sizes, errors, floor, False, inf)
    except InputError:
        return None
    straight = None if isinstance(series, TooFew) else straight_part(series.x, series.y, spread)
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


def _is_spectral(series: Series, slopes: Slopes) -> bool | None:
    """A power law has one slope. That of exp(−c·Nᵃ) grows as Nᵃ, so the exponent a tells them apart."""
    if slopes.shape in (Shape.STALL, Shape.GROWTH) and slopes.high < 1:
        return False
    x, y = series.x, series.y
    middle = (x.size - 1) // 2
    halves = np.array([fit_line(x[part], y[part])[0] for part in (slice(middle + 1), slice(middle, None))])
    steps = np.diff(y) / np.diff(x)
    overall = np.diff(np.log(halves.clip(_LEVEL)))[0] / ((x[-1] - x[0]) / 2)
    lately = (np.diff(np.log(steps.clip(_LEVEL))) / np.diff(x[1:] + x[:-1]) * 2)[-2:]
    # An error that is about to change its sign steepens too, but only once, and suddenly.
    once_will_do = lately[-1] <= _SUDDEN and (series.ends_in_round_off or steps[0] >= _STEEP)
    steadily = lately.min() >= _STEEPENING and (lately.size > 1 or once_will_do)
    if steadily and steps[-1] >= (_STEEP / 2 if lately.size > 1 and slopes.high == inf else _STEEP):
        return True
    # Where the slopes wobble, the two halves tell more than the neighbours.
    if x.size > 4 and overall >= _STEEPENING and halves[1] >= _STEEP and steps[-2:].min() > halves[0]:
        return True if series.ends_in_round_off or max(lately) >= _STEEPENING else None
    # Over the levels that were read, an exponential would have left the range that the slopes keep to.
    room = max(slopes.order, 1) * np.expm1(_STEEPENING * (x[-1] - x[min(slopes.first, x.size - 3)]))
    by_chance = slopes.shape == Shape.WOBBLE and not (series.ends_in_round_off and steps[-1] >= _STEEP)
    steepens = lately[-1] >= _STEEPENING and steps[-1] >= 1 and not by_chance
    steepened = overall > 0.1 and halves[1] >= _STEEP / 2 and x.size - slopes.first < 4
    may_go_on = halves[1] >= _STEEP / 2 or x[-1] - x[0] < np.log(8)  # three doublings leave no slope low
    steepened |= overall >= _STEEPENING and slopes.shape == Shape.WOBBLE and may_go_on
    return False if slopes.high < max(slopes.order, 0) + room and not (steepens or steepened) else None


def _unread(series: TooFew) -> Convergence:
    return Convergence(
        verdict=Verdict.INCONCLUSIVE,
        reason=series.reason,
        shape=Shape.ROUND_OFF if series.ends_in_round_off else Shape.UNREAD,
        at_round_off=series.ends_in_round_off,
    )


def _observed(series: Series, slopes: Slopes) -> Convergence:
    has_stopped = slopes.shape in (Shape.STALL, Shape.GROWTH) and slopes.order > 0.3
    levels = series.levels[-3 if has_stopped else slopes.first :]
    uncertainty = max(slopes.high - slopes.order, slopes.order - slopes.low, 0.0)
    span = f"From the {'spacing' if series.spacings else 'level'} {levels[0]:.6g} to {levels[-1]:.6g}"
    ending = ", and then reaches round-off" if series.ends_in_round_off else ""
    return Convergence(
        verdict=Verdict.INCONCLUSIVE,
        reason=f"{span} the error {_behaviour(series, slopes, uncertainty)}{ending}.",
        shape=slopes.shape,
        order=slopes.order,
        uncertainty=uncertainty if isfinite(uncertainty) else None,
        levels=tuple(levels.tolist()),
        at_round_off=series.ends_in_round_off,
    )


def _behaviour(series: Series, slopes: Slopes, uncertainty: float) -> str:
    def text(order: float) -> str:
        return f"{round(order, 2) + 0.0:.2f}"  # never −0.00

    falls = f"falls at order {text(slopes.order)}"
    last = ", ".join(map(text, (np.diff(series.y) / np.diff(series.x))[-3:]))
    within = f" ± {uncertainty:.2f}" if isfinite(uncertainty) else ""
    return {
        Shape.POWER: f"{falls}{within}",
        Shape.WOBBLE: f"{falls}{within}, with a constant that wobbles",
        Shape.RISING: f"{falls}, which rises from level to level ({last})",
        Shape.FALLING: f"{falls}, which sinks from level to level ({last})",
        Shape.STALL: f"stalls at {series.errors[-1]:.1e}",
        Shape.GROWTH: f"grows to {series.errors[-1]:.1e}",
    }[slopes.shape]
