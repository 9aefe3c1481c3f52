"""Elementary functions of a ball: of a disc where they are analytic on it, else of the real interval."""

from collections.abc import Callable

from .balls import UNDEFINED, UNKNOWN, Ball, between, mpfr, number
from .numbers import Fast, gmpy2


def _monotone(function: Callable[[Fast], Fast], x: Ball) -> Ball:
    return UNDEFINED if x.undefined else between(function(x.lower), function(x.upper))


def _exponential(function: Callable[[Fast], Fast], x: Ball) -> Ball:
    if not x.analytic:
        return _monotone(function, x)
    return Ball(function(x.mid), gmpy2.exp(x.upper) * -gmpy2.expm1(-x.rad), True)


def exp(x: Ball) -> Ball:
    return _exponential(gmpy2.exp, x)


def expm1(x: Ball) -> Ball:
    return _exponential(gmpy2.expm1, x)


def _logarithm(function: Callable[[Fast], Fast], x: Ball, branch_point: int) -> Ball:
    if not x.lower > branch_point:
        return UNDEFINED if x.undefined or x.upper <= branch_point else UNKNOWN
    if not x.analytic:
        return _monotone(function, x)
    return Ball(function(x.mid), -gmpy2.log1p(-x.rad / (x.mid - branch_point)), True)


def log(x: Ball) -> Ball:
    return _logarithm(gmpy2.log, x, 0)


def log1p(x: Ball) -> Ball:
    return _logarithm(gmpy2.log1p, x, -1)


def _sine_or_cosine(x: Ball, which: int) -> Ball:
    if x.undefined:
        return x
    if x.rad > 2:
        return Ball(mpfr(0), mpfr(1), False)
    pair = gmpy2.sin_cos(x.mid)
    value, slope = pair[which], pair[1 - which]
    rad = abs(slope) * gmpy2.sinh(x.rad) + abs(value) * 2 * gmpy2.sinh(x.rad / 2) ** 2
    return Ball(value, rad, x.analytic)


def sin(x: Ball) -> Ball:
    return _sine_or_cosine(x, 0)


def cos(x: Ball) -> Ball:
    return _sine_or_cosine(x, 1)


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
