"""A value of the operator, and the digits of it that may be printed."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

from .arithmetic.numbers import Real, libmp, mp


@dataclass(frozen=True)
class OracleValue:
    """L at one depth. The true value lies within `error` of `value`."""

    depth: Fraction
    value: Real
    error: Real
    digits: int  # significant digits that are certain, at most those asked for; 0 if L may be zero
    reached: bool  # the digits asked for are certain, or L is zero to far more than those
    text: str  # correctly rounded; "0e-70" is zero to 70 decimal places

    @property
    def error_text(self) -> str:
        """The error, rounded up to one digit."""
        if not mp.isfinite(self.error):
            return "unbounded"
        return f"{_rounded(_decimal(self.error, 20), 1, ROUND_CEILING):.0e}" if self.error else "0"

    def __float__(self) -> float:
        return libmp.to_float(self.value._mpf_, rnd="n")

    def __reduce__(self) -> tuple[object, ...]:
        # An mpf's own pickle is rounded to the precision in force when it is read.
        return _restore, (vars(self), self.value._mpf_, self.error._mpf_)


def _restore(fields: dict, value: tuple, error: tuple) -> OracleValue:
    return OracleValue(**fields | {"value": mp.make_mpf(value), "error": mp.make_mpf(error)})


def _decimal(number: Real, digits: int) -> Decimal:
    return Decimal(libmp.to_str(number._mpf_, digits))


def _rounded(number: Decimal, digits: int, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    return Context(prec=digits, rounding=rounding, Emin=-(10**17), Emax=10**17).plus(number)


def report(depth: Fraction, value: Real, error: Real, negligible: Real, digits: int) -> OracleValue:
    """Keep the digits on which both ends of value ± error agree. Below `negligible`, L counts as zero."""
    if not mp.isfinite(error):
        return OracleValue(depth, value, error, 0, False, "unknown")
    lower, upper = (_decimal(value + side * error, mp.dps + 5) for side in (-1, 1))
    if abs(value) > error:
        # One digit more settles a value that lies half-way between two roundings.
        for count in (digits, digits + 1, *range(digits - 1, 0, -1)):
            if (shown := _rounded(lower, count)) == _rounded(upper, count):
                return OracleValue(
                    depth, value, error, min(count, digits), count >= digits, f"{shown:.{count - 1}e}"
                )
    largest = abs(value) + error
    text = f"0e{_decimal(2 * largest, 20).adjusted() + 1:+d}" if largest else "0"
    return OracleValue(depth, value, error, 0, bool(largest <= negligible), text)
