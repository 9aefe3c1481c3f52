"""How a case asks to be solved, and which results it wants."""

from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from fractions import Fraction
from typing import Annotated, NamedTuple, Self

from pydantic import PlainValidator, StrictBool, model_validator

from . import limits
from .errors import InputError, excerpt
from .numbers import show
from .schema import BadKey, Numbers, Positive, Section, number, one_of, whole_number


class SpaceMethod(NamedTuple):
    own_keys: tuple[str, ...]  # those that only some methods read
    unknowns: Callable[["Space"], int | None]  # None if the solver chooses them
    can_step_the_head: bool = False


SPACE_METHODS = {
    "chebyshev": SpaceMethod(("degree", "filter", "across"), lambda space: space.degree + 1),
    "printed": SpaceMethod(("degree", "filter"), lambda space: space.degree + 1),
    "elements": SpaceMethod(("tolerance",), lambda space: None),
    "cells": SpaceMethod(
        ("count", "mean", "across", "totals_only"),
        lambda space: None if space.chooses_cells else space.count,
        can_step_the_head=True,
    ),
}
SPACE_KEYS = {name: method.own_keys for name, method in SPACE_METHODS.items()}
TIME_KEYS = {
    "forward-euler": ("step", "allow_unstable"),
    "backward-euler": ("step",),
    "adaptive": ("tolerance",),
}
USE_CELLS = 'Use space.method = "cells", with time.method = "adaptive".'

Tolerance = Annotated[
    Fraction, number(lambda x: 0 < x < 1, "Use an error in θ between 0 and 1, such as 1e-8.")
]


def foreign_keys(keys: Mapping[str, tuple[str, ...]], method: object) -> set[str]:
    """The keys that other methods read and this one does not."""
    return {key for each in keys.values() for key in each} - set(keys.get(str(method), ()))


class Space(Section):
    method: Annotated[str, one_of(*SPACE_KEYS)] = "chebyshev"
    degree: Annotated[int, whole_number(2, limits.DEGREE)] = 100
    count: Annotated[int, whole_number(3, limits.CELLS)] = 200
    filter: Annotated[int, whole_number(2, 64)] | None = None
    tolerance: Tolerance = Fraction(1, 10**8)
    mean: Annotated[str, one_of("arithmetic", "integral")] = "arithmetic"
    across: Annotated[int, whole_number(2, limits.CELLS)] | None = None
    totals_only: StrictBool = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.totals_only and self.method == "cells" and not self.chooses_cells:
            raise BadKey("totals_only", "it needs space.tolerance in place of space.count. Or remove it.")
        return self

    @property
    def chooses_cells(self) -> bool:
        return self.method == "cells" and {"tolerance", "count"} & self.model_fields_set == {"tolerance"}

    @property
    def unknowns(self) -> int | None:
        """In depth. None if the solver chooses them."""
        return SPACE_METHODS[self.method].unknowns(self)


def _date(value: object) -> datetime:
    """With a zone it becomes UTC, as a record's dates do."""
    try:
        moment = datetime.fromisoformat(str(value))
        return (moment.astimezone(UTC) if moment.tzinfo else moment).replace(tzinfo=None, microsecond=0)
    except (ValueError, OverflowError):
        raise InputError(
            f"{excerpt(value)} is not a date. Write one as 2021-06-28 or 2021-06-28T14:30:00."
        ) from None


class Time(Section):
    end: Positive
    method: Annotated[str, one_of(*TIME_KEYS)] = "forward-euler"
    step: Positive | None = None
    tolerance: Tolerance | None = None  # each integrator has its own default
    allow_unstable: StrictBool = False
    start: Annotated[datetime, PlainValidator(_date)] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.method == "adaptive":
            return self
        if self.step is None:
            raise BadKey("step", f'missing. Give {self.method} a step, or use method = "adaptive".')
        if self.end > self.step * limits.STEPS:
            raise BadKey(
                "step",
                f"{show(self.step)} makes more than the limit of {limits.STEPS:,} steps. "
                f"Use a step of at least {show(self.end / limits.STEPS)}.",
            )
        return self


class Output(Section):
    times: Numbers = (Fraction(0),)
    every: Positive | None = None
    depths: Numbers = ()
    x: Numbers = ()
