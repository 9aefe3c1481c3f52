"""The kernels in plain NumPy, for the references and for a checked solver. They owe nothing to our solver.

Each has a `code`, and its fields in the order in which a program reads them (docs/check.md).
"""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ...model import Case, Formula
from ...model.errors import look_up
from ...model.physics import kernels
from ...oracle.arithmetic.numbers import precision
from ...oracle.physics.kernels import constant, kernel_breaks

_SAME_POINT = 1e-13  # of the horizon: the round-off in a difference of two depths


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
class Centred:
    """A pole at ξ = 0 is given as 0, since a point exchanges no water with itself."""

    code: ClassVar[int]
    horizon: float
    power: float
    scale: float

    def weight(self, r: Any) -> Any:
        raise NotImplementedError

    def __call__(self, xi: ArrayLike) -> Any:
        distance = abs(xi) if isinstance(xi, float) else np.abs(np.asarray(xi, dtype=float))
        pole = _SAME_POINT * self.horizon if self.power else -1
        inside = (pole < distance) & (distance <= self.horizon)
        gamma = (
            self.scale
            * self.weight(inside * distance / self.horizon)
            / (distance + (distance <= pole)) ** self.power
        )
        return np.float64(0) + gamma * inside

    @property
    def breaks(self) -> tuple[float, ...]:
        return 0.0, self.horizon


@dataclass(frozen=True)
class Uniform(Centred):
    code: ClassVar[int] = 2

    def weight(self, r: Any) -> Any:
        return 1.0


@dataclass(frozen=True)
class Triangular(Centred):
    code: ClassVar[int] = 3

    def weight(self, r: Any) -> Any:
        return 1 - r


@dataclass(frozen=True)
class Gaussian(Centred):
    code: ClassVar[int] = 4

    def weight(self, r: Any) -> Any:
        return np.exp(-4.5 * r**2)


@dataclass(frozen=True)
class Weighted(Centred):
    code: ClassVar[int] = 5
    formula: Formula
    kinks: tuple[float, ...]

    def weight(self, r: Any) -> Any:
        return self.formula(r)[()]

    @property
    def breaks(self) -> tuple[float, ...]:
        return 0.0, *self.kinks, self.horizon


Kernel = Distributed | Centred
SHAPES: dict[str, type[Centred]] = {
    "uniform": Uniform,
    "triangular": Triangular,
    "gaussian": Gaussian,
}


def plain_kernel(case: Case) -> Kernel:
    """For a kernel with a positive horizon, or the paper's."""
    kernel = case.kernel
    inner, outer = map(float, case.kernel_support)
    if isinstance(kernel, kernels.Distributed):
        return Distributed(inner, outer, float(case.kernel_scale))
    with precision(25):
        scale = float(constant(kernel, bool(case.column.width)).mid)
    power = kernel.power if isinstance(kernel.power, int) else float(kernel.power)
    if isinstance(kernel, kernels.Weighted):
        return Weighted(outer, power, scale, kernel.weight, tuple(map(float, kernel_breaks(case)[1:-1])))
    return look_up(SHAPES, kernel.shape, "kernel", "check")(outer, power, scale)
