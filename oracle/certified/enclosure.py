"""Proven bounds on a value, as exact fractions and as text."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

from ..arithmetic.numbers import exact, mp
from ..value import OracleValue

_EXTRA = 3  # digits printed beyond those asked for, so that rounding outwards costs none of them


@dataclass(frozen=True)
class Enclosure:
    """lower ≤ L ≤ upper at one depth. Both are None if no bound could be proved."""

    depth: Fraction
    lower: Fraction | None
    upper: Fraction | None
    certified: bool  # the bounds agree to the digits asked for, or L is zero to far more than those
    lower_text: str  # rounded down
    upper_text: str  # rounded up

    @staticmethod
    def of(
        depth: Fraction, ends: tuple[Fraction, Fraction] | None, digits: int, negligible: bool = False
    ) -> "Enclosure":
        if ends is None:
            return Enclosure(depth, None, None, False, "-Infinity", "Infinity")
        lower, upper = ends
        narrow = (upper - lower) * 10 ** (digits + 1) <= min(abs(lower), abs(upper))
        shown = digits + _EXTRA if lower * upper > 0 else _EXTRA
        texts = _text(lower, shown, ROUND_FLOOR), _text(upper, shown, ROUND_CEILING)
        return Enclosure(depth, lower, upper, narrow or negligible, *texts)

    @property
    def width(self) -> Fraction | float:
        return math.inf if self.lower is None or self.upper is None else self.upper - self.lower

    def meets(self, other: OracleValue) -> bool:
        """Whether some number lies both in here and within the oracle's error of its value."""
        if self.lower is None or self.upper is None or not mp.isfinite(other.error):
            return True
        value, error = exact(other.value, "value"), exact(other.error, "error")
        return self.lower <= value + error and value - error <= self.upper


def _text(number: Fraction, digits: int, rounding: str) -> str:
    context = Context(prec=digits, rounding=rounding, Emin=-(10**17), Emax=10**17, traps=[])
    rounded = context.divide(Decimal(number.numerator), Decimal(number.denominator))
    return f"{rounded:.{digits - 1}e}" if number else "0"
