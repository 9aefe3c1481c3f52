"""The units of a case."""

from fractions import Fraction
from typing import Annotated

from .schema import Section, one_of

CENTIMETRES = {"mm": Fraction(1, 10), "cm": Fraction(1), "m": Fraction(100)}
SECONDS = {"s": Fraction(1), "min": Fraction(60), "h": Fraction(3600), "d": Fraction(86400)}


class Units(Section):
    length: Annotated[str, one_of(*CENTIMETRES)] = "cm"
    time: Annotated[str, one_of(*SECONDS)] = "s"
