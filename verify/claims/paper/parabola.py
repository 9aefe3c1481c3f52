"""Proven bounds on the exact solution that starts from a parabola, with no source and no end values imposed.

Within a tube about θ⁰ that keeps clear of θr and θs, L is a Lipschitz map of continuous profiles. If |L|·T is
less than the tube's radius, Picard's theorem gives one solution up to T, and it stays in the tube. It is
continuous in z and C¹ in t, and meets the equation at every point, the ends included.
"""

from fractions import Fraction
from typing import Literal, NamedTuple

from ....model import Case
from ....oracle.certified.curves import of_saturation
from ....oracle.certified.numbers import REAL, Arb, ball, bounds, working_bits
from ...references.paper_model import paper_model

PEAK = Fraction(1, 5)  # within both examples' initial range
# The tube's radius is under the 0.00125 by which the counterexample's ends lie below its peak.
RADIUS = Fraction(1, 1000)
_BITS = 64  # the width of the bounds comes from the tube, not from rounding


class Parabola(NamedTuple):
    """θ⁰ = PEAK − sag·((z − crest)/Z)²."""

    crest: Fraction
    sag: Fraction
    depth: Fraction

    def __call__(self, z: Fraction) -> Fraction:
        return PEAK - self.sag * ((z - self.crest) / self.depth) ** 2

    def extremes(self, a: Fraction, b: Fraction) -> tuple[Fraction, Fraction]:
        return min(self(a), self(b)), self(min(max(self.crest, a), b))

    def mirrored(self) -> "Parabola":
        return self._replace(crest=self.depth - self.crest)

    @property
    def formula(self) -> str:
        return f"{float(PEAK)}-{float(self.sag)}*((z-{float(self.crest)})/{float(self.depth):g})**2"


class Proof(NamedTuple):
    """Each holds at all times up to the case's end, provided that `drift` is under RADIUS."""

    drift: Fraction  # |θ − θ⁰| at any depth is at most this
    theta: tuple[Fraction, Fraction]  # the range of θ
    ends: Fraction  # θ at either end is at most this
    rate: tuple[Fraction, Fraction]  # the range of ∂θ/∂t at the crest


def _curves(case: Case, extremes: tuple[Fraction, Fraction], drift: Fraction) -> tuple[Arb, Arb]:
    """All values of K and h within `drift` of that range. Both rise with θ."""
    soil = case.soil
    dry, wet = (
        of_saturation(soil, ball((theta - soil.theta_r) / (soil.theta_s - soil.theta_r)), REAL)
        for theta in (extremes[0] - drift, extremes[1] + drift)
    )
    return dry[0].union(wet[0]), dry[1].union(wet[1])


def _ends_of(value: Arb) -> tuple[Fraction, Fraction]:
    if (ends := bounds(value)) is None:
        raise ArithmeticError("The tube about the parabola leaves the soil's range.")
    return ends


def prove(case: Case, initial: Parabola, sign: Literal[-1, 1] = -1) -> Proof:
    """H = h + sign·z. As γ ≥ 0, the bonds to one side add ∫γ times some value in the range of K̄·(H′ − H)."""
    delta, depth = paper_model(case)[1].delta, case.column.depth
    nearest, farthest = (1 - delta) * depth / 2, depth / 2
    driest, wettest = initial.extremes(Fraction(0), depth)
    with working_bits(_BITS):
        one_side = ball(case.kernel_scale) * (1 + ball((1 - delta) / delta) * ball(1 - delta).log())
        k, h = _curves(case, (driest, wettest), RADIUS)
        drift = _ends_of(2 * one_side * k * (h.upper() - h.lower() + ball(farthest)))[1] * case.time.end

        side = -1 if initial.crest > depth / 2 else 1
        if nearest < min(initial.crest, depth - initial.crest):
            raise ValueError("The crest's bonds must all reach to one side.")
        a, b = sorted(initial.crest + side * distance for distance in (nearest, farthest))
        k, h = _curves(case, (PEAK, PEAK), min(drift, RADIUS))
        k_far, h_far = _curves(case, initial.extremes(a, b), min(drift, RADIUS))
        gravity = sign * (ball(a).union(ball(b)) - ball(initial.crest))
        rate = _ends_of(one_side * (k + k_far) / 2 * (h_far - h + gravity))
    ends = max(initial(Fraction(0)), initial(depth)) + drift
    return Proof(drift, (driest - drift, wettest + drift), ends, rate)
