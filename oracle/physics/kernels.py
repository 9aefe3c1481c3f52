"""The kernels γ(ξ). docs/model.md has the formulas."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ...model import Case, InputError
from ...model.physics.kernels import Centred, Distributed
from ..arithmetic.numbers import Exact, Real, checked_digits, exact, mp, precision, to_real
from ..arithmetic.systems import VALUES


def support(case: Case) -> tuple[Fraction, Fraction]:
    """The distances between which γ is not zero."""
    if isinstance(case.kernel, Centred):
        return Fraction(0), case.kernel.horizon
    return (1 - case.kernel.delta) * case.column.depth / 2, case.column.depth / 2


def power(case: Case) -> int:
    """γ grows as |ξ|^−power at ξ = 0. The classical equation asks as much of a state as power 2."""
    if isinstance(case.kernel, Distributed):
        return 0
    return case.kernel.power if case.kernel.horizon else 2


def has_pole(case: Case) -> bool:
    """Whether γ's formula, continued to ξ = 0, is singular there."""
    return case.kernel.delta < 1 if isinstance(case.kernel, Distributed) else power(case) > 0


def constant(kernel: Centred) -> Fraction:
    """c, which makes ½∫γξ² one."""
    if not kernel.horizon:
        raise InputError(
            "At horizon 0 the equation is classical, and has no kernel. Give a positive horizon."
        )
    moment = Fraction(1, 3 - kernel.power)
    if kernel.shape == "triangular":
        moment -= Fraction(1, 4 - kernel.power)
    return 1 / (moment * kernel.horizon ** (3 - kernel.power))


def numerator(kernel: Centred, number: Callable[[Fraction], Any]) -> Callable[[Any], Any]:
    """γ·|ξ|^power, as a function of a distance within the horizon."""
    c = number(constant(kernel))
    if kernel.shape == "uniform":
        return lambda _: c
    horizon, slope = number(kernel.horizon), number(constant(kernel) / kernel.horizon)
    return lambda distance: slope * (horizon - distance)


def profile(case: Case, number: Callable[[Fraction], Any]) -> Callable[[Any], Any]:
    """γ as a function of a distance within its support, in the arithmetic of `number`."""
    if isinstance(case.kernel, Centred):
        top = numerator(case.kernel, number)
        return (top, lambda d: top(d) / d, lambda d: top(d) / d / d)[case.kernel.power]
    inner, outer = support(case)
    start, factor = number(inner), number(case.kernel_scale / (outer - inner))
    if not has_pole(case):
        return lambda _: factor
    return lambda distance: factor * (distance - start) / distance


def kernel(case: Case, xi: Exact, *, digits: int = 30) -> Real:
    """γ(ξ)."""
    (inner, outer), gamma = support(case), profile(case, Fraction)
    distance = abs(exact(xi, "xi"))
    if power(case) and not distance:
        raise InputError(f"With power {power(case)} the kernel is infinite at 0. Give another xi.")
    with precision(checked_digits(digits) + 5):
        return to_real(gamma(distance)) if inner <= distance <= outer else mp.zero


def kernel_integral(case: Case, depth: Exact | None = None, *, digits: int = 30) -> Real:
    """∫γ(ξ) dξ over the whole line or, given a depth z, ∫γ(z′ − z) dz′ over the column."""
    (inner, outer), gamma = support(case), profile(case, Fraction)
    if power(case):
        raise InputError(f"With power {power(case)} the kernel's integral is infinite. Power 0 has one.")
    z = None if depth is None else exact(depth, "depth")
    reaches = (outer, outer) if z is None else (z, case.column.depth - z)
    widths = [min(reach, outer) - inner for reach in reaches if reach > inner]
    lost = max((int(outer / width).bit_length() // 3 for width in widths), default=0)
    with precision(checked_digits(digits) + 5 + lost):
        if not inner:  # γ is a straight line
            return to_real(sum((width * gamma(width / 2) for width in widths), Fraction(0)))
        total = to_real(sum(widths, Fraction(0)))
        total -= to_real(inner) * mp.fsum(VALUES.log1p(to_real(width / inner)) for width in widths)
        return to_real(case.kernel_scale / (outer - inner)) * total
