"""A water content given as a Python function, which can only be sampled.

The column is halved until a Chebyshev series meets every sample taken so far on each part. The nodes include
the part's ends, so a kink beside an end shows too. The series then stands in for the tree of a formula.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, pairwise
from typing import Any, TypeAlias

from ...model import InputError
from ..arithmetic import balls, chebyshev
from ..arithmetic.balls import Ball
from ..arithmetic.numbers import Fast, Real, from_fast, gmpy2, mp, to_fast, to_real
from .pieces import Piece

PROBES = 2048  # evenly spaced samples: a feature wider than their spacing is seen
_FIRST_PARTS = 16
_MAX_DEGREE = 192
_GOLDEN = Fraction(381966011, 10**9)  # keeps samples off the round depths where features tend to start

Samples: TypeAlias = list[tuple[Fast, Fast]]


@dataclass
class FunctionState:
    function: Callable[[Real], Any]
    noise: Fast = 0  # how far the function's own rounding can be trusted
    is_head = False

    def sample(self, z: Real) -> Real:
        bits = mp.prec
        try:
            value = self.function(z)
        finally:
            mp.prec = bits
        if isinstance(value, float):
            self.noise = max(self.noise, gmpy2.mpfr(abs(value)) * 2.0**-52)
        try:
            theta = mp.mpf(value)
        except (TypeError, ValueError):
            theta = mp.nan
        if not mp.isfinite(theta):
            raise InputError(
                f"The state returned {value!r:.40} at depth {mp.nstr(z, 8)}. It must return a real number."
            )
        return theta

    def at(self, z: Fraction) -> Piece:
        value = self._fast(z)
        # If z is not a binary number, the function saw a neighbour of it: perhaps across a jump.
        nudge = 0 if z.denominator.bit_count() == 1 else z / 2 ** (mp.prec - 2)
        spread = max(abs(self._fast(z + step) - value) for step in (-nudge, nudge)) if nudge else 0
        theta = Ball(value, spread + self._floor(value), False)
        return Piece(z, z, lambda _: theta)

    def is_continuous(self, z: Fraction, pieces: list[Piece]) -> bool:
        """Whether the pieces that meet at z agree there, as far as samples can tell."""
        values = [piece.enclose(balls.number(z)) for piece in (*pieces, self.at(z))]
        return not any((a - b).sign for a, b in combinations(values, 2))

    def cut(self, edges: list[Fraction], finest: Fraction) -> list[Piece]:
        depth = edges[-1]
        self._measure_noise(depth)
        degree = min(_MAX_DEGREE, 4 + 2 * (mp.dps // 3))
        grid = [depth * (k + _GOLDEN) / PROBES for k in range(PROBES)]
        seen = [(balls.number(z).mid, self._fast(z)) for z in grid]
        first = sorted({*edges, *(depth * k / _FIRST_PARTS for k in range(_FIRST_PARTS))})
        queue, pieces = deque((a, b, seen) for a, b in pairwise(first)), []
        budget = max(60, min(3000, 6 * 10**8 // (degree**2 * mp.prec)))  # halvings: some tens of seconds
        nodes = chebyshev.points(degree)
        while queue:
            a, b, seen = queue.popleft()
            part = balls.around((a + b) / 2, (b - a) / 2, analytic=False)
            # A hair inside the ends, so that a jump exactly at an end belongs to neither part.
            hair = min(finest / 2**10, (b - a) / 4)
            scale = balls.number((b - a) / 2 - hair).mid
            fresh = [(z, to_fast(self.sample(from_fast(z)))) for z in (part.mid + scale * x for x in nodes)]
            seen = [(z, theta) for z, theta in seen if abs(z - part.mid) <= scale]
            coefficients = chebyshev.coefficients([theta for _, theta in fresh], nodes)
            size = max(abs(theta) for _, theta in fresh)
            tolerance = 2 * self._floor(size) + size * balls.number(finest / depth).mid
            if max(map(abs, coefficients[-4:])) <= tolerance and all(
                abs(chebyshev.value(coefficients, (z - part.mid) / scale) - theta) <= 4 * tolerance
                for z, theta in seen
            ):
                pieces.append(self._smooth(a, b, part.mid, scale, coefficients, tolerance))
            elif budget and b - a > finest:
                budget -= 1
                queue += [(a, (a + b) / 2, seen + fresh), ((a + b) / 2, b, seen + fresh)]
            else:
                values = [theta for _, theta in seen + fresh]
                spread = balls.between(min(values), max(values))
                pieces.append(Piece(a, b, lambda _, s=spread, e=tolerance: Ball(s.mid, 2 * s.rad + e, False)))
        return sorted(pieces, key=lambda piece: piece.a)

    def _smooth(
        self, a: Fraction, b: Fraction, middle: Fast, half: Fast, series: list[Fast], tolerance: Fast
    ) -> Piece:
        series, dropped = chebyshev.chopped(series, tolerance)
        error = 8 * tolerance + dropped
        slopes = [k * k * abs(coefficient) for k, coefficient in enumerate(series)][:0:-1]

        def enclose(z: Ball) -> Ball:
            # The ball lies in the Bernstein ellipse ρ, where |Tₖ′| ≤ k² ρ^(k−1).
            radius, slope = z.rad / half, 0
            rho = 1 + radius + gmpy2.sqrt(radius * (2 + radius)) if z.analytic else 1
            for term in slopes:
                slope = slope * rho + term
            return Ball(chebyshev.value(series, (z.mid - middle) / half), radius * slope + error, z.analytic)

        return Piece(a, b, enclose, lambda z: to_fast(self.sample(from_fast(z))))

    def _fast(self, z: Fraction) -> Fast:
        return to_fast(self.sample(to_real(z)))

    def _floor(self, size: Fast) -> Fast:
        return self.noise + 128 * balls.rounding(abs(size))

    def _measure_noise(self, depth: Fraction) -> None:
        """Find arithmetic in floats: twelfth differences on a fine grid leave nothing else behind."""
        order, step = 12, depth * _GOLDEN / 2**22
        for k in range(24):
            values = [self._fast(depth * (k + _GOLDEN) / 24 + j * step) for j in range(order + 1)]
            size = abs(values[0])
            for _ in range(order):
                values = [after - before for before, after in pairwise(values)]
            # Independent errors grow 1644-fold, the root of the sum of the squared binomials.
            if abs(values[0]) > max(size * 1e-25, 2**order * self._floor(size)):
                self.noise = max(self.noise, abs(values[0]) / 200)
