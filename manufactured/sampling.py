"""S = ∂θ/∂t − L(θ) at single times, straight from the oracle."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from .. import oracle
from ..model import Case, Formula, InputError
from ..model.geometry import refuse_plane
from .interpolation import TEST_POINTS, Array, points_needed
from .resting import needs_resting_ends
from .solution import Manufactured, closed

# Steps are shares of the run. A one-sided difference errs by about its step, and cancels as many digits.
_STEP, _DIGITS = Fraction(1, 10**25), 50
_FLOAT_STEP = Fraction(1, 10**12)  # a step that a float can still see
_PROBE_DEPTHS = np.array([0, 0.21, 0.43, 0.62, 0.83, 1])


def breaks_of(case: Case, solution: Manufactured) -> tuple[Fraction, ...]:
    """The column's ends, the interfaces of its layers and the solution's own breaks."""
    return Fraction(0), *solution.breaks, *case.interfaces, case.column.depth


@dataclass(frozen=True, eq=False)
class Sampler:
    case: Case
    solution: Manufactured
    tolerance: float

    def __post_init__(self) -> None:
        refuse_plane(self.case, "a source from the oracle")

    def __call__(self, z: Array, t: float) -> Array:
        rate, flow = self._terms(z, t)
        return rate - flow

    @property
    def is_steady(self) -> bool:
        return self.solution.is_steady

    @cached_property
    def scale(self) -> float:
        """The larger of ∂θ/∂t and L on a fixed coarse grid, so that it never depends on who asks."""
        end = float(self.case.time.end)
        if needs_resting_ends(self.case):
            self._check_resting_ends()
        z = float(self.case.column.depth) * _PROBE_DEPTHS
        times = (0,) if self.is_steady else (0, 0.38 * end, end)
        largest = np.abs([self._terms(z, t) for t in times]).max()
        # Near rest both terms vanish, and errors far below θ's round-off over the run are of no concern.
        return max(float(largest), 1e-4 * float(self.case.soil.theta_s) / end)

    @cached_property
    def fewest_times(self) -> int:
        """How many times θ itself needs. A change at one depth reaches the source at others."""
        return points_needed(self._watched, self.tolerance * float(np.ptp(self._watched)))

    def fewest_depths(self, top: float, bottom: float) -> int:
        """How many depths θ itself needs between these two."""
        z, end = top + (bottom - top) * (1 + TEST_POINTS[:, None]) / 2, float(self.case.time.end)
        theta = self.solution.theta(z, np.linspace(0, end, 8))
        return points_needed(theta, self.tolerance * float(np.ptp(self._watched)))

    @cached_property
    def _watched(self) -> Array:
        z, end = np.linspace(0, float(self.case.column.depth), 65), float(self.case.time.end)
        return self.solution.theta(z, end * (1 + TEST_POINTS[:, None]) / 2)

    def _check_resting_ends(self) -> None:
        case, depth = closed(self.case), self.case.column.depth
        for name, z, step, soil in (
            ("top", Fraction(0), _STEP * depth, case.strata[0].soil),
            ("bottom", depth, -_STEP * depth, case.strata[-1].soil),
        ):
            alone = case.with_settings({"layers": None, "soil": soil.as_given()}) if case.layers else case
            for t in (case.time.end * Fraction(share, 100) for share in (0, 38, 100)):
                theta = (_exactly(self.solution.precisely(at, t, _DIGITS)) for at in (z, z + step))
                here, there = (_exactly(oracle.head(alone, each, digits=_DIGITS)) for each in theta)
                if abs(slope := float((there - here) / step - 1)) > self.tolerance:
                    raise InputError(
                        f"{self.solution.name} has ∂H/∂z = {slope:.2g} at the {name}, t = {float(t):.10g}, "
                        "so this kernel's L is unbounded there. Make it 0, as resting_ends(case) does."
                    )

    def _terms(self, z: Array, t: float) -> tuple[Array, Array]:
        """∂θ/∂t and L(θ)."""
        case, solution = self.case, self.solution
        # The float nearest to an end or a break stands for it, though it may lie just beyond it.
        meant = {float(depth): depth for depth in breaks_of(case, solution)}
        if needs_resting_ends(case):  # a principal value needs soil on both sides, so take the limit
            bottom = case.column.depth
            inside = bottom * Fraction(f"{self.tolerance / 100:.0e}")  # L may vary 100 times as fast as z/Z
            meant |= {0.0: inside, float(bottom): bottom - inside}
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
        return float((_exactly(there) - _exactly(here)) / step)


def _exactly(value: Any) -> Fraction:
    return Fraction(*map(int, value.as_integer_ratio()))
