"""Numbers as the user wrote them: 0.15 is 15/100, not the float nearest to it."""

from decimal import Decimal, InvalidOperation
from fractions import Fraction
from numbers import Integral, Real

from . import limits
from .errors import InputError, excerpt

ROUNDING = Fraction(1, 10**9)  # relative; 0.06 s written in days is a rounded decimal, and still means 0.06 s
_LARGEST = 10**limits.NUMBER_EXPONENT


def exact(value: object) -> Fraction:
    """The exact value of a decimal. A float counts as the shortest decimal that reads back as it."""
    if type(value) is int and abs(value) < _LARGEST:
        return Fraction(value)
    if isinstance(value, Fraction):
        return value
    if isinstance(value, bool) or not isinstance(value, (str, Decimal, Real)):
        raise InputError(f"{excerpt(value)} is not a number. Write one such as 0.15 or 1e-3.")
    try:
        decimal = Decimal(int(value)) if isinstance(value, Integral) else Decimal(str(value))
    except InvalidOperation:
        raise InputError(
            f"{excerpt(value)} is not a number. Write one such as 0.15 or 1e-3, with no unit."
        ) from None
    if not decimal.is_finite():
        raise InputError(f"{decimal} is not a finite number. Give a finite value.")
    if not decimal:
        return Fraction(0)
    if abs(decimal.adjusted()) > limits.NUMBER_EXPONENT:
        raise InputError(
            f"{decimal:.3e} is out of range. Use 0, or a size from 1e-{limits.NUMBER_EXPONENT} "
            f"to 1e{limits.NUMBER_EXPONENT}."
        )
    if len(decimal.as_tuple().digits) > limits.NUMBER_DIGITS:
        raise InputError(f"the number has more than {limits.NUMBER_DIGITS} digits. Round it.")
    return Fraction(*decimal.as_integer_ratio())


def show(value: Fraction | float) -> str:
    """A number for a message."""
    return f"{float(value):.10g}"
