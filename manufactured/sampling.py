"""S = ∂θ/∂t − L(θ) at single times, straight from the oracle."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from .. import oracle
from ..model import Case, Formula, InputError
from .interpolation import WITNESSES, Array, points_needed
from .solution import Manufactured

# Steps are shares of the run. A one-sided difference errs by about its step, and cancels as many digits.
_STEP, _DIGITS = Fraction(1, 10**25), 50
_FLOAT_STEP = Fraction(1, 10**12)  # a step that a float can still see
_PROBE_DEPTHS = np.array([0, 0.21, 0.43, 0.62, 0.83, 1])


@dataclass(frozen=True, eq=False)
class Sampler:
    case: Case
    solution: Manufactured
    tolerance: float

    def __call__(self, z: Array, t: float) -> Array:
        rate, flow = self._terms(z, t)
        return rate - flow

    @cached_property
    def scale(self) -> float:
        """The larger of ∂θ/∂t and L on a fixed coarse grid, so that it never depends on who asks."""
        end = float(self.case.time.end)
        z = float(self.case.column.depth) * _PROBE_DEPTHS
        largest = np.abs([self._terms(z, t) for t in (0, 0.38 * end, end)]).max()
        # Near rest both terms vanish, and errors far below θ's round-off over the run are of no concern.
        return max(float(largest), 1e-4 * float(self.case.soil.theta_s) / end)

    @cached_property
    def fewest_times(self) -> int:
        """How many times θ itself needs. A change at one depth reaches the source at others."""
        return points_needed(self._watched, self.tolerance * np.ptp(self._watched))

    def fewest_depths(self, top: float, bottom: float) -> int:
        """How many depths θ itself needs between these two."""
        z, end = top + (bottom - top) * (1 + WITNESSES[:, None]) / 2, float(self.case.time.end)
        theta = self.solution.theta(z, np.linspace(0, end, 8))
        return points_needed(theta, self.tolerance * np.ptp(self._watched))

    @cached_property
    def _watched(self) -> Array:
        z, end = np.linspace(0, float(self.case.column.depth), 65), float(self.case.time.end)
        return self.solution.theta(z, end * (1 + WITNESSES[:, None]) / 2)

    def _terms(self, z: Array, t: float) -> tuple[Array, Array]:
        """∂θ/∂t and L(θ)."""
        case, solution = self.case, self.solution
        # The float nearest to an end or a break stands for it, though it may lie just beyond it.
        meant = {float(depth): depth for depth in (*solution.breaks, case.column.depth)}
        depths, time = [meant.get(each, Fraction(each)) for each in z], min(Fraction(t), case.time.end)
        digits = math.ceil(-math.log10(self.tolerance)) + 1
        flows = oracle.operator(
            case, depths, digits=digits, state=solution.state(time), time=time, breaks=solution.breaks
        )
        for depth, flow in zip(z, flows, strict=True):
            if not flow.reached:
                raise InputError(
                    f"the oracle did not reach {digits} digits for {solution.name} at depth {depth:.10g}, "
                    f"t = {t:.10g}. Write θ with mpmath throughout, list its breaks, or loosen the tolerance."
                )
        return np.array([self._rate(depth, time) for depth in depths]), np.array(list(map(float, flows)))

    def _rate(self, z: Fraction, t: Fraction) -> float:
        rate = self._difference(z, t, _STEP)
        if not isinstance(self.solution.expression, Formula):
            # Time in floats would make the rate a silent zero. The longer step errs by 1e-12 · ∂²θ/∂τ².
            change = abs(rate - self._difference(z, t, _FLOAT_STEP)) * float(self.case.time.end)
            if not change <= 1e-8:
                raise InputError(
                    f"{self.solution.name} has no precise time derivative at depth {float(z):.10g}, "
                    f"t = {float(t):.10g}. Make it smooth in time, and write it with mpmath throughout."
                )
        return rate

    def _difference(self, z: Fraction, t: Fraction, share: Fraction) -> float:
        """The step points into the run, since θ need not exist outside it."""
        end = self.case.time.end
        step = share * (end if 2 * t < end else -end)
        here, there = (self.solution.precisely(z, time, _DIGITS) for time in (t, t + step))
        return float((Fraction(*there.as_integer_ratio()) - Fraction(*here.as_integer_ratio())) / step)
