"""What the slopes of log error against log size say of the order that they tend to."""

from dataclasses import dataclass, replace
from enum import StrEnum
from math import expm1, inf, log

import numpy as np

from .round_off import Array

FEWEST_LEVELS = 3  # two points always lie on a line
STRAIGHT = 0.15  # slopes this near to their fit are one power law
_STILL = 0.02  # errors printed with three digits move a slope by this much
_JUMP = 0.6  # a slope that rises by more may come from two terms that cancel at one level
_WOBBLE = log(2)  # a constant may change by a factor 2 between levels, as a kink moves across a cell
# Student's t at 99%, by the degrees of freedom. With one, the slope is trusted to twice its last change.
_STUDENT = (7.0, 7.0, 4.5, 3.7, 3.4, 3.1, 3.0)


class Shape(StrEnum):
    POWER = "power law"
    WOBBLE = "wobbling constant"
    RISING = "rising order"
    FALLING = "falling order"
    STALL = "stall"
    GROWTH = "growth"
    ROUND_OFF = "round-off"  # reached too soon to show an order
    UNREAD = "too few levels"


@dataclass(frozen=True)
class Slopes:
    """The levels from `first` on have the slope `order`. It tends to `limit`, within `low` and `high`."""

    shape: Shape
    first: int
    order: float
    limit: float
    low: float
    high: float


def fit_line(x: Array, y: Array) -> tuple[float, float]:
    """The least-squares slope of y against x, and its standard error."""
    x, y = x - x.mean(), y - y.mean()
    slope = float(x @ y / (x @ x))
    variance = np.sum((y - slope * x) ** 2) / max(x.size - 2, 1)
    return slope, float(np.sqrt(variance / (x @ x)))


def straight_part(x: Array, y: Array, spread: float = STRAIGHT) -> tuple[int, float] | None:
    """The first level and the slope of the longest end whose neighbours all agree with its fit."""
    slopes = np.diff(y) / np.diff(x)
    for first in range(x.size - FEWEST_LEVELS + 1):
        order, _ = fit_line(x[first:], y[first:])
        if np.abs(slopes[first:] - order).max() <= spread:
            return first, order
    return None


def read_slopes(x: Array, y: Array) -> Slopes:
    """x is log size, and y is −log error, on three levels or more."""
    slopes = np.diff(y) / np.diff(x)
    changes = np.diff(slopes)[-3:]
    leaves_its_line = abs(changes[0]) < _STILL and (changes[1:] < -STRAIGHT).all()
    one_way = (changes > 0).all() or (changes < 0).all() or leaves_its_line
    found = _trend(x, y) if one_way or _finest_falls_short(x, y) else _scatter(x, y)
    found = _allow_for_earlier_wobble(found, x, y)
    found = replace(found, high=max(found.high, float(slopes[-2:].min())))
    if straight := straight_part(x, y):
        first, order = straight
        settled = max(abs(found.limit - order), abs(slopes[-1] - order)) < STRAIGHT / 3
        if found.shape != Shape.WOBBLE or first == 0 or abs(order - found.order) < STRAIGHT:
            found = replace(found, first=first, order=order, shape=Shape.POWER if settled else found.shape)
    last = (y[-1] - y[-3]) / (x[-1] - x[-3])
    if max(last, slopes[-1]) < -0.25:
        return replace(found, shape=Shape.GROWTH)
    if max(found.order, slopes[-1]) < 0.3 and (found.shape != Shape.POWER or found.order < 0.1):
        return replace(found, shape=Shape.STALL)
    return found


def _confidence(x: Array, y: Array) -> tuple[float, float]:
    slope, error = fit_line(x, y)
    return slope, error * _STUDENT[min(x.size - 2, len(_STUDENT)) - 1]


def _scatter(x: Array, y: Array) -> Slopes:
    """Slopes that go up and down. Coarse levels are left out where that halves the uncertainty."""
    first, (order, doubt) = 0, _confidence(x, y)
    for later in range(1, x.size - FEWEST_LEVELS + 1):
        slope, narrower = _confidence(x[later:], y[later:])
        if narrower < doubt / (4 if x.size - later == FEWEST_LEVELS else 2):
            first, order, doubt = later, slope, narrower
    # A wobble that is bounded cannot tilt the line by more than this.
    high = min(
        order + doubt, max(order, (y[-1] - y[-2]) / (x[-1] - x[-2])) + 2 * _WOBBLE / (x[-1] - x[first])
    )
    return Slopes(Shape.WOBBLE, first, order, order, order - doubt, high)


def _finest_falls_short(x: Array, y: Array) -> bool:
    """Whether the last slope lies far under all that the three or more before it show."""
    slopes = np.diff(y) / np.diff(x)
    earlier = slopes[-4:-1]
    if slopes[-1] < min(earlier.min(), 0) - _WOBBLE / (x[-1] - x[-2]):
        return True
    return earlier.size == 3 and slopes[-1] < earlier.min() - max(2 * np.ptp(earlier), 2 * _STILL)


def _trend(x: Array, y: Array) -> Slopes:
    """Slopes that move one way. A second term makes their change shrink, or grow, as a power of the size."""
    slopes = np.diff(y) / np.diff(x)
    steps = np.diff(x[1:] + x[:-1]) / 2
    drifts = np.diff(slopes) / steps
    last, change, step = float(slopes[-1]), float(slopes[-1] - slopes[-2]), float(steps[-1])
    decay = 1.0  # the next term of an expansion, where too few levels show no other
    if drifts.size > 1 and abs(change) > _STILL / 4:
        decay = log(max(abs(drifts[-2]), _STILL / 2 / step) / abs(drifts[-1])) / float(steps[-2:].mean())

    def remaining(power: float) -> float:
        return change / expm1(min(power, 2) * step)

    if change >= 0 and decay > 0.2:
        limit = last + min(remaining(max(decay, 1)), STRAIGHT)
        low = last if change < _JUMP else last - change
        high = last + remaining(decay / 2)  # which is exact for a logarithmic factor
    elif change >= 0:  # faster than any power, or an error that is about to change its sign
        limit = low = last - change
        high = inf if change > _STILL else last + change
    else:
        # Where the change grows, a term of lower order is taking over, and the next change is larger.
        coming = change * min(np.exp(-decay * step), 4)
        limit = last + (min(coming, remaining(max(decay, 1))) if drifts.size > 1 else remaining(2))
        low = last + min(3 * coming if decay < 0 else 0, remaining(max(0.75 * decay, 0.5)))
        low = max(low, min(last, 0))
        high = last + min(-change, _WOBBLE / (x[-1] - x[-2]))
    found = Slopes(Shape.RISING if change >= 0 else Shape.FALLING, x.size - 2, last, limit, low, high)
    return _allow_for_wobble(found, x, y)


def _allow_for_earlier_wobble(found: Slopes, x: Array, y: Array) -> Slopes:
    """The last slopes may agree by chance, if those before them went up and down about one line."""
    changes = np.diff(np.diff(y) / np.diff(x))
    turns = np.count_nonzero(np.diff(np.sign(changes[np.abs(changes) > 2 * _STILL])))
    order, doubt = _confidence(x, y)
    if not turns or np.ptp(y - order * x) > _WOBBLE * (1 if turns == 1 else 2 * turns):
        return found
    return replace(found, low=min(found.low, order - doubt / 2), high=max(found.high, order + doubt / 2))


def _allow_for_wobble(found: Slopes, x: Array, y: Array) -> Slopes:
    """One or two changes of the slope may be no trend at all."""
    changes = np.diff(np.diff(y) / np.diff(x))[-3:]
    if changes.size == 3 and abs(np.sign(changes).sum()) == 3:
        return found
    order, doubt = _confidence(x[-3:], y[-3:])
    doubt = min(doubt, 2 * _WOBBLE / (x[-1] - x[-3])) / min(changes.size, 2)
    return replace(found, low=min(found.low, order - doubt), high=max(found.high, order + doubt))
