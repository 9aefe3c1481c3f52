"""From a record's rows to the intervals over which their values hold."""

import re
from fractions import Fraction
from itertools import pairwise
from statistics import median_low

from ...errors import InputError, excerpt
from ..ordering import Point
from ..saved import Reading, name_rows
from .dates import DAY

_SUMMED = re.compile(r"cum|running|to.date|\bytd\b|(?<![a-z])acc(?![a-z])", re.IGNORECASE)
_MAY_BE_SUMMED = re.compile(r"total|(?<![a-z])(tot|sum|season|event|storm|gesamt)", re.IGNORECASE)
_PERIODS = {"hourly": 3600, "daily": DAY, "weekly": 7 * DAY, "monthly": 28 * DAY, "yearly": 365 * DAY}
_SAY = "If it is one, say cumulative = true beside its path, and if not, cumulative = false."
_DIP = Fraction(4, 5)  # a reset seldom leaves more than this share of a total
_SUSPECT_ROWS = 6  # wet ones in a row that never fall; by chance, under one storm in a hundred


def intervals(
    points: list[Point], reading: Reading, opens_at_zero: bool, absent: dict[int, str], warnings: list[str]
) -> list[Point]:
    """Each point starts an interval and has its value. The last only closes the one before."""
    first, last = points[0], points[-1]
    if reading.cumulative:
        absent |= {b.row: absent.get(b.row, absent[a.row]) for a, b in pairwise(points) if a.row in absent}
        if dips := [b.row for a, b in pairwise(points) if _DIP * a.value < b.value < a.value]:
            problem = f"the running total dips in {name_rows(dips)}. As a reset, its value counts again."
            warnings.append(f"{problem} If it is noise, keep the earlier value until the total passes it.")
        # A fall is a reset.
        gains = (b.value if b.value < a.value else b.value - a.value for a, b in pairwise(points))
        rows = [b._replace(at=a.at, value=gain) for (a, b), gain in zip(pairwise(points), gains, strict=True)]
        return [*rows, last]
    if reading.stamp == "end":
        opening = 0 if first.at > 0 and opens_at_zero else 2 * first.at - points[1].at
        return [first._replace(at=opening), *(b._replace(at=a.at) for a, b in pairwise(points)), last]
    return [*points, last._replace(at=2 * last.at - points[-2].at)]


def check_for_running_total(
    heading: str, points: list[Point], absent: dict[int, str], seconds: Fraction, warnings: list[str]
) -> None:
    """`seconds` is the length of one tick of the points' times."""
    step = median_low(b.at - a.at for a, b in pairwise(points)) * seconds
    is_of_longer_period = any(word in heading.lower() and 2 * step <= span for word, span in _PERIODS.items())
    values = [point.value for point in points if point.row not in absent]
    never_falls = values == sorted(values) and sum(map(bool, values)) > 1
    if _SUMMED.search(heading) or is_of_longer_period or (never_falls and _MAY_BE_SUMMED.search(heading)):
        raise InputError(f"by its heading, the column {excerpt(heading)} may be a running total. {_SAY}")
    wet = [(a.value, b.value) for a, b in pairwise(points) if a.value and b.value]
    falls = sum(b < a for a, b in wet)
    if len(wet) >= _SUSPECT_ROWS and 20 * falls <= len(wet) and any(b > a for a, b in wet):
        warnings.append(f"{excerpt(heading)} was summed, but hardly ever falls, like a running total. {_SAY}")
