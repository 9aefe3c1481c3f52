"""The column as panels, on each of which K and H are analytic or the state hardly varies."""

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from ...model import Case, InputError
from ..arithmetic import balls
from ..arithmetic.balls import Ball
from ..arithmetic.numbers import Fast, gmpy2, mp
from ..arithmetic.systems import BOUNDS, SUMS
from ..physics.curves import Curves
from ..physics.existence import out_of_range
from ..physics.layers import layer_at, soil_at
from .pieces import FormulaState, Piece
from .sampled_state import FunctionState

State: TypeAlias = FormulaState | FunctionState

REACH = 3  # a panel's disc, in half-widths
MAX_HALVINGS = 6000
_TAME = 100  # how far a disc may exceed the values on the axis; more only costs nodes
_SLACK = 64  # how far rounding elsewhere in a panel may exceed the bound at its middle
_PROBE = Fraction(381966011, 10**9)  # off the round depths, where a formula may have a removable 0/0


class Hydraulics(NamedTuple):
    conductivity: Ball
    potential: Ball

    @property
    def bounded(self) -> bool:
        return self.conductivity.bounded and self.potential.bounded


@dataclass(frozen=True, eq=False)
class Panel:
    a: Fraction
    b: Fraction
    bound: Hydraulics  # over the panel's disc
    typical: Hydraulics  # at the middle; the radii bound the error of a sample
    sample: Callable[[Fast], tuple[Fast, Fast]]  # K and H
    piece: Piece | None = None  # None if the panel is flat


def _flat(a: Fraction, b: Fraction, conductivity: Ball, head: Ball) -> Panel:
    """A panel on which K and h are taken as constant, and what they vary by as an error."""
    disc = balls.around((a + b) / 2, REACH * (b - a) / 2, analytic=True)
    typical = Hydraulics(conductivity, head - balls.number((a + b) / 2))
    return Panel(
        a, b, Hydraulics(conductivity, head - disc), typical, lambda z: (conductivity.mid, head.mid - z)
    )


class PanelledState:
    """A state examined once, for all depths, to a relative tolerance of 10^−target."""

    def __init__(self, case: Case, state: State, breaks: list[Fraction], target: int) -> None:
        self.case, self.state = case, state
        self._bounds = [Curves(layer.soil, BOUNDS) for layer in case.strata]
        self._values = [Curves(layer.soil, SUMS) for layer in case.strata]
        self._depth = balls.number(case.column.depth).mid
        self._finest = case.column.depth / 10 ** (target + 4)
        self._budget = max(250, min(MAX_HALVINGS, 3 * 10**7 // target**2))  # halvings: some tens of seconds
        pieces = state.cut(sorted({Fraction(0), *breaks, *case.interfaces, case.column.depth}), self._finest)
        self.panels = self._bound_the_unbounded(sorted(self._divide(pieces), key=lambda panel: panel.a))

    @property
    def exhausted(self) -> bool:
        return self._budget == 0

    def at(self, z: Fraction) -> Hydraulics:
        """K and H at exactly this depth."""
        piece, point = self.state.at(z), balls.around(z, 0, analytic=False)
        return self._on_axis(piece, self._checked(piece, point), point)

    def beside(self, z: Fraction) -> dict[int, Panel]:
        """The panels just above (−1) and just below (+1) a depth. An end of the column has only one."""
        above, below = (
            find(self.panels, z, key=lambda panel: panel.a) for find in (bisect_left, bisect_right)
        )
        sides = {-1: self.panels[above - 1]} if z > 0 else {}
        return sides | ({1: self.panels[below - 1]} if z < self.case.column.depth else {})

    def _divide(self, pieces: list[Piece]) -> list[Panel]:
        queue, panels = deque((piece, piece.a, piece.b) for piece in pieces), []
        for piece in pieces:
            for end in (piece.a, piece.b):
                self._checked(piece, balls.around(end, 0, analytic=False), may_be_undefined=True)
        while queue:
            piece, a, b = queue.popleft()
            if panel := self._smooth(piece, a, b) or self._nearly_constant(piece, a, b):
                panels.append(panel)
            else:
                self._budget -= 1
                queue += [(piece, a, (a + b) / 2), (piece, (a + b) / 2, b)]
        return panels

    def _smooth(self, piece: Piece, a: Fraction, b: Fraction) -> Panel | None:
        if piece.sample is None:
            return None
        disc = balls.around((a + b) / 2, REACH * (b - a) / 2, analytic=True)
        given = piece.enclose(disc)
        if not given.analytic:
            return None
        bound = self._field(piece, given, disc)
        if not all(part.analytic for part in bound):
            return None
        if bound.conductivity.rad > _TAME * bound.conductivity.mid:
            return None
        if bound.potential.rad > _TAME * (abs(bound.potential.mid) + self._depth):
            return None
        point = Ball(disc.mid, balls.rounding(disc.size), True)
        middle = self._field(piece, piece.enclose(point), point)
        slack = _SLACK * bound.conductivity.size / middle.conductivity.size
        typical = Hydraulics(*(Ball(part.mid, slack * part.rad, True) for part in middle))
        if not self.state.is_head:
            self._check_not_too_wet(piece, a, b)
        return Panel(a, b, bound, typical, self._sampler(piece, piece.sample), piece)

    def _check_not_too_wet(self, piece: Piece, a: Fraction, b: Fraction) -> None:
        """Some soils' curves are analytic beyond θs, so a smooth panel may still leave the range."""
        wettest, queue = balls.number(soil_at(self.case, piece.a).theta_s).upper, deque([(a, b)])
        for _ in range(4 * mp.prec):  # enough to close in on a point that touches θs
            if not queue:
                return
            a, b = queue.popleft()
            if piece.enclose(balls.around((a + b) / 2, (b - a) / 2, analytic=False)).upper > wettest:
                probe = self._checked(piece, balls.around(a + (b - a) * _PROBE, 0, analytic=False))
                if probe.upper < wettest:
                    queue += [(a, (a + b) / 2), ((a + b) / 2, b)]

    def _nearly_constant(self, piece: Piece, a: Fraction, b: Fraction) -> Panel | None:
        """A flat panel, if halving is needless or hopeless. Slivers about a singularity end here."""
        probe = self._checked(piece, balls.around(a + (b - a) * _PROBE, 0, analytic=False))
        given = piece.enclose(balls.around((a + b) / 2, (b - a) / 2, analytic=False))
        last = self.exhausted or b - a <= self._finest / 2**10 or given.rad < 4 * probe.rad
        # Where the state varies visibly across a wide panel, so do K and h: spare the soil curves.
        if not last and (b - a) * 10**4 > self.case.column.depth and given.rad > 1e-4 * given.size:
            return None
        conductivity, head = self._on_axis(piece, given, balls.number(0))
        allowed = balls.number(min(self._finest / (b - a), _PROBE)).mid
        if last or (
            head.bounded
            and conductivity.rad <= allowed * conductivity.size
            and head.rad <= allowed * (head.size + self._depth)
        ):
            return _flat(a, b, conductivity, head)
        return None

    def _bound_the_unbounded(self, panels: list[Panel]) -> list[Panel]:
        """Judge a sliver about a point such as 0/0 or exp(−1/0) by its neighbours, with a wide margin."""
        mended = list(panels)
        for index, panel in enumerate(panels):
            if not panel.bound.bounded and panel.b - panel.a <= self._finest:
                near = [p.bound for p in panels[max(0, index - 8) : index + 9] if p.bound.bounded]
                if near:
                    k = 100 * max(bound.conductivity.size for bound in near)
                    h = 100 * (max(bound.potential.size for bound in near) + self._depth)
                    mended[index] = _flat(panel.a, panel.b, balls.between(-k, k), balls.between(-h, h))
        return mended

    def _checked(self, piece: Piece, z: Ball, *, may_be_undefined: bool = False) -> Ball:
        given, soil = piece.enclose(z), soil_at(self.case, piece.a)
        if given.undefined and not may_be_undefined:
            raise InputError(
                f"The state is not a real number at depth {float(z.mid):.10g}. "
                "Look for a division by 0, or a root or logarithm of a negative number."
            )
        driest, wettest = balls.number(soil.theta_r), balls.number(soil.theta_s)
        # Within a few roundings of θr counts as θr itself, where the head is infinite.
        too_dry = given.upper <= driest.upper + 2**6 * driest.rad
        if not self.state.is_head and (too_dry or given.lower > wettest.upper):
            what = f"The water content {float(given.mid):.10g} at depth {float(z.mid):.10g}"
            raise out_of_range(soil, what)
        return given

    def _field(self, piece: Piece, given: Ball, z: Ball) -> Hydraulics:
        soil, is_head = soil_at(self.case, piece.a), self.state.is_head
        if piece.saturated:
            return Hydraulics(
                balls.number(soil.k_s), (given if is_head else balls.number(soil.entry_head)) - z
            )
        curves = self._bounds[layer_at(self.case, piece.a)]
        conductivity, head = (curves.at_head if is_head else curves.at_theta)(given)
        return Hydraulics(conductivity, head - z)

    def _on_axis(self, piece: Piece, given: Ball, z: Ball) -> Hydraulics:
        """K and H over real depths, where the state may touch saturation."""
        if not given.bounded:
            return Hydraulics(balls.UNKNOWN, balls.UNKNOWN)
        wet, soil = replace(piece, saturated=True), soil_at(self.case, piece.a)
        # The wettest state that rounding still tells from saturation.
        edge = balls.number(soil.entry_head if self.state.is_head else soil.theta_s).mid
        edge -= 2**10 * balls.rounding(abs(edge) or self._depth)
        if piece.saturated or given.upper <= edge:
            return self._field(piece, given, z)
        # K and h rise towards saturation, so they lie between their values there and at the driest state.
        driest = self._field(piece, Ball(min(given.lower, edge), gmpy2.mpfr(0), False), z)
        return Hydraulics(*map(balls.union, driest, self._field(wet, given, z)))

    def _sampler(self, piece: Piece, given: Callable[[Fast], Fast]) -> Callable[[Fast], tuple[Fast, Fast]]:
        soil, is_head = soil_at(self.case, piece.a), self.state.is_head
        values = self._values[layer_at(self.case, piece.a)]
        k_s, entry = balls.number(soil.k_s).mid, balls.number(soil.entry_head).mid
        curves = values.at_head if is_head else values.at_theta

        def sample(z: Fast) -> tuple[Fast, Fast]:
            if piece.saturated:
                return k_s, (given(z) if is_head else entry) - z
            conductivity, head = curves(given(z))
            return conductivity, head - z

        return sample
