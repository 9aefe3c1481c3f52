"""Every kernel in one form: γ(ξ) = (offset + slope·(|ξ| − inner))/|ξ|^power on inner ≤ |ξ| ≤ outer."""

from typing import NamedTuple

from ..model import Case
from .jit import compiled


class Kernel(NamedTuple):
    inner: float
    outer: float
    offset: float
    slope: float
    power: int


def kernel_of(case: Case) -> Kernel:
    outer = case.column.depth / 2
    inner = (1 - case.kernel.delta) * outer
    return Kernel(float(inner), float(outer), 0.0, float(case.kernel_scale / (outer - inner)), 1)


@compiled
def gamma(kernel: Kernel, beyond_inner: float) -> float:
    """γ at |ξ| = inner + beyond_inner. Measured from the support's start, a narrow ramp keeps its digits."""
    return (kernel.offset + kernel.slope * beyond_inner) / (kernel.inner + beyond_inner) ** kernel.power
