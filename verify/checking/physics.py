"""The soils and kernels that a checked solver is handed, in plain NumPy.

Each has a `code` and its fields in the order in which a program reads them (docs/check.md).
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ...model import Case


@dataclass(frozen=True)
class VanGenuchten:
    code: ClassVar[int] = 1
    theta_r: float
    theta_s: float
    alpha: float
    n: float
    k_s: float
    l: float  # noqa: E741

    def head(self, theta: ArrayLike) -> Any:
        return -(np.expm1(-self._log_x(theta)) ** (1 / self.n)) / self.alpha

    def conductivity(self, theta: ArrayLike) -> Any:
        m, log_x = 1 - 1 / self.n, self._log_x(theta)
        with np.errstate(divide="ignore"):  # log(0) at saturation gives the right limit
            return self.k_s * np.exp(self.l * m * log_x) * np.expm1(m * np.log1p(-np.exp(log_x))) ** 2

    def working_range(self) -> tuple[float, float]:
        """Water contents on the bend of the retention curve, far from its singular ends whatever n is."""
        dry, wet = self.theta_r + (self.theta_s - self.theta_r) * np.array([0.25, 0.7]) ** (1 - 1 / self.n)
        return float(dry), float(wet)

    def _log_x(self, theta: ArrayLike) -> Any:
        """x = Se^(1/m). A complex θ stays complex, for Jacobians by a complex step."""
        saturation = (np.asarray(theta) - np.float64(self.theta_r)) / (self.theta_s - self.theta_r)
        return np.log(saturation) / (1 - 1 / self.n)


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


Soil = VanGenuchten
Kernel = Distributed


def soil_of(case: Case) -> Soil:
    soil = case.soil
    return VanGenuchten(*map(float, (soil.theta_r, soil.theta_s, soil.alpha, soil.n, soil.k_s, soil.l)))


def kernel_of(case: Case) -> Kernel:
    outer = case.column.depth * Fraction(1, 2)
    return Distributed(float((1 - case.kernel.delta) * outer), float(outer), float(case.kernel_scale))
