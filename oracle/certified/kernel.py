"""A kernel in Arb, as a sum of powers of |ξ|, and its integral against a polynomial in closed form."""

import math
from fractions import Fraction

from ...model import Case
from ...model.physics.kernels import Distributed
from .numbers import Arb, Rational, arb, arb_poly, arb_series, flint, rational, within
from .panels import REACH


class Kernel:
    """γ = Σ terms[q]/|ξ|^q for inner ≤ |ξ| ≤ outer. There it is at most peak·(outer/|ξ|)^power."""

    def __init__(self, case: Case) -> None:
        given, inner, self.power = case.kernel, Fraction(0), 0
        if isinstance(given, Distributed):
            outer = case.column.depth / 2
            inner = outer * (1 - given.delta)
            factor = case.kernel_scale / (outer - inner)
            terms, peak = {0: factor, 1: -factor * inner}, factor * given.delta
        elif outer := given.horizon:
            p = self.power = given.power
            shape = {p: Fraction(1), p - 1: -1 / outer if given.shape == "triangular" else Fraction(0)}
            moment = sum(factor * outer ** (3 - q) / (3 - q) for q, factor in shape.items())  # ½∫γξ²
            terms, peak = {q: factor / moment for q, factor in shape.items()}, 1 / (moment * outer**p)
        else:  # the classical equation asks as much of a state as power 2
            terms, peak, self.power = {}, Fraction(0), 2
        self.inner, self.outer, self.peak = map(rational, (inner, outer, peak))
        self.terms = {q: rational(factor) for q, factor in terms.items() if factor}
        self.width = outer - inner or case.column.depth

    def ceiling(self, near: Rational, far: Rational) -> Arb:
        """A bound on ∫γ between these distances."""
        if self.power == 1:
            return arb(self.peak * self.outer) * arb((far - near) / near).log1p()
        return arb(self.peak * (far - near) * (self.outer**2 / (near * far) if self.power else 1))

    def integral(self, p: Arb, start: Rational, end: Rational, origin: Rational, half: Rational) -> Arb:
        """∫ γ(ξ)·p(x) dξ for x from start to end, where ξ = half·(x − origin) keeps one sign."""
        unit = half if origin <= start else -half
        parts = (arb(c * half / unit**q) * _moment(p, q, start, end, origin) for q, c in self.terms.items())
        return sum(parts, arb(0))


def _moment(p: Arb, q: int, start: Rational, end: Rational, origin: Rational) -> Arb:
    """∫ p(x)/(x − origin)^q dx, for q from −1 to 2."""
    if q <= 0:
        return _definite(p * arb_poly([-arb(origin), 1]) if q else p, start, end)
    if q == 1:
        return _over_pole(p, start, end, origin)
    by_parts = p(arb(start)) / arb(start - origin) - p(arb(end)) / arb(end - origin)
    return by_parts + _over_pole(p.derivative(), start, end, origin)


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
