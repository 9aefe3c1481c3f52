"""A crack: a broken line that cuts every bond across it, and whose two faces may take a condition."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise
from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator, PlainValidator

from ..errors import InputError
from ..numbers import exact
from ..schema import NotNegative
from .conditions import LIMITS, READS_RECORDS, Exposed

Point = tuple[Fraction, Fraction]  # x, depth


def _points(given: Any) -> tuple[Point, ...]:
    def is_list(value: Any) -> bool:
        return hasattr(value, "__len__") and not isinstance(value, str | Mapping)

    if not (is_list(given) and all(is_list(point) and len(point) == 2 for point in given)):
        raise InputError("write each point as [x, depth], as in points = [[100, 0], [104, 25]].")
    points = tuple((exact(x), exact(depth)) for x, depth in given)
    if len(set(points)) < 2:
        raise InputError("the crack has no length. Give two or more points that differ.")
    return points


class Crack(Exposed):
    may_choose_none: ClassVar = True  # and then its faces are closed

    points: Annotated[tuple[Point, ...], PlainValidator(_points)]
    opens: NotNegative = Fraction(0)

    @property
    def is_closed(self) -> bool:
        return all(getattr(self, key) is None for key in self.alternatives)

    @property
    def segments(self) -> list[tuple[Point, Point]]:
        return [(a, b) for a, b in pairwise(self.points) if a != b]


def _with_default_flux(section: Any) -> Any:
    """A limit alone acts on a flux of 0."""
    if isinstance(section, Mapping) and {*LIMITS} & {*section} and not {*Crack.alternatives} & {*section}:
        return {"flux": 0, **section}
    return section


CrackSection = Annotated[Crack, BeforeValidator(_with_default_flux), READS_RECORDS]
