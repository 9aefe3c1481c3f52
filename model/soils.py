"""The parameters of a soil. The solver and the oracle each have their own curves."""

from fractions import Fraction
from typing import Annotated, Self

from pydantic import model_validator

from .numbers import show
from .schema import BadKey, Number, Positive, Table, number, one_of

WaterContent = Annotated[
    Fraction, number(lambda x: 0 <= x <= 1, "Use a fraction from 0 to 1; divide a percentage by 100.")
]


class VanGenuchten(Table):
    """Se = (1 + |αh|ⁿ)⁻ᵐ with m = 1 − 1/n, and Mualem's K = k_s · Seˡ · (1 − (1 − Se^(1/m))ᵐ)²."""

    model: Annotated[str, one_of("van-genuchten")] = "van-genuchten"
    theta_r: WaterContent
    theta_s: WaterContent
    alpha: Positive
    n: Annotated[Fraction, number(lambda x: x > 1, "Use n greater than 1, so that m = 1 − 1/n is positive.")]
    k_s: Positive
    l: Number = Fraction(1, 2)  # noqa: E741

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.theta_r >= self.theta_s:
            raise BadKey("theta_r", f"{show(self.theta_r)} must be below theta_s = {show(self.theta_s)}.")
        lowest = -2 * self.n / (self.n - 1)
        if self.l <= lowest:
            raise BadKey("l", f"K would not vanish in dry soil. Use l above −2/m = {show(lowest)}.")
        return self


Soil = VanGenuchten
