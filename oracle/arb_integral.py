"""L from the panels' polynomials, which are integrated against the kernel in closed form."""

import math
from bisect import bisect_right

from ..model import Case
from .arb_numbers import Arb, Rational, Unbounded, arb, arb_poly, arb_series, flint, rational, within
from .arb_panels import REACH, Panel


class Kernel:
    """The distributed kernel, γ = factor·(1 − inner/|ξ|) for inner ≤ |ξ| ≤ outer."""

    def __init__(self, case: Case) -> None:
        self.outer = rational(case.column.depth / 2)
        self.inner = self.outer * rational(1 - case.kernel.delta)
        self.width = case.kernel.delta * case.column.depth / 2
        self._factor = rational(case.kernel_scale) / (self.outer - self.inner)

    def ceiling(self, length: Rational) -> Arb:
        """A bound on ∫|γ| over that length of the support."""
        return arb(length * self._factor * (1 - self.inner / self.outer))

    def integral(self, p: Arb, start: Rational, end: Rational, origin: Rational, half: Rational) -> Arb:
        """∫ γ(ξ)·p(x) dξ for x from start to end, where ξ = half·(x − origin) keeps one sign."""
        total = arb(half) * _definite(p, start, end)
        if self.inner:
            total -= arb(self.inner if origin < start else -self.inner) * _over_pole(p, start, end, origin)
        return arb(self._factor) * total


def _definite(p: Arb, start: Rational, end: Rational) -> Arb:
    primitive = p.integral()
    return primitive(arb(end)) - primitive(arb(start))


def _over_pole(p: Arb, start: Rational, end: Rational, pole: Rational) -> Arb:
    """∫ p(x)/(x − pole) dx, for −1 ≤ start < end ≤ 1 and a pole outside start … end."""
    s = arb(pole)
    if abs(pole) <= REACH:  # p is tame out to here, so dividing it loses nothing
        quotient, remainder = divmod(p, arb_poly([-s, 1]))
        return _definite(quotient, start, end) + remainder[0] * arb((end - start) / (start - pole)).log1p()
    # Dividing from the low end instead gives p = (x − pole)·q − qₙ₋₁·xⁿ, with q of n terms.
    terms = max(len(p), math.ceil(flint.ctx.prec / math.log2(int(abs(pole).floor()))))
    quotient = arb_poly((arb_series(p, prec=terms) / arb_series([-s, 1], prec=terms)).coeffs())
    return _definite(quotient, start, end) + within(
        quotient[terms - 1] * arb((end - start) / (abs(pole) - 1))
    )


def flow(kernel: Kernel, panels: list[Panel], z: Rational, k: Arb, potential: Arb) -> tuple[Arb, Arb]:
    """L at a depth with this K and H, and roughly the size of its terms before they cancel."""
    total, size = arb(0), arb(0)
    for top, bottom in ((z - kernel.outer, z - kernel.inner), (z + kernel.inner, z + kernel.outer)):
        first, last = (bisect_right(panels, end, key=lambda panel: panel.a) for end in (top, bottom))
        for a, b, models in panels[max(0, first - 1) : last]:
            start, end = max(a, top), min(b, bottom)
            if start >= end:
                continue
            if models is None:
                raise Unbounded
            (k_there, k_error), (h_there, h_error), (product, product_error) = models
            # (K′ + K)(H′ − H), multiplied out.
            p = product - k_there * potential + h_there * k - k * potential
            error = product_error + k_error * abs(potential) + h_error * k
            middle, half, weight = (a + b) / 2, (b - a) / 2, kernel.ceiling(end - start)
            low, high, origin = ((depth - middle) / half for depth in (start, end, z))
            total += kernel.integral(p, low, high, origin, half) + within(error * weight)
            size += weight * (k + k_there[0]) * (abs(potential) + abs(h_there[0]) + arb(half))
    return total / 2, size / 2
