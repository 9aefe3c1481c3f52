"""K and h of a state in Arb."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ...model import Case, InputError
from ...model.formula import Tree
from ...model.numbers import show
from ..physics.existence import out_of_range
from ..physics.layers import soil_at
from .curves import of_head, of_saturation
from .formulas import Line, Reading, constant, difference, value
from .numbers import REAL, Arb, Functions, Unbounded, Undefined, ball

_NARROW = 2**60


@dataclass(frozen=True)
class GivenState:
    case: Case
    tree: Tree
    is_head: bool
    time: Fraction


class Stretch:
    """The state for a < z < b, or at z = a = b, within one layer."""

    def __init__(self, state: GivenState, a: Fraction, b: Fraction) -> None:
        self.soil, self._is_head, self._start = soil_at(state.case, a), state.is_head, a
        self.reading = Reading(state.tree, a, b, state.time)
        self._entry, term = self.soil.entry_head, self.reading.term
        if state.is_head:
            self.saturated = self.reading.sign(difference(term, Line(self._entry))) in (0, 1)
        else:
            self.saturated = constant(term) == self.soil.theta_s
        self.may_be_too_wet = False  # found by `ranges`

    def branch(self, z: Any, functions: Functions) -> tuple[Any, Any]:
        """K and h by the formulas that hold on a decided stretch, continued to any z."""
        given = value(self.reading.term, z, functions)
        if self.saturated:
            return 0 * z + ball(self.soil.k_s), given if self._is_head else 0 * z + ball(self._entry)
        if self._is_head:
            return of_head(self.soil, given, functions), given
        return of_saturation(self.soil, self._saturation(given), functions)

    def _saturation(self, theta: Any) -> Any:
        return (theta - ball(self.soil.theta_r)) / ball(self.soil.theta_s - self.soil.theta_r)

    def ranges(self) -> tuple[Arb, Arb]:
        """All values of K and h on the stretch. Both rise with the state, so its extremes give theirs."""
        soil, term = self.soil, self.reading.term
        try:
            given = value(term, self.reading.interval, REAL)
        except Undefined:
            raise InputError(
                f"The state is undefined at depth {show(self._start)}. "
                "Give a formula that is real throughout the column."
            ) from None
        if self._is_head:
            return self._at_head(given.lower()).union(self._at_head(given.upper())), given
        span, theta = soil.theta_s - soil.theta_r, constant(term)
        se = self._saturation(given) if theta is None else ball((theta - soil.theta_r) / span)
        if se <= 0 or se > 1 or (theta is not None and theta > soil.theta_s):
            raise out_of_range(soil, f"The state at depth {show(self._start)}")
        if not se.lower() > 0:
            raise Unbounded
        self.may_be_too_wet = not se <= 1
        if se < 1 and se.rad() * _NARROW < se * (1 - se):  # one evaluation is then about as tight as two
            return of_saturation(soil, se, REAL)
        dry, wet = (
            of_saturation(soil, end, REAL) if end < 1 else (ball(soil.k_s), ball(self._entry))
            for end in (se.lower(), se.upper())
        )
        return dry[0].union(wet[0]), dry[1].union(wet[1])

    def _at_head(self, head: Arb) -> Arb:
        """K at an exact head, which rounding may not tell from the air entry."""
        entry, k_s = ball(self._entry), ball(self.soil.k_s)
        if head >= entry:
            return k_s
        k = of_head(self.soil, head, REAL)
        return k if head < entry else k.union(k_s)
