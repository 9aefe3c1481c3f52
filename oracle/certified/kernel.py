"""A kernel in Arb, as a polynomial over a power of |ξ|, and its integrals in closed form."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from ...model import Case, InputError
from ...model.errors import look_up
from ...model.physics.kernels import Distributed
from .numbers import Arb, Rational, arb, arb_poly, arb_series, ball, flint, rational, within
from .panels import RADIUS


class Weight(NamedTuple):
    """On 0 ≤ r ≤ 1, φ is at most 1 and within `remainder` of Σ coefficients[j]·rʲ."""

    coefficients: list[Fraction]
    remainder: Fraction = Fraction(0)


def _gaussian(bits: int) -> Weight:
    """Taylor's series of exp(−4.5r²). It alternates, so once its terms fall the next one bounds the rest."""
    coefficients, term = [], Fraction(1)
    while abs(term) * 2**bits > 1:
        coefficients += [term, Fraction(0)]
        term *= Fraction(-9, len(coefficients))
    return Weight(coefficients[:-1], abs(term))


# Each is given the bits that are wanted.
WEIGHTS: dict[str, Callable[[int], Weight]] = {
    "uniform": lambda _: Weight([Fraction(1)]),
    "triangular": lambda _: Weight([Fraction(1), Fraction(-1)]),
    "gaussian": _gaussian,
}


class Kernel:
    """On the support, γ = numerator(|ξ|)/|ξ|^divisor, to within `slack` times peak·(outer/|ξ|)^power.

    That is also a bound on γ.
    """

    def __init__(self, case: Case) -> None:
        given, (inner, outer) = case.kernel, case.kernel_support
        self.inner = rational(inner)
        self.outer = rational(outer)
        self.width = outer - inner or case.column.depth
        if given.pole.denominator > 1:
            raise InputError(
                "kernel.power: certify takes 0, 1 or 2. The oracle takes any power, without a proof."
            )
        self.power = self.divisor = int(given.pole)
        self.numerator, self.peak, self.slack = arb_poly([]), arb(0), arb(0)
        if isinstance(given, Distributed):
            factor = ball(case.kernel_scale / (outer - inner))
            self.numerator = arb_poly([-factor * ball(inner), factor] if inner else [factor])
            self.divisor, self.peak = 1 if inner else 0, factor * ball(given.delta)
        elif outer:
            weight, p = look_up(WEIGHTS, given.shape, "kernel", "certify")(flint.ctx.prec), self.power
            self.slack = ball(weight.remainder)
            moment = sum(
                (ball(a / (3 + j - p)) for j, a in enumerate(weight.coefficients)), within(self.slack)
            )
            c = 1 / (moment * ball(outer ** (3 - p)))  # makes ½∫γξ² one
            self.numerator = arb_poly([c * ball(a / outer**j) for j, a in enumerate(weight.coefficients)])
            self.peak = c / ball(outer**p)

    def integral_bound(self, near: Rational, far: Rational) -> Arb:
        """A bound on ∫γ between these distances."""
        if self.power == 1:
            return self.peak * arb(self.outer) * arb((far - near) / near).log1p()
        return self.peak * arb((far - near) * (self.outer**2 / (near * far) if self.power else 1))

    def integral(self, p: Arb, start: Rational, end: Rational, origin: Rational, half: Rational) -> Arb:
        """∫ γ(ξ)·p(x) dξ for x from start to end, where ξ = half·(x − origin) keeps one sign."""
        # A long numerator is of moderate size only near the support, so shrink the panel to that.
        if len(self.numerator) > 2:
            middle, scale = (start + end) / 2, (end - start) / 2
            p, origin, half = p(arb_poly([arb(middle), arb(scale)])), (origin - middle) / scale, half * scale
            start, end = flint.fmpq(-1), flint.fmpq(1)
        unit = half if origin <= start else -half
        integrand = p * self.numerator(arb_poly([-arb(unit * origin), arb(unit)]))
        value = arb(half / unit**self.divisor) * _moment(integrand, self.divisor, start, end, origin)
        if self.slack.is_zero():
            return value
        near, far = sorted(abs(half * (x - origin)) for x in (start, end))
        return value + within(self.slack * self.integral_bound(near, far) * sum(map(abs, p.coeffs()), arb(0)))


def _moment(p: Arb, q: int, start: Rational, end: Rational, origin: Rational) -> Arb:
    """∫ p(x)/(x − origin)^q dx, for q from 0 to 2."""
    if q == 0:
        return _definite(p, start, end)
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
    if abs(pole) <= RADIUS:  # p is of moderate size out to here, so dividing it loses nothing
        quotient, remainder = divmod(p, arb_poly([-s, 1]))
        return _definite(quotient, start, end) + remainder[0] * arb((end - start) / (start - pole)).log1p()
    # Dividing from the low end instead gives p = (x − pole)·q − qₙ₋₁·xⁿ, with q of n terms.
    terms = max(len(p), math.ceil(flint.ctx.prec / math.log2(int(abs(pole).floor()))))
    quotient = arb_poly((arb_series(p, prec=terms) / arb_series([-s, 1], prec=terms)).coeffs())
    return _definite(quotient, start, end) + within(
        quotient[terms - 1] * arb((end - start) / (abs(pole) - 1))
    )
