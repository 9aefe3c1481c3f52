"""Exact inputs, the working precision, and conversions between the kinds of number.

Results, and a user's function, are in mpmath's `mpf`. Samples, their sums and bounds are gmpy2's
`mpfr`, which is several times as fast.
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from importlib import import_module
from numbers import Integral
from threading import RLock
from typing import Any, TypeAlias

from ...model import Case, InputError

# Both libraries build their names at run time, where a type checker cannot follow.
gmpy2: Any = import_module("gmpy2")
libmp: Any = import_module("mpmath.libmp")
mp: Any = import_module("mpmath").mp

Real: TypeAlias = Any  # an mpf
Fast: TypeAlias = Any  # an mpfr
Exact: TypeAlias = int | float | str | Decimal | Fraction | Real

MAX_DIGITS = 1000
_MAX_EXPONENT = 10_000  # 1e999999999 would fill the memory as a fraction
_LOCK = RLock()  # mpmath's precision is shared by all threads


@contextmanager
def precision(digits: int) -> Iterator[None]:
    """Work with this many decimal digits, and put back what was set before."""
    bits = math.ceil(digits * math.log2(10))
    with _LOCK, mp.workprec(bits), gmpy2.context(precision=bits):
        yield


def checked_digits(digits: int) -> int:
    if isinstance(digits, bool) or not isinstance(digits, Integral) or not 1 <= digits <= MAX_DIGITS:
        raise InputError(f"digits must be a whole number from 1 to {MAX_DIGITS}, not {digits!r:.40}.")
    return int(digits)


def exact(number: Exact, name: str) -> Fraction:
    """The number with no rounding: a decimal as written, a float as its binary value."""
    try:
        value = Decimal(number) if isinstance(number, str) and "/" not in number else number
        if isinstance(value, Decimal) and abs(value.adjusted()) > _MAX_EXPONENT:
            raise OverflowError
        if isinstance(value, Integral):
            return Fraction(int(value))
        if isinstance(value, str):
            return Fraction(value)
        numerator, denominator = value.as_integer_ratio()
        return Fraction(int(numerator), int(denominator))
    except (ArithmeticError, AttributeError, ValueError):
        raise InputError(f"{name} must be a finite number such as 7.5, not {number!r:.40}.") from None


def in_column(case: Case, depths: Iterable[Exact], name: str) -> list[Fraction]:
    """The depths exactly, except that the float nearest to the column's depth means the bottom."""
    if isinstance(depths, str) or not isinstance(depths, Iterable):
        raise InputError(f"{name}s must be a list, such as [{depths!r:.40}].")
    bottom = case.column.depth
    points = [bottom if isinstance(z, float) and z == float(bottom) else exact(z, name) for z in depths]
    for z in points:
        if not 0 <= z <= bottom:
            raise InputError(
                f"The {name} {mp.nstr(to_real(z), 17)} is outside the column. "
                f"Give one from 0 to {float(bottom):g}."
            )
    return points


def to_real(number: Fraction) -> Real:
    """The fraction at the working precision."""
    return mp.make_mpf(libmp.from_rational(number.numerator, number.denominator, mp.prec, "n"))


def from_fast(number: Fast) -> Real:
    if not gmpy2.is_finite(number):
        return mp.inf
    mantissa, exponent = number.as_mantissa_exp()
    return mp.make_mpf(libmp.from_man_exp(mantissa, int(exponent)))


def to_fast(number: Real) -> Fast:
    sign, mantissa, exponent, _ = number._mpf_
    return gmpy2.exp2(exponent) * (-mantissa if sign else mantissa)
