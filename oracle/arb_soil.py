"""K and h of a state in Arb, for van Genuchten's and Mualem's curves."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..model import Case, InputError
from ..model.formula import Tree
from .arb_formulas import Reading, constant, value
from .arb_numbers import REAL, Arb, Functions, Unbounded, Undefined, arb, ball, finite

_NARROW = 2**60


@dataclass(frozen=True)
class State:
    case: Case
    tree: Tree
    is_head: bool
    time: Fraction


class Stretch:
    """The state for a < z < b, or at z = a = b."""

    def __init__(self, state: State, a: Fraction, b: Fraction) -> None:
        self._soil, self._is_head, self._start = state.case.soil, state.is_head, a
        self.reading = Reading(state.tree, a, b, state.time)
        self._saturated = state.is_head and self.reading.sign(self.reading.term) in (0, 1)

    def branch(self, z: Any, functions: Functions) -> tuple[Any, Any]:
        """K and h by the formulas that hold on a decided stretch, continued to any z."""
        given = value(self.reading.term, z, functions)
        if self._saturated:
            return 0 * z + ball(self._soil.k_s), given
        if self._is_head:
            return self._of_head(given, functions), given
        soil = self._soil
        return self._of_saturation(
            (given - ball(soil.theta_r)) / ball(soil.theta_s - soil.theta_r), functions
        )

    def ranges(self) -> tuple[Arb, Arb]:
        """All values of K and h on the stretch. Both rise with the state, so its extremes give theirs."""
        soil, term = self._soil, self.reading.term
        try:
            given = value(term, self.reading.interval, REAL)
        except Undefined:
            raise self._refusal(
                "is undefined", "Give a formula that is real throughout the column."
            ) from None
        if self._is_head:
            ends = [
                self._of_head(h, REAL) if h < 0 else ball(soil.k_s) for h in (given.lower(), given.upper())
            ]
            return arb.union(*ends), given
        span, theta = soil.theta_s - soil.theta_r, constant(term)
        se = (
            (given - ball(soil.theta_r)) / ball(span)
            if theta is None
            else ball((theta - soil.theta_r) / span)
        )
        if se <= 0 or se > 1 or (theta is not None and theta > soil.theta_s):
            raise self._refusal(
                "is outside the soil's range",
                f"Keep it above theta_r = {float(soil.theta_r):g} "
                f"and at most theta_s = {float(soil.theta_s):g}.",
            )
        if not se.lower() > 0:
            raise Unbounded
        if se < 1 and se.rad() * _NARROW < se * (1 - se):  # one evaluation is then about as tight as two
            return self._of_saturation(se, REAL)
        dry, wet = (
            self._of_saturation(end, REAL) if end < 1 else (ball(soil.k_s), arb(0))
            for end in (se.lower(), se.upper())
        )
        return dry[0].union(wet[0]), dry[1].union(wet[1])

    def _refusal(self, trouble: str, mend: str) -> InputError:
        return InputError(f"The state {trouble} at depth {float(self._start):.10g}. {mend}")

    def _of_saturation(self, se: Any, f: Functions) -> tuple[Any, Any]:
        """With x = Se^(1/m), the head is −((1 − x)/x)^(1/n)/α."""
        soil = self._soil
        log_x = f["log"](se) * ball(soil.n / (soil.n - 1))
        x = finite(f["exp"](log_x))
        # Next to saturation, 1 − x rounds to 0.
        log_rest = f["log"](-f["expm1"](log_x)) if f is REAL and x > 0.5 else finite(f["log1p"](-x))
        head = finite(f["exp"]((log_rest - log_x) * ball(1 / soil.n))) * ball(-1 / soil.alpha)
        return self._mualem(log_x, log_rest, f), head

    def _of_head(self, head: Any, f: Functions) -> Any:
        """With u = (α|h|)ⁿ, x = 1/(1 + u) and 1 − x = 1/(1 + 1/u)."""
        log_u = f["log"](head * ball(-self._soil.alpha)) * ball(self._soil.n)
        log_x, log_rest = (-finite(f["log1p"](finite(f["exp"](power)))) for power in (log_u, -log_u))
        return self._mualem(log_x, log_rest, f)

    def _mualem(self, log_x: Any, log_rest: Any, f: Functions) -> Any:
        """K = Ks·x^(lm)·(1 − (1 − x)^m)²."""
        soil, m = self._soil, 1 - 1 / self._soil.n
        connected = f["expm1"](log_rest * ball(m))
        return finite(f["exp"](log_x * ball(soil.l * m)) * connected * connected * ball(soil.k_s))
