"""Midpoint-radius arithmetic, rounding included, that bounds a function without sampling it.

An analytic ball is a disc in the complex plane about a real point. If a function of one is still analytic,
the function has no singularity in the disc, which bounds the error of a Gauss rule. Any other ball is a real
interval. A NaN midpoint means that the function is certainly undefined there.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from .numbers import Bound, gmpy2

mpfr = gmpy2.mpfr


def rounding(size: Bound) -> Bound:
    """Four units in the last place: mpmath's functions are good to about one."""
    return gmpy2.mul_2exp(size, 3 - gmpy2.get_context().precision)


class Ball:
    __slots__ = ("analytic", "mid", "rad")

    def __init__(self, mid: Bound, rad: Bound, analytic: bool) -> None:
        rad += rounding(abs(mid) + rad)
        if not gmpy2.is_finite(rad):
            mid, rad, analytic = (mid if gmpy2.is_nan(mid) else mpfr(0)), gmpy2.inf(), False
        self.mid, self.rad, self.analytic = mid, rad, analytic

    @property
    def lower(self) -> Bound:
        return self.mid - self.rad

    @property
    def upper(self) -> Bound:
        return self.mid + self.rad

    @property
    def size(self) -> Bound:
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
        if abs(self.mid) > self.rad:
            return 1 if self.mid > 0 else -1
        return 0 if self.rad == 0 else None

    def __neg__(self) -> Ball:
        return Ball(-self.mid, self.rad, self.analytic)

    def __add__(self, other: Ball) -> Ball:
        return Ball(self.mid + other.mid, self.rad + other.rad, self.analytic and other.analytic)

    def __sub__(self, other: Ball) -> Ball:
        return Ball(self.mid - other.mid, self.rad + other.rad, self.analytic and other.analytic)

    def __mul__(self, other: Ball) -> Ball:
        rad = abs(self.mid) * other.rad + self.rad * other.size
        return Ball(self.mid * other.mid, rad, self.analytic and other.analytic)

    def __truediv__(self, other: Ball) -> Ball:
        if not other.sign:
            return UNDEFINED if other.sign == 0 or other.undefined or self.undefined else UNKNOWN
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


def between(a: Bound, b: Bound) -> Ball:
    return Ball((a + b) / 2, abs(b - a) / 2, False) if gmpy2.is_finite(a - b) else UNKNOWN


def union(a: Ball, b: Ball) -> Ball:
    if a.undefined or b.undefined:
        return UNDEFINED if a.undefined and b.undefined else UNKNOWN
    return between(min(a.lower, b.lower), max(a.upper, b.upper))


def _monotone(function: Callable[[Bound], Bound], x: Ball) -> Ball:
    return UNDEFINED if x.undefined else between(function(x.lower), function(x.upper))


def _exponential(function: Callable[[Bound], Bound], x: Ball) -> Ball:
    if not x.analytic:
        return _monotone(function, x)
    return Ball(function(x.mid), gmpy2.exp(x.upper) * -gmpy2.expm1(-x.rad), True)


def exp(x: Ball) -> Ball:
    return _exponential(gmpy2.exp, x)


def expm1(x: Ball) -> Ball:
    return _exponential(gmpy2.expm1, x)


def _logarithm(function: Callable[[Bound], Bound], x: Ball, clearance: Bound) -> Ball:
    """`clearance` is how far the midpoint lies to the right of the branch point."""
    if not clearance > x.rad:
        return UNDEFINED if x.undefined or clearance + x.rad <= 0 else UNKNOWN
    if not x.analytic:
        return _monotone(function, x)
    return Ball(function(x.mid), -gmpy2.log1p(-x.rad / clearance), True)


def log(x: Ball) -> Ball:
    return _logarithm(gmpy2.log, x, x.mid)


def log1p(x: Ball) -> Ball:
    return _logarithm(gmpy2.log1p, x, 1 + x.mid)


def _wave(x: Ball, which: int) -> Ball:
    if x.undefined:
        return x
    if x.rad > 2:
        return Ball(mpfr(0), mpfr(1), False)
    pair = gmpy2.sin_cos(x.mid)
    value, slope = pair[which], pair[1 - which]
    rad = abs(slope) * gmpy2.sinh(x.rad) + abs(value) * 2 * gmpy2.sinh(x.rad / 2) ** 2
    return Ball(value, rad, x.analytic)


def sin(x: Ball) -> Ball:
    return _wave(x, 0)


def cos(x: Ball) -> Ball:
    return _wave(x, 1)


def tanh(x: Ball) -> Ball:
    if x.analytic:
        # tanh(u) = 1 − 2w/(1 + w), with w = exp(−2u) and u = ±x to the right of 0.
        w = exp(x * number(-2 if x.mid > 0 else 2))
        if w.rad < (1 + w.mid) / 2:
            return Ball(gmpy2.tanh(x.mid), 2 * w.rad / ((1 + w.mid) * (1 + w.mid - w.rad)), True)
    return _monotone(gmpy2.tanh, x)


def whole_power(x: Ball, k: int) -> Ball:
    if k < 0:
        return number(1) / whole_power(x, -k)
    if not x.analytic:
        if k % 2 == 0 and k and not x.sign and x.bounded:
            return between(mpfr(0), x.size**k)
        return _monotone(lambda end: end**k, x)
    growth = -gmpy2.expm1(-k * gmpy2.log1p(x.rad / abs(x.mid))) if x.mid else 1
    return Ball(x.mid**k, x.size**k * growth, True)


def power(x: Ball, p: Ball) -> Ball:
    """x**p where x ≥ 0."""
    if x.sign in (0, None) and p.sign == 1 and x.bounded:
        return between(mpfr(0), max(x.upper**p.lower, x.upper**p.upper))
    return exp(p * log(x))
