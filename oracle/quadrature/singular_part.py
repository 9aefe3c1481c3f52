"""The part of L from next to the depth itself, where a kernel with a power is singular.

With F(ξ) = (K + K′)/2 · (H′ − H), the pair F(ξ) + F(−ξ) vanishes to the order p, the whole part of the power,
if L exists. So G = (F(ξ) + F(−ξ))/ξᵖ is analytic, and by Schwarz's lemma at most M/Rᵖ, where M bounds the
pair for |ξ| ≤ R. At horizon 0, L is G(0) with p = 2.
"""

from fractions import Fraction

from ...model.physics.kernels import Centred
from ..arithmetic import gauss
from ..arithmetic.balls import Ball
from ..arithmetic.numbers import Fast, gmpy2
from ..arithmetic.systems import SUMS
from ..physics import kernels
from ..physics.existence import check_not_an_end, too_rough
from ..physics.layers import soil_at
from .panels import REACH, Hydraulics, Panel, PanelledState
from .sampled_state import FunctionState

_CLOSED_IN = Fraction(1, 10**9)  # of the column; a function's piece is so narrow only about a kink


class Core:
    """The bonds of one depth that are shorter than `length`."""

    def __init__(
        self, kernel: Centred, reach: Fraction | None, z: Fraction, here: Hydraulics, sides: dict[int, Panel]
    ) -> None:
        power = int(kernel.pole)
        self._kernel, self._power, self._z, self._here = kernel, power, SUMS.number(z), here
        room = min((REACH * (p.b - p.a) - abs(2 * z - p.a - p.b)) / 2 for p in sides.values())
        edges = [p.piece.b - z if side > 0 else z - p.piece.a for side, p in sides.items() if p.piece]
        self.length = min(room / 2, reach or room, *edges)
        if power == 2 and len(sides) == 1:  # at an end, the one branch is continued
            sides = dict.fromkeys((-1, 1), *sides.values())
        self._sides, self._room, self._length = sides, SUMS.number(room), SUMS.number(self.length)
        self._largest = self._noise = self._size = gmpy2.mpfr(0)  # of the pair
        for panel in sides.values():
            largest_k = here.conductivity.size + panel.bound.conductivity.size
            largest_h = (panel.bound.potential - here.potential).size
            k, h = here.conductivity + panel.typical.conductivity, panel.typical.potential - here.potential
            self._largest += largest_k * largest_h / 2
            self._noise += k.rad * largest_h + largest_k * h.rad
            self._size += here.conductivity.mid * (abs(here.potential.mid) + self._length)

    def vanishes(self) -> bool:
        """Whether the pair is as small as it must be, at the distance that shows a jump or a kink best."""
        ratio = min(gmpy2.root(self._noise / self._largest, self._power), self._length / self._room)
        return abs(self._pair(ratio * self._room)) <= self._largest * ratio**self._power + self._noise

    def integral(self, span: kernels.Span, tolerance: Fast) -> tuple[Fast, Fast, Fast]:
        """The value, its error, and the size of its terms."""
        half, p, rest = self._length / 2, self._power, self._power - self._kernel.pole
        radius = min(self._room - half, SUMS.number(span.room(self.length / 2)), gauss.MAX_RADIUS * half)
        scale, numerator = self._length ** SUMS.number(1 + rest), span.bound(Ball(half, radius, True)).size
        largest = scale * gauss.error_from_zero(rest) * numerator * self._largest / self._room**p
        size = (
            scale
            * span.bound(Ball(half, half, True)).size
            * self._size
            / SUMS.number(self._kernel.horizon) ** p
        )
        if not largest:  # the weight is 0 here
            return largest, largest, size
        n, reduction = gauss.nodes_needed(float(radius / half), size * tolerance / largest)
        nodes, weights = gauss.rule_from_zero(n, rest)
        distances = [self._length * x for x in nodes]
        factors = [scale * w * span.value(d) / d**p for w, d in zip(weights, distances, strict=True)]
        value = gmpy2.fsum([factor * self._pair(d) for factor, d in zip(factors, distances, strict=True)])
        return value, largest * reduction + self._noise * gmpy2.fsum(factors), size

    def limit(self, depth: Fraction, order: int) -> tuple[Fast, Fast, Fast]:
        """The same for G(0), which G leaves by at most 2M/R² · (ξ/R)^order. The order is 2 if G is even."""
        ratio = min(gmpy2.root(self._noise / self._largest, 2 + order), self._length / self._room)
        xi = ratio * self._room
        error = 2 * self._largest * ratio**order / self._room**2 + self._noise / xi**2
        return self._pair(xi) / xi**2, error, self._size / SUMS.number(depth) ** 2

    def _pair(self, distance: Fast) -> Fast:
        k, h = self._here.conductivity.mid, self._here.potential.mid
        samples = [panel.sample(self._z + side * distance) for side, panel in self._sides.items()]
        return gmpy2.fsum([(k + k_there) * (h_there - h) for k_there, h_there in samples]) / 2


def core_at(
    panelled: PanelledState, kernel: Centred, z: Fraction, here: Hydraulics, span: kernels.Span | None
) -> Core | None:
    """None if K or H is not known to be analytic up to the depth, as on a branch point."""
    case, state, power = panelled.case, panelled.state, int(kernel.pole)
    sampled = isinstance(state, FunctionState)
    if power == 2 and (kernel.horizon or sampled):
        check_not_an_end(case, z)
    sides = panelled.beside(z)
    pieces = [panel.piece for panel in sides.values() if panel.piece]
    if len(pieces) < len(sides) or not here.bounded:
        return None
    if sampled and power == 2 and any(piece.b - piece.a < _CLOSED_IN * case.column.depth for piece in pieces):
        return None
    # A head that is continuous keeps H so across an interface. K then jumps, which only power 1 bears.
    one_soil = all(soil_at(case, piece.a) == soil_at(case, z) for piece in pieces)
    fit = state.is_continuous(z, pieces) and (one_soil or (state.is_head and power == 1))
    if power == 2:
        fit = fit and pieces[0].branch == pieces[-1].branch
    if not kernel.horizon:
        fit = fit and pieces[0].saturated == pieces[-1].saturated
    core = Core(kernel, span.far if span else None, z, here, sides)
    if power and (not fit or (sampled and not core.vanishes())):
        raise too_rough(kernel, z)
    return core
