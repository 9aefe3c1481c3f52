"""Tell rows that are missing from times that are uneven on purpose."""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from itertools import pairwise
from math import lcm
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import excerpt
from ..ordering import Point
from ..saved import Reading, name_rows
from .dates import DAY, Seconds

_JITTER = 0.05  # of a step; an hour written in days to three decimals is 0.041 or 0.042
_PLACES = 10  # decimals; with more, the rounding is too small to matter
_REGULAR = 3 / 4  # the share of usual steps that makes a series of numbers regular
_LONG = 1.5  # steps; nearer to two than to one


class Gap(NamedTuple):
    at: Seconds  # where the data stop, in the points' own unit
    message: str


def on_grid(times: Sequence[Fraction | int]) -> Sequence[Fraction | int]:
    """0, 0.0417, 0.0833 are 24ths: steps that differ by rounding alone are made equal again."""
    scale = lcm(*{time.denominator for time in times})
    digit = next((10.0**-places for places in range(_PLACES) if 10**places % scale == 0), 1)
    if digit == 1:
        return times
    values = np.array([time.numerator / time.denominator for time in times])
    steps = np.diff(np.unique(values))
    usual = steps[np.abs(steps - np.median(steps)) < 1.5 * digit] if steps.size else steps
    if not usual.size or np.ptp(usual) < digit / 2 or digit > _JITTER * usual.mean():
        return times
    parts = round(1 / float(usual.mean()))
    if not parts or DAY % parts or np.abs(np.round(values * parts) / parts - values).max() > 0.501 * digit:
        return times
    return [Fraction(round(time * parts), parts) for time in values.tolist()]


def is_regular(points: list[Point]) -> bool:
    steps = _steps(points)
    return steps.size > 1 and _usual_share(steps, np.median(steps)) >= _REGULAR


def _steps(points: list[Point]) -> NDArray[np.float64]:
    return np.array([after.at - before.at for before, after in pairwise(points)], dtype=float)


def _usual_share(steps: NDArray[np.float64], usual: float | np.floating) -> float:
    return float(np.mean(np.abs(steps - usual) <= _JITTER * usual))


def find_gap(
    points: list[Point], start: Seconds, dated: bool, amounts: bool, reading: Reading, warnings: list[str]
) -> Gap | None:
    """The first long step in a regular series. One in a series that may be regular draws a warning.

    Steps that end by the run's `start` do not count.
    """
    steps, first = _steps(points), bisect_right(points, start, key=lambda point: point.at) - 1
    days = dated and not (steps % DAY).any()
    if days and _monthly(points):
        return None
    usual = steps.min() if days else np.sort(steps)[(steps.size - 1) // 2]
    share = _usual_share(steps, usual)
    long = np.flatnonzero(steps > _LONG * usual)
    if not (long := long[long >= first]).size:
        return None
    before, after = points[long[0]], points[long[0] + 1]
    ends = f"{name_rows([before.row, after.row])}, from {excerpt(before.label)} to {excerpt(after.label)}"
    where = f"between {ends}, is {steps[long[0]] / usual:.3g} times the usual one"
    closing = long[0] == steps.size - 1  # a last row far out says how long the value before it holds
    if days or (share > 1 / 2 if dated else share >= _REGULAR and not closing):
        more = f" (the first of {long.size:,})" if long.size > 1 else ""
        dry = "the total before them" if reading.cumulative else "0"  # in a total, 0 is a reset
        return Gap(
            before.at + Fraction(0 if reading.rows_end_intervals else usual),
            f"the record has a gap{more}: the step {where}. Add the missing rows, with {dry} if it was "
            "dry, or start after them with time.start. If each value does hold from one row to the next, "
            "head the times `from`.",
        )
    if share > 1 / 2 or (dated and amounts):
        mend = "If that is a gap, add the missing rows. If not, head the times `from`."
        warnings.append(f"the step {where}, and the value holds throughout it. {mend}")
    return None


def _monthly(points: list[Point]) -> bool:
    if not all(DAY <= point.at < DAY * date.max.toordinal() for point in points):
        return False
    steps = pairwise(date.fromordinal(int(point.at // DAY)) for point in points)
    return all(12 * (b.year - a.year) + b.month - a.month == 1 and (b - a).days >= 28 for a, b in steps)
