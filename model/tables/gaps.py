"""Tell rows that are missing from times that are uneven on purpose."""

from datetime import date
from itertools import pairwise

import numpy as np

from ..errors import InputError, excerpt
from .dates import DAY
from .ordering import Point
from .saved import name_rows

_JITTER = 0.05  # of a step; an hour written in days to three decimals is 0.041 or 0.042
_LONG = 1.5  # steps; nearer to two than to one


def check_gaps(points: list[Point], dated: bool, amounts: bool, warnings: list[str]) -> None:
    """Refuse a long step in a regular series, and warn of one in a series that may be regular."""
    steps = np.array([after.at - before.at for before, after in pairwise(points)], dtype=float)
    days = dated and not (steps % DAY).any()
    if days and _monthly(points):
        return
    usual = steps.min() if days else np.sort(steps)[(steps.size - 1) // 2]
    share = np.mean(np.abs(steps - usual) <= _JITTER * usual)
    long = np.flatnonzero(steps > _LONG * usual)
    if not long.size:
        return
    before, after = points[long[0]], points[long[0] + 1]
    where = (
        f"between {name_rows([before.row, after.row])}, from {excerpt(before.label)} "
        f"to {excerpt(after.label)}, is {steps[long[0]] / usual:.3g} times the usual one"
    )
    closing = long[0] == steps.size - 1  # a last row far out says how long the value before it holds
    if days or (share > 1 / 2 if dated else share >= 3 / 4 and not closing):
        more = f" (the first of {long.size:,})" if long.size > 1 else ""
        raise InputError(
            f"the record has a gap{more}: the step {where}. Add the missing rows, with 0 if it was dry. "
            "If each value does hold until the next row, head the times `from`."
        )
    if share > 1 / 2 or (dated and amounts):
        warnings.append(
            f"the step {where}, and the value holds throughout it. If that is a gap, add the missing rows. "
            "If not, head the times `from`."
        )


def _monthly(points: list[Point]) -> bool:
    if not all(DAY <= point.at < DAY * date.max.toordinal() for point in points):
        return False
    days = [date.fromordinal(int(point.at // DAY)) for point in points]
    return all(
        12 * (b.year - a.year) + b.month - a.month == 1 and (b - a).days >= 28 for a, b in pairwise(days)
    )
