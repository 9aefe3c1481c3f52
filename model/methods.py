"""How a case asks to be solved, and which results it wants."""

from fractions import Fraction
from typing import Annotated, Self

from pydantic import StrictBool, model_validator

from . import limits
from .numbers import show
from .schema import BadKey, Numbers, Positive, Table, one_of, whole_number


class Space(Table):
    method: Annotated[str, one_of("chebyshev", "printed")] = "chebyshev"
    degree: Annotated[int, whole_number(2, limits.DEGREE)] = 100


class Time(Table):
    end: Positive
    method: Annotated[str, one_of("forward-euler", "backward-euler")] = "forward-euler"
    step: Positive
    allow_unstable: StrictBool = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.end > self.step * limits.STEPS:
            raise BadKey(
                "step",
                f"{show(self.step)} makes more than the limit of {limits.STEPS:,} steps. "
                f"Use a step of at least {show(self.end / limits.STEPS)}.",
            )
        return self


class Output(Table):
    times: Numbers = (Fraction(0),)
    depths: Numbers = ()
