"""The soils in plain NumPy, for the references and for a checked solver. They owe nothing to our solver.

Each has a `code`, and its fields in the order in which a program reads them (docs/check.md).
A complex argument stays complex, for Jacobians by a complex step.
"""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...model.errors import look_up
from ...model.physics import soils

Array = NDArray[np.floating]


@dataclass(frozen=True)
class Soil:
    """A model gives the suction −h from Se, and Se, its slope and K from the suction."""

    code: ClassVar[int]
    theta_r: float
    theta_s: float
    alpha: float

    def head(self, theta: ArrayLike) -> Any:
        return -self._suction(self._saturation_of(theta))

    def conductivity(self, theta: ArrayLike) -> Any:
        with np.errstate(divide="ignore"):
            return self._conductivity(self._suction(self._saturation_of(theta)))

    def water_content(self, head: ArrayLike) -> Any:
        return self.theta_r + (self.theta_s - self.theta_r) * self._saturation(self._unsaturated(head))

    def capacity(self, head: ArrayLike) -> Any:
        """dθ/dh."""
        suction = self._unsaturated(head)
        with np.errstate(divide="ignore", invalid="ignore"):
            slope = (self.theta_s - self.theta_r) * self._saturation(suction) * self._log_slope(suction)
        return np.where(np.real(suction) > self._entry(), slope, 0)[()]

    def conductivity_at_head(self, head: ArrayLike) -> Any:
        with np.errstate(divide="ignore"):
            return self._conductivity(self._unsaturated(head))

    def _saturation_of(self, theta: ArrayLike) -> Any:
        return (np.asarray(theta) - np.float64(self.theta_r)) / (self.theta_s - self.theta_r)

    def _unsaturated(self, head: ArrayLike) -> Any:
        suction = np.float64(0) - np.asarray(head)
        if suction.dtype == float:
            return np.maximum(suction, self._entry())
        return np.where(suction.real < self._entry(), self._entry(), suction)[()]

    def _entry(self) -> float:
        """The suction up to which the soil is saturated."""
        return 0.0

    def _suction(self, saturation: Any) -> Any:
        raise NotImplementedError

    def _saturation(self, suction: Any) -> Any:
        raise NotImplementedError

    def _log_slope(self, suction: Any) -> Any:
        """d(log Se)/dh."""
        raise NotImplementedError

    def _conductivity(self, suction: Any) -> Any:
        raise NotImplementedError


@dataclass(frozen=True)
class VanGenuchten(Soil):
    code: ClassVar[int] = 1
    n: float
    k_s: float
    l: float  # noqa: E741

    @property
    def _m(self) -> float:
        return 1 - 1 / self.n

    def _power(self, suction: Any) -> Any:
        return (self.alpha * suction) ** self.n

    def _suction(self, saturation: Any) -> Any:
        log_x = np.log(saturation) / self._m - np.log1p(self._power(self._entry()))
        return np.expm1(-log_x) ** (1 / self.n) / self.alpha

    def _saturation(self, suction: Any) -> Any:
        return ((1 + self._power(suction)) / (1 + self._power(self._entry()))) ** -self._m

    def _log_slope(self, suction: Any) -> Any:
        return self._m * self.n / suction / (1 + 1 / self._power(suction))

    def _conductivity(self, suction: Any) -> Any:
        pores = self._pores(suction) / self._pores_at_entry
        return self.k_s * self._saturation(suction) ** self.l * pores**2

    @cached_property
    def _pores_at_entry(self) -> float:
        return self._pores(np.float64(self._entry())) if self._entry() else 1.0

    def _pores(self, suction: Any) -> Any:
        return -np.expm1(-self._m * np.log1p(1 / self._power(suction)))


@dataclass(frozen=True)
class WithAirEntry(VanGenuchten):
    """It has its own code, so that a program that knows no air entry stops rather than ignores it."""

    code: ClassVar[int] = 4
    air_entry: float

    def _entry(self) -> float:
        return -self.air_entry


@dataclass(frozen=True)
class Gardner(Soil):
    code: ClassVar[int] = 2
    k_s: float

    def _suction(self, saturation: Any) -> Any:
        return -np.log(saturation) / self.alpha

    def _saturation(self, suction: Any) -> Any:
        return np.exp(-self.alpha * suction)

    def _log_slope(self, suction: Any) -> Any:
        return self.alpha

    def _conductivity(self, suction: Any) -> Any:
        return self.k_s * self._saturation(suction)


@dataclass(frozen=True)
class Haverkamp(Soil):
    code: ClassVar[int] = 3
    beta: float
    k_s: float
    a: float
    gamma: float

    def _suction(self, saturation: Any) -> Any:
        return (self.alpha * (1 / saturation - 1)) ** (1 / self.beta)

    def _saturation(self, suction: Any) -> Any:
        return self.alpha / (self.alpha + suction**self.beta)

    def _log_slope(self, suction: Any) -> Any:
        return self.beta * suction ** (self.beta - 1) / (self.alpha + suction**self.beta)

    def _conductivity(self, suction: Any) -> Any:
        return self.k_s * self.a / (self.a + suction**self.gamma)


@dataclass(frozen=True)
class BrooksCorey(Soil):
    code: ClassVar[int] = 5
    n: float
    k_s: float
    l: float  # noqa: E741

    def _entry(self) -> float:
        return 1 / self.alpha

    def _suction(self, saturation: Any) -> Any:
        return saturation ** (-1 / self.n) / self.alpha

    def _saturation(self, suction: Any) -> Any:
        return (suction / self._entry()) ** -self.n

    def _log_slope(self, suction: Any) -> Any:
        return self.n / suction

    def _conductivity(self, suction: Any) -> Any:
        return self.k_s * self._saturation(suction) ** (2 / self.n + self.l + 2)


SOIL_MODELS: dict[str, type[Soil]] = {
    "van-genuchten": VanGenuchten,
    "gardner": Gardner,
    "haverkamp": Haverkamp,
    "brooks-corey": BrooksCorey,
}


def plain_soil(soil: soils.Soil) -> Soil:
    kind = look_up(SOIL_MODELS, soil.model, "soil", "check")
    kind = WithAirEntry if getattr(soil, "air_entry", 0) else kind
    return kind(*(float(getattr(soil, field.name)) for field in fields(kind)))
