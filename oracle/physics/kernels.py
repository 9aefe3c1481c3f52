"""The kernels γ(ξ). docs/model.md has the formulas."""

from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ...model import Case, Formula, InputError
from ...model.geometry import refuse_plane
from ...model.numbers import show
from ...model.physics.kernels import Centred, Distributed
from ..arithmetic import balls, elementary
from ..arithmetic.balls import Ball
from ..arithmetic.formulas import enclose, evaluate
from ..arithmetic.numbers import Exact, Fast, Real, checked_digits, exact, from_fast, mp, precision, to_real
from ..arithmetic.systems import SUMS, VALUES
from . import weights

_GUARD = 8  # digits


class Span(NamedTuple):
    """Distances between which the numerator γ·ξ^pole has one formula."""

    near: Fraction
    far: Fraction
    radius: Fraction  # of a disc about the middle where that is analytic but for a pole; 0 for a sliver
    value: Callable[[Fast], Fast]
    bound: Callable[[Ball], Ball]

    def room(self, distance: Fraction) -> Fraction:
        """The radius of the largest disc about a distance that lies in that disc."""
        return self.radius - abs(distance - (self.near + self.far) / 2)


def has_pole(case: Case) -> bool:
    """Whether γ's formula, continued to ξ = 0, is singular there."""
    return case.kernel.delta < 1 if isinstance(case.kernel, Distributed) else case.kernel.pole > 0


def raised(x: Ball, power: Fraction) -> Ball:
    if power.denominator == 1:
        return elementary.whole_power(x, power.numerator)
    return elementary.power(x, balls.number(power))


def constant(kernel: Centred, in_plane: bool = False) -> Ball:
    """c, which makes ½∫γξ² one, or ½∫γξₓ² in a plane."""
    if not kernel.horizon:
        raise InputError(
            "At horizon 0 the equation is classical, and has no kernel. Give a positive horizon."
        )
    power = Fraction(kernel.power)
    factor, moment = (balls.pi() / balls.number(2), 3) if in_plane else (balls.number(1), 2)
    scale = raised(balls.number(kernel.horizon), moment + 1 - power)
    return balls.number(1) / (factor * weights.moment(kernel, moment - power) * scale)


def kernel_breaks(case: Case) -> list[Fraction]:
    """The distances at which γ starts, changes its formula or ends."""
    inner, outer = case.kernel_support
    if isinstance(case.kernel, Distributed):
        return [inner, outer]
    with precision(30):
        smooth = [piece for piece in weights.pieces(case.kernel) if piece.radius]
    changes = [outer * after.a for before, after in pairwise(smooth) if before.tree != after.tree]
    return [inner, *changes, outer]


def spans(case: Case) -> list[Span]:
    """They cover the support, at the working precision."""
    if isinstance(case.kernel, Distributed):
        return [_ramp(case)]
    c = constant(case.kernel, bool(case.column.width))
    horizon = case.kernel.horizon
    per_horizon = balls.number(1 / horizon)

    def span(piece: weights.Piece) -> Span:
        weight = piece.sampler()
        return Span(
            piece.a * horizon,
            piece.b * horizon,
            piece.radius * horizon,
            lambda distance: c.mid * weight(distance * per_horizon.mid),
            lambda distance: c * enclose(piece.tree, distance * per_horizon),
        )

    return list(map(span, weights.pieces(case.kernel)))


def _ramp(case: Case) -> Span:
    inner, outer = case.kernel_support
    start = balls.number(inner)
    factor = balls.number(case.kernel_scale / (outer - inner))
    everywhere = outer * 10**9
    if not inner:
        return Span(inner, outer, everywhere, lambda _: factor.mid, lambda _: factor)
    return Span(
        inner,
        outer,
        everywhere,
        lambda distance: factor.mid * (distance - start.mid) / distance,
        lambda distance: factor * (distance - start) / distance,
    )


def kernel(case: Case, xi: Exact, *, digits: int = 30) -> Real:
    """γ(ξ)."""
    given, (inner, outer), distance = case.kernel, case.kernel_support, abs(exact(xi, "xi"))
    with precision(checked_digits(digits) + _GUARD):
        if isinstance(given, Distributed):
            ramp = (distance - inner) / distance if distance else 1
            return (
                to_real(case.kernel_scale / (outer - inner) * ramp) if inner <= distance <= outer else mp.zero
            )
        c = from_fast(constant(given, bool(case.column.width)).mid)
        if given.pole and not distance:
            raise InputError(f"With power {show(given.pole)} the kernel is infinite at 0. Give another xi.")
        if distance > outer:
            return mp.zero
        weight = evaluate(Formula("the weight", weights.weight_tree(given)), distance / outer, 0, digits)
        return c * weight / to_real(distance) ** to_real(given.pole)


def kernel_integral(case: Case, depth: Exact | None = None, *, digits: int = 30) -> Real:
    """∫γ(ξ) dξ over the whole line or, given a depth z, ∫γ(z′ − z) dz′ over the column."""
    refuse_plane(case, "kernel_integral")
    given, (inner, outer) = case.kernel, case.kernel_support
    z = None if depth is None else exact(depth, "depth")
    reaches = (outer, outer) if z is None else (z, case.column.depth - z)
    widths = [min(reach, outer) - inner for reach in reaches if reach > inner]
    lost = max((int(outer / width).bit_length() // 3 for width in widths), default=0)
    with precision(checked_digits(digits) + _GUARD + lost):
        if isinstance(given, Centred):
            c, p = constant(given).mid, given.pole
            if p >= 1:
                raise InputError(f"With power {show(p)} the kernel's integral is infinite. Power 0 has one.")
            moments = sum(weights.moment(given, -p, width / outer).mid for width in widths)
            return from_fast(c * SUMS.number(outer) ** SUMS.number(1 - p) * moments)
        total = to_real(sum(widths, Fraction(0)))
        if inner:
            total -= to_real(inner) * mp.fsum(VALUES.log1p(to_real(width / inner)) for width in widths)
        return to_real(case.kernel_scale / (outer - inner)) * total
