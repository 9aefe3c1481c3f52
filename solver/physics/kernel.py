"""Every kernel in one form: γ(ξ) = (offset + slope·(|ξ| − inner))/|ξ|^power on inner ≤ |ξ| ≤ outer."""

from typing import NamedTuple

import numpy as np

from ...model import Case
from ...model.physics.kernels import Distributed
from ..numerics.arrays import Vector
from ..numerics.jit import inlined


class Kernel(NamedTuple):
    inner: float
    outer: float
    offset: float
    slope: float
    power: int

    @property
    def singular(self) -> bool:
        """Whether γ is not integrable at ξ = 0, so that only differences may be integrated against it."""
        return self.offset != 0 and self.power > 0


def kernel_of(case: Case) -> Kernel:
    kernel = case.kernel
    if isinstance(kernel, Distributed):
        outer = case.column.depth / 2
        inner = (1 - kernel.delta) * outer
        return Kernel(float(inner), float(outer), 0.0, float(case.kernel_scale / (outer - inner)), 1)
    horizon, power = kernel.horizon, kernel.power
    if not horizon:
        return Kernel(0.0, 0.0, 0.0, 0.0, power)
    uniform = (3 - power) / horizon ** (3 - power)
    if kernel.shape == "uniform":
        return Kernel(0.0, float(horizon), float(uniform), 0.0, power)
    return Kernel(
        0.0, float(horizon), float((4 - power) * uniform), float((power - 4) * uniform / horizon), power
    )


@inlined
def gamma(kernel: Kernel, beyond_inner: float) -> float:
    """γ at |ξ| = inner + beyond_inner. Measured from the support's start, a narrow ramp keeps its digits."""
    distance = kernel.inner + beyond_inner
    divisor = (distance if kernel.power > 0 else 1.0) * (distance if kernel.power > 1 else 1.0)
    return (kernel.offset + kernel.slope * beyond_inner) / divisor


def _moment_rule(kernel: Kernel, near: Vector, far: Vector, moment: int) -> tuple[Vector, Vector]:
    """Points and weights for ∫γ ξ^moment f from near to far: exact for linear f, if moment ≥ power."""
    near, far = (np.clip(end, kernel.inner, kernel.outer)[:, None] for end in (near, far))
    xi = (near + far) / 2 + (far - near) / 2 * np.array([-1, 0, 1]) * 0.6**0.5
    ramp = kernel.offset + kernel.slope * (xi - kernel.inner)
    return xi, (far - near) * np.array([5, 8, 5]) / 18 * ramp * xi ** (moment - kernel.power)


def cut_moment(kernel: Kernel, distances: Vector) -> Vector:
    """w(d) = ∫γξ dξ from d on: the bonds that an end cuts off at the distance d. For powers 0 and 1."""
    return _moment_rule(kernel, distances, np.full_like(distances, kernel.outer), 1)[1].sum(axis=1)


def cell_bonds(kernel: Kernel, width: float) -> Vector:
    """wₖ = ∫γ ξ² hatₖ dξ/(k·width)² for cells k = 1, 2, … apart, with the share of k = 0 given to k = 1.

    They are positive and keep the kernel's second moment, and so the conductivity, exactly.
    """
    reach = int(np.ceil(kernel.outer / width * (1 - 1e-12)))  # 0.3/0.1 is three cells, however it rounds
    if not reach:
        return np.array([width**-2])
    k = np.arange(1.0, reach + 1)
    xi, weights = _moment_rule(kernel, (k - 1) * width, np.where(k < reach, k * width, kernel.outer), 2)
    rising = (weights * (xi / width - (k - 1)[:, None])).sum(axis=1)
    falling = weights.sum(axis=1) - rising
    moments = rising + np.append(falling[1:], 0)
    moments[0] += falling[0]
    return moments / (k * width) ** 2
