"""Midpoint-radius arithmetic, rounding included, that bounds a function without sampling it.

An analytic ball is a disc in the complex plane about a real point. If a function of one is still analytic,
the function has no singularity in the disc, which bounds the error of a Gauss rule. Any other ball is a real
interval. A NaN midpoint means that the function is certainly undefined there.
"""

from __future__ import annotations

from fractions import Fraction

from .numbers import Fast, gmpy2

mpfr = gmpy2.mpfr


def rounding(size: Fast) -> Fast:
    """Four units in the last place: mpmath's functions are good to about one."""
    return gmpy2.mul_2exp(size, 3 - gmpy2.get_context().precision)


class Ball:
    # An interval keeps its ends too: as mid ± rad, [1, 1e99] would seem to contain 0.
    __slots__ = ("analytic", "lower", "mid", "rad", "upper")

    def __init__(self, mid: Fast, rad: Fast, analytic: bool) -> None:
        rad += rounding(abs(mid) + rad)
        if not gmpy2.is_finite(rad):
            mid, rad, analytic = (mid if gmpy2.is_nan(mid) else mpfr(0)), gmpy2.inf(), False
        self.mid, self.rad, self.analytic = mid, rad, analytic
        self.lower, self.upper = mid - rad, mid + rad

    @property
    def size(self) -> Fast:
        return abs(self.mid) + self.rad

    @property
    def bounded(self) -> bool:
        return gmpy2.is_finite(self.rad)

    @property
    def undefined(self) -> bool:
        return gmpy2.is_nan(self.mid)

    @property
    def sign(self) -> int | None:
        """None where the ball cannot tell."""
        if self.lower > 0 or self.upper < 0:
            return 1 if self.mid > 0 else -1
        return 0 if self.rad == 0 else None

    def __neg__(self) -> Ball:
        if self.analytic or not self.bounded:
            return Ball(-self.mid, self.rad, self.analytic)
        return between(-self.upper, -self.lower)

    def __add__(self, other: Ball) -> Ball:
        if self.analytic and other.analytic:
            return Ball(self.mid + other.mid, self.rad + other.rad, True)
        return _unusable(self, other) or between(self.lower + other.lower, self.upper + other.upper)

    def __sub__(self, other: Ball) -> Ball:
        if self.analytic and other.analytic:
            return Ball(self.mid - other.mid, self.rad + other.rad, True)
        return _unusable(self, other) or between(self.lower - other.upper, self.upper - other.lower)

    def __mul__(self, other: Ball) -> Ball:
        if self.analytic and other.analytic:
            return Ball(self.mid * other.mid, abs(self.mid) * other.rad + self.rad * other.size, True)
        corners = [a * b for a in (self.lower, self.upper) for b in (other.lower, other.upper)]
        return _unusable(self, other) or between(min(corners), max(corners))

    def __truediv__(self, other: Ball) -> Ball:
        if not other.sign:
            return UNDEFINED if other.sign == 0 else _unusable(self, other) or UNKNOWN
        if not other.analytic:
            return self * between(1 / other.lower, 1 / other.upper)
        centre = abs(other.mid)
        return self * Ball(1 / other.mid, other.rad / (centre * (centre - other.rad)), True)


UNKNOWN = Ball(mpfr(0), gmpy2.inf(), False)
UNDEFINED = Ball(gmpy2.nan(), gmpy2.inf(), False)


def number(value: Fraction | int) -> Ball:
    return Ball(mpfr(gmpy2.mpq(value.numerator, value.denominator)), mpfr(0), True)


def around(centre: Fraction, radius: Fraction | int, *, analytic: bool) -> Ball:
    return Ball(number(centre).mid, number(radius).mid, analytic)


def pi() -> Ball:
    return Ball(gmpy2.const_pi(), mpfr(0), True)


def between(a: Fast, b: Fast) -> Ball:
    if not gmpy2.is_finite(a - b):
        return UNKNOWN
    a, b = min(a, b), max(a, b)
    interval = Ball((a + b) / 2, (b - a) / 2, False)
    interval.lower, interval.upper = a - rounding(abs(a)), b + rounding(abs(b))
    return interval


def _unusable(a: Ball, b: Ball) -> Ball | None:
    if a.bounded and b.bounded:
        return None
    return UNDEFINED if a.undefined or b.undefined else UNKNOWN


def union(a: Ball, b: Ball) -> Ball:
    if a.undefined or b.undefined:
        return UNDEFINED if a.undefined and b.undefined else UNKNOWN
    return between(min(a.lower, b.lower), max(a.upper, b.upper))
