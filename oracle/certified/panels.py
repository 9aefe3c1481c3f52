"""The column as panels, each with polynomials for K, H and K·H and proven bounds on their errors."""

import math
from collections import deque
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from .numbers import (
    COMPLEX,
    SERIES,
    Arb,
    Rational,
    Unbounded,
    acb,
    arb,
    arb_poly,
    arb_series,
    ball,
    flint,
    rational,
    within,
)
from .soil import GivenState, Stretch

RADIUS = 4  # of a panel's disc, in half-widths: each Taylor term gains two bits
WORK = 250_000  # in operations on a short ball, with their overhead: some seconds
_WORK_PER_PIECE = 2_000  # more, for each row of a profile or other linear switch
MAX_GROWTH = 2**24  # how far the disc's bound may exceed the values on the panel
_SOIL_OPERATIONS = 30


class Model(NamedTuple):
    """A function is within `error` of the polynomial for −1 ≤ x ≤ 1, where z = middle + half·x."""

    polynomial: Arb
    error: Arb


class Panel(NamedTuple):
    a: Rational
    b: Rational
    models: tuple[Model, ...] | None  # of K, H and K·H; None if they have no bound


def _model(coefficients: list[Arb], tail: Arb) -> Model:
    """The radii move into the error, so that the polynomial is exact."""
    return Model(arb_poly([c.mid() for c in coefficients]), sum((c.rad() for c in coefficients), tail))


def _flat(k: Arb, h: Arb, middle: Arb, half: Arb) -> tuple[Model, ...]:
    potential = [h - middle, -half]
    return tuple(_model(each, arb(0)) for each in ([k], potential, [k * c for c in potential]))


class Cover:
    """Panels for one state. Each adds about 2^−bits to a mean over the length `width`."""

    def __init__(self, state: GivenState, width: Fraction, bits: int) -> None:
        self._state, self._width, self._tolerance = state, width, arb(2) ** -bits
        self._depth = state.case.column.depth
        self._length_cost = max(1, flint.ctx.prec / 1000) ** 1.5
        self._work = WORK * max(1, bits / 200)
        self.panels: list[Panel] = []
        queue = deque(pairwise([Fraction(0), *state.case.interfaces, self._depth]))
        while queue:
            a, b = queue.popleft()
            stretch = Stretch(state, a, b)
            models, good = self._examine(stretch, a, b)
            if good or self.exhausted or (b - a) * 2 ** (bits + 8) < width:
                self.panels.append(Panel(rational(a), rational(b), models))
            else:
                cut = (a + b) / 2 if stretch.reading.cut is None else stretch.reading.cut
                queue += [(a, cut), (cut, b)]
                self._work += 0 if stretch.reading.cut is None else _WORK_PER_PIECE * max(1, bits / 200)
        self.panels.sort(key=lambda panel: panel.a)

    @property
    def exhausted(self) -> bool:
        return self._work <= 0

    def _cost(self, stretch: Stretch) -> float:
        return (_SOIL_OPERATIONS + stretch.reading.operations) * self._length_cost

    def _examine(self, stretch: Stretch, a: Fraction, b: Fraction) -> tuple[tuple[Model, ...] | None, bool]:
        """The best models found, and whether they meet the tolerance."""
        self._work -= self._cost(stretch)
        middle, half = ball((a + b) / 2), ball((b - a) / 2)
        try:
            k, h = stretch.ranges()
        except Unbounded:
            return None, False
        tolerance = self._tolerance * ball(max(Fraction(1), self._width / (b - a)))
        k_size, h_size = k.abs_upper(), h.abs_upper() + ball(self._depth)
        if k.rad() <= tolerance * k_size and h.rad() <= tolerance * h_size:
            return _flat(k, h, middle, half), True
        # Some soils' curves are analytic beyond θs, so a Taylor model would hide a state that passes it.
        if stretch.reading.decided and not stretch.may_be_too_wet and not self.exhausted:
            try:
                return self._taylor(stretch, middle, half, tolerance), True
            except Unbounded:
                pass
        return _flat(k, h, middle, half), False

    def _taylor(self, stretch: Stretch, middle: Arb, half: Arb, tolerance: Arb) -> tuple[Model, ...]:
        """Cauchy: if |f| ≤ M on the disc, terms from xⁿ on total at most M·RADIUS⁻ⁿ/(1 − 1/RADIUS)."""
        box = acb(middle + within(RADIUS * half), within(RADIUS * half))
        k, h = stretch.branch(box, COMPLEX)
        largest = [f.abs_upper() for f in (k, h - box, k * (h - box))]
        k, h = stretch.branch(acb(middle), COMPLEX)
        excess = (largest[0] / abs(k)).max(1) * (largest[1] / (abs(h) + ball(self._depth))).max(1)
        if not excess < MAX_GROWTH:
            raise Unbounded
        terms = max(2, math.ceil(float((excess / tolerance).log()) / math.log(RADIUS)))
        self._work -= self._cost(stretch) * terms / 20
        z = arb_series([middle, half], prec=terms)
        try:
            k, h = stretch.branch(z, SERIES)
        except (ValueError, ZeroDivisionError):  # flint cannot tell a divisor from zero
            raise Unbounded from None
        tail = ball(Fraction(RADIUS, (RADIUS - 1) * RADIUS**terms))
        series = (k, h - z, k * (h - z))
        models = tuple(_model(f.coeffs(), bound * tail) for f, bound in zip(series, largest, strict=True))
        if not all(f.prec >= terms for f in series) or not all(model.error.is_finite() for model in models):
            raise Unbounded
        return models
