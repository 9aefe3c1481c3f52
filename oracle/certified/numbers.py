"""Arb's precision, exact conversions, and three arithmetics: intervals, complex boxes and Taylor series."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from importlib import import_module
from operator import methodcaller
from threading import RLock
from typing import Any, TypeAlias

flint: Any = import_module("flint")  # its stubs leave out most operators
arb, acb, arb_poly, arb_series = flint.arb, flint.acb, flint.arb_poly, flint.arb_series

Arb: TypeAlias = Any
Rational: TypeAlias = Any  # an fmpq: as exact as a Fraction, and much faster
Functions: TypeAlias = Mapping[str, Callable[..., Any]]

_MAX_EXPONENT = 200_000  # binary; a bound beyond it would be too long as a fraction
_LOCK = RLock()  # flint's settings are shared by all threads


class Unbounded(ArithmeticError):
    """No bound was found. A smaller ball may have one."""


class Undefined(Unbounded):
    """There is certainly no value anywhere in the ball."""


@contextmanager
def working_bits(bits: int) -> Iterator[None]:
    with _LOCK:
        before = flint.ctx.prec, flint.ctx.cap
        flint.ctx.prec = flint.ctx.cap = bits  # no series needs more terms than there are bits
        try:
            yield
        finally:
            flint.ctx.prec, flint.ctx.cap = before


def rational(number: Fraction) -> Rational:
    return flint.fmpq(number.numerator, number.denominator)


def ball(number: Fraction) -> Arb:
    return arb(rational(number))


def within(radius: Arb) -> Arb:
    """Every number from −radius to radius."""
    return arb(0, radius.abs_upper())


def bounds(x: Arb) -> tuple[Fraction, Fraction] | None:
    """Exact ends of an interval that holds the ball, if there is one of a sane size."""
    if not x.is_finite() or not abs(x) < arb(2) ** _MAX_EXPONENT:
        return None
    tiny = arb(2) ** -_MAX_EXPONENT
    if 0 < abs(x.mid()) < tiny or 0 < x.rad() < tiny:
        x = within(abs(x).max(4 * tiny)) if abs(x.mid()) < tiny else x + within(tiny)
    middle, radius = _fraction(x.mid()), _fraction(x.rad())
    return middle - radius, middle + radius


def _fraction(point: Arb) -> Fraction:
    mantissa, exponent = point.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def finite(x: Any) -> Any:
    """Checked after each step, as a later one could hide a pole: 1/∞ is 0."""
    if not isinstance(x, arb_series) and not x.is_finite():
        raise Unbounded
    return x


def _real_log(x: Arb) -> Arb:
    if x <= 0:
        raise Undefined
    return finite(x.log())


def _real_power(x: Arb, p: Arb) -> Arb:
    if x > 0:
        return (p * x.log()).exp()
    if p.contains_integer() and not x >= 0:  # a negative base may have a value
        raise Unbounded
    if x < 0:
        raise Undefined
    if not p > 0:
        raise Unbounded
    # Only the part of the ball from 0 up has a value.
    return arb(0).union((p * x.upper().log()).exp()) if x.upper() > 0 else arb(0)


def _complex_log(x: Any) -> Any:
    return finite(x.log(analytic=True))  # not finite if the box touches the cut


def _complex_log1p(x: Any) -> Any:
    _complex_log(1 + x)  # log1p has no flag for its cut
    return x.log1p()


# Arb widens a sine by the whole radius even at a crest. The mean value form follows the slope.
def _sin(x: Any) -> Any:
    return x.mid().sin() + x.cos() * (x - x.mid()) if x.rad() < 0.25 else x.sin()


def _cos(x: Any) -> Any:
    return x.mid().cos() - x.sin() * (x - x.mid()) if x.rad() < 0.25 else x.cos()


def _starting_at(constant: Arb, series: Any) -> Any:
    series[0] = constant
    return series


def _series_tanh(x: Any) -> Any:
    side = -1 if x[0] < 0 else 1
    decay = (-2 * side * x).exp()
    return side * (1 - decay) / (1 + decay)


def _methods(*names: str) -> Functions:
    return {"sin": _sin, "cos": _cos} | {name: methodcaller(name) for name in ("tan", "exp", *names)}


REAL: Functions = {**_methods("tanh", "expm1", "log1p"), "log": _real_log, "**": _real_power}
# A finite result proves the function analytic on the box: tan, tanh and quotients have only poles.
COMPLEX: Functions = {
    **_methods("tanh", "expm1"),
    "log": _complex_log,
    "log1p": _complex_log1p,
    "**": lambda x, p: finite(p * _complex_log(x)).exp(),
}
SERIES: Functions = {
    **_methods("sin", "cos", "log"),
    "tanh": _series_tanh,
    "expm1": lambda x: _starting_at(x[0].expm1(), x.exp()),
    "log1p": lambda x: _starting_at(x[0].log1p(), (1 + x).log()),
    "**": lambda x, p: (p * x.log()).exp(),
}
