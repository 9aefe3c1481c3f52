"""The soils and kernels that a checked solver is handed, in plain NumPy.

Each has a `code` and its fields in the order in which a program reads them (docs/check.md).
A complex θ stays complex, for Jacobians by a complex step.
"""

from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ....model import Case
from ....model.physics import kernels, soils

_SAME_POINT = 1e-13  # of the horizon: the round-off in a difference of two depths


@dataclass(frozen=True)
class _Soil:
    theta_r: float
    theta_s: float
    alpha: float

    def _saturation(self, theta: ArrayLike) -> Any:
        return (np.asarray(theta) - np.float64(self.theta_r)) / (self.theta_s - self.theta_r)


@dataclass(frozen=True)
class VanGenuchten(_Soil):
    code: ClassVar[int] = 1
    n: float
    k_s: float
    l: float  # noqa: E741

    def head(self, theta: ArrayLike) -> Any:
        return -(np.expm1(-self._log_x(theta)) ** (1 / self.n)) / self.alpha

    def conductivity(self, theta: ArrayLike) -> Any:
        pores = self._pores(self._log_x(theta)) / self._pores(self._log_x_at_entry())
        return self.k_s * self._saturation(theta) ** self.l * pores**2

    def _pores(self, log_x: Any) -> Any:
        with np.errstate(divide="ignore"):  # log(0) at saturation gives the right limit
            return np.expm1((1 - 1 / self.n) * np.log1p(-np.exp(log_x)))

    def _log_x(self, theta: ArrayLike) -> Any:
        """x = xₑ·Se^(1/m)."""
        return self._log_x_at_entry() + np.log(self._saturation(theta)) / (1 - 1 / self.n)

    def _log_x_at_entry(self) -> float:
        return 0.0


@dataclass(frozen=True)
class WithAirEntry(VanGenuchten):
    """It has its own code, so that a program that knows no air entry stops rather than ignores it."""

    code: ClassVar[int] = 4
    air_entry: float

    def _log_x_at_entry(self) -> float:
        return -np.log1p((-self.alpha * self.air_entry) ** self.n)


@dataclass(frozen=True)
class Gardner(_Soil):
    code: ClassVar[int] = 2
    k_s: float

    def head(self, theta: ArrayLike) -> Any:
        return np.log(self._saturation(theta)) / self.alpha

    def conductivity(self, theta: ArrayLike) -> Any:
        return self.k_s * self._saturation(theta)


@dataclass(frozen=True)
class Haverkamp(_Soil):
    code: ClassVar[int] = 3
    beta: float
    k_s: float
    a: float
    gamma: float

    def head(self, theta: ArrayLike) -> Any:
        return -((self.alpha * (1 / self._saturation(theta) - 1)) ** (1 / self.beta))

    def conductivity(self, theta: ArrayLike) -> Any:
        return self.k_s * self.a / (self.a + (-self.head(theta)) ** self.gamma)


@dataclass(frozen=True)
class Distributed:
    code: ClassVar[int] = 1
    inner: float
    outer: float
    scale: float

    def __call__(self, xi: ArrayLike) -> Any:
        factor = self.scale / (self.outer - self.inner)
        if isinstance(xi, float) and self.inner:  # assembly in Python loops calls this a million times
            distance = abs(xi)
            return np.float64(
                factor * (1 - self.inner / distance) if self.inner < distance <= self.outer else 0
            )
        distance = np.abs(np.asarray(xi, dtype=float))
        ramp = 1 - self.inner / np.maximum(distance, self.inner) if self.inner else 1.0
        return factor * ramp * (distance <= self.outer)

    @property
    def breaks(self) -> tuple[float, ...]:
        return self.inner, self.outer


@dataclass(frozen=True)
class Uniform:
    """A pole at ξ = 0 is given as 0, since a point exchanges no water with itself."""

    code: ClassVar[int] = 2
    taper: ClassVar[int] = 0
    horizon: float
    power: int
    scale: float

    def __call__(self, xi: ArrayLike) -> Any:
        distance = abs(xi) if isinstance(xi, float) else np.abs(np.asarray(xi, dtype=float))
        pole = _SAME_POINT * self.horizon if self.power else -1
        gamma = self.scale * (1 - self.taper * distance / self.horizon)
        gamma /= (distance + (distance <= pole)) ** self.power
        return np.float64(0) + gamma * ((pole < distance) & (distance <= self.horizon))

    @property
    def breaks(self) -> tuple[float, ...]:
        return 0.0, self.horizon


@dataclass(frozen=True)
class Triangular(Uniform):
    code: ClassVar[int] = 3
    taper: ClassVar[int] = 1


Soil = VanGenuchten | Gardner | Haverkamp
Kernel = Distributed | Uniform


def soil_of(case: Case) -> Soil:
    soil = case.soil
    if isinstance(soil, soils.VanGenuchten):
        kind = WithAirEntry if soil.air_entry else VanGenuchten
    else:
        kind = Gardner if isinstance(soil, soils.Gardner) else Haverkamp
    return kind(*(float(getattr(soil, field.name)) for field in fields(kind)))


def kernel_of(case: Case) -> Kernel:
    kernel = case.kernel
    if isinstance(kernel, kernels.Distributed):
        outer = case.column.depth * Fraction(1, 2)
        return Distributed(float((1 - kernel.delta) * outer), float(outer), float(case.kernel_scale))
    kind, power = Uniform if kernel.shape == "uniform" else Triangular, kernel.power
    moment = Fraction(1, 3 - power) - Fraction(kind.taper, 4 - power)  # ∫φ(r)·r^(2 − power) dr
    return kind(float(kernel.horizon), power, float(1 / (moment * kernel.horizon ** (3 - power))))
