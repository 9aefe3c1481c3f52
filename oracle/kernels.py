"""The distributed kernel: γ(ξ) = scale · φ(r)/|ξ|, with r = 2|ξ|/Z and φ = (r − 1 + δ)/δ on 1 − δ ≤ r ≤ 1."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ..model import Case
from .arithmetic import VALUES, Arithmetic
from .numbers import Exact, Real, checked_digits, exact, mp, precision, to_real


def support(case: Case) -> tuple[Fraction, Fraction]:
    """The distances between which γ is not zero."""
    return (1 - case.kernel.delta) * case.column.depth / 2, case.column.depth / 2


def has_pole(case: Case) -> bool:
    """Whether γ's formula, continued to ξ = 0, is singular there."""
    return case.kernel.delta < 1


def profile(case: Case, arithmetic: Arithmetic) -> Callable[[Any], Any]:
    """γ as a function of a distance within its support."""
    inner, outer = support(case)
    start, factor = arithmetic.number(inner), arithmetic.number(case.kernel_scale / (outer - inner))
    if not has_pole(case):
        return lambda _: factor
    return lambda distance: factor * (distance - start) / distance


def kernel(case: Case, xi: Exact, *, digits: int = 30) -> Real:
    """γ(ξ)."""
    inner, outer = support(case)
    distance = abs(exact(xi, "xi"))
    margin = (distance - inner) / outer  # what is left after the subtraction in φ
    with precision(checked_digits(digits) + 5 + (int(1 / margin).bit_length() // 3 if margin else 0)):
        return profile(case, VALUES)(to_real(distance)) if inner <= distance <= outer else mp.zero


def kernel_integral(case: Case, depth: Exact | None = None, *, digits: int = 30) -> Real:
    """∫γ(ξ) dξ over the whole line or, given a depth z, ∫γ(z′ − z) dz′ over the column."""
    inner, outer = support(case)
    z = None if depth is None else exact(depth, "depth")
    reaches = (outer, outer) if z is None else (z, case.column.depth - z)
    widths = [min(reach, outer) - inner for reach in reaches if reach > inner]
    lost = max((int(outer / width).bit_length() // 3 for width in widths), default=0)
    with precision(checked_digits(digits) + 5 + lost):
        total = to_real(sum(widths, Fraction(0)))
        if inner:
            total -= to_real(inner) * mp.fsum(VALUES.log1p(to_real(width / inner)) for width in widths)
        return to_real(case.kernel_scale / (outer - inner)) * total
