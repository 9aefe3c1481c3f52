"""The parameters of a soil. The solver and the oracle each have their own curves."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, ValidationInfo, model_validator

from ..errors import InputError
from ..numbers import show
from ..schema import BadKey, Number, Positive, Section, choose, number
from ..units import Units
from .textures import texture

WaterContent = Annotated[
    Fraction, number(lambda x: 0 <= x <= 1, "Use a fraction from 0 to 1; divide a percentage by 100.")
]


class Soil(Section):
    """Every model gives Se = (θ − θr)/(θs − θr) and K below its air-entry head. Wetter soil is saturated."""

    # In cm and days, with heads of some tens of centimetres. Claims and tests range over these.
    example: ClassVar[Mapping[str, float]]

    model: str
    theta_r: WaterContent
    theta_s: WaterContent
    alpha: Positive
    k_s: Positive

    @property
    def entry_head(self) -> Fraction:
        """The lowest head of saturated soil."""
        return Fraction(0)

    @property
    def has_cusp(self) -> bool:
        """Whether the slope of K is unbounded at saturation, in a way that an air entry would cure."""
        return False

    @model_validator(mode="after")
    def _check_range(self) -> Self:
        if self.theta_r >= self.theta_s:
            raise BadKey("theta_r", f"{show(self.theta_r)} must be below theta_s = {show(self.theta_s)}.")
        return self


class VanGenuchten(Soil):
    """With x = 1/(1 + |αh|ⁿ), m = 1 − 1/n and F(x) = 1 − (1 − x)ᵐ: Se = (x/xₑ)ᵐ, K = k_s·Seˡ·(F(x)/F(xₑ))².

    xₑ is x at the air-entry head, above which the soil is saturated. Without one, xₑ = 1.
    """

    example: ClassVar = {"theta_r": 0.07, "theta_s": 0.42, "alpha": 0.035, "k_s": 22, "n": 1.6}

    name: str | None = None
    n: Annotated[Fraction, number(lambda x: x > 1, "Use n greater than 1, so that m = 1 − 1/n is positive.")]
    l: Number = Fraction(1, 2)  # noqa: E741
    air_entry: Annotated[Fraction, number(lambda x: x <= 0, "Use a negative head, such as -2 cm.")] = (
        Fraction(0)
    )

    @property
    def entry_head(self) -> Fraction:
        return self.air_entry

    @property
    def has_cusp(self) -> bool:
        return self.n < 2 and not self.air_entry

    @model_validator(mode="after")
    def _check_connectivity(self) -> Self:
        lowest = -2 * self.n / (self.n - 1)
        if self.l <= lowest:
            raise BadKey("l", f"K would not vanish in dry soil. Use l above −2/m = {show(lowest)}.")
        return self


class Gardner(Soil):
    """Se = K/k_s = exp(αh)."""

    example: ClassVar = {"theta_r": 0.04, "theta_s": 0.38, "alpha": 0.03, "k_s": 6}


class Haverkamp(Soil):
    """Se = α/(α + |h|^β) and K = k_s·a/(a + |h|^γ)."""

    example: ClassVar = {"theta_r": 0.06, "theta_s": 0.33, "alpha": 900, "k_s": 9}
    example |= {"beta": 2.1, "a": 4000, "gamma": 2.6}

    beta: Positive
    a: Positive
    gamma: Positive


class BrooksCorey(Soil):
    """Se = (α|h|)⁻ⁿ below the air-entry head −1/α, and K = k_s·Se^(2/n + l + 2)."""

    example: ClassVar = {"theta_r": 0.03, "theta_s": 0.43, "alpha": 0.09, "k_s": 31, "n": 0.4, "l": 0.7}

    n: Positive
    l: Number = Fraction(1)  # noqa: E741

    @property
    def entry_head(self) -> Fraction:
        return -1 / self.alpha

    @model_validator(mode="after")
    def _check_connectivity(self) -> Self:
        if self.l <= (lowest := -2 - 2 / self.n):
            raise BadKey("l", f"K would not vanish in dry soil. Use l above −2 − 2/n = {show(lowest)}.")
        return self


SOILS: dict[str, type[Soil]] = {
    "van-genuchten": VanGenuchten,
    "gardner": Gardner,
    "haverkamp": Haverkamp,
    "brooks-corey": BrooksCorey,
}


def make_soil(section: Any, units: Units) -> Soil:
    """The soil of a section. A named class fills in the keys that are left out."""
    if isinstance(section, Soil):
        return section
    if not isinstance(section, Mapping):
        raise InputError('write the soil as a table, such as [soil] with name = "loam".')
    model = choose(section.get("model", "van-genuchten"), *SOILS, key="model")
    named = texture(section["name"], units) if "name" in section and model == "van-genuchten" else {}
    return SOILS[model].model_validate({"model": model, **named, **section})


def _units(info: ValidationInfo) -> Units:
    return (info.data or {}).get("units") or Units()


class Layer(Section):
    """In a file, the soil's keys stand beside `bottom`."""

    bottom: Positive
    soil: Soil

    def as_given(self) -> dict[str, Any]:
        return {"bottom": self.bottom, **self.soil.as_given()}


def _make_layer(section: Any, info: ValidationInfo) -> Any:
    if not isinstance(section, Mapping):
        return section
    soil = make_soil({key: section[key] for key in section if key != "bottom"}, _units(info))
    return {"soil": soil} | {key: section[key] for key in section if key == "bottom"}


SoilSection = Annotated[Soil, BeforeValidator(lambda section, info: make_soil(section, _units(info)))]
LayerSection = Annotated[Layer, BeforeValidator(_make_layer)]
