"""The two manufactured solutions, fitted to a case's column, soil and kernel."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from ... import oracle
from ...manufactured import Manufactured, tabulate
from ...model import Case
from .physics import kernel_of, soil_of
from .problem import Array, Problem

FLOOR = 1e-10  # in θ: a hundred times the tolerance of a careful iteration, and 1/100 of single precision
LIMIT_FLOOR = 100 * FLOOR  # after extrapolation in time, which magnifies the noise some ten times
_RESOLUTIONS = (40, 80, 160, 320, 640)


@dataclass(frozen=True, eq=False)
class Trial:
    problem: Problem
    exact: Manufactured

    def error(self, z: Array, theta: Array) -> float:
        return float(np.abs(theta - self.exact.theta(z, self.problem.end)).max())


@dataclass(frozen=True, eq=False)
class Trials:
    linear: Trial  # in time, so that most steppers add no error
    curved: Trial
    moved: float  # the most that L alone would change θ in the run
    resolutions: tuple[int, ...]  # even, and each about twice the one before

    @property
    def coarsest(self) -> int:
        return self.resolutions[0]


def trials_for(case: Case) -> Trials:
    """Only the column, the soil and the kernel count, so cases that share them share the tables."""
    given, middle = case.as_given(), (case.soil.theta_r + case.soil.theta_s) / 2
    kept = {table: given[table] for table in ("units", "column", "soil", "kernel") if table in given}
    end = _duration(case)
    plain = Case(**kept, initial={"theta": middle}, time={"end": end, "step": end})
    return _build(plain)  # pyright: ignore[reportArgumentType]  # a frozen model is hashable


@lru_cache(maxsize=8)
def _build(case: Case) -> Trials:
    tau = f"(t/({case.time.end}))"
    # A source changes θ by under 0.05, so each table errs by under a twentieth of what is asked of its trial.
    linear = _trial(case, "linear in time", tau, FLOOR)
    curved = _trial(case, "curved in time", f"(1 - exp(-2*{tau}))", LIMIT_FLOOR)
    problem = linear.problem
    z = np.linspace(0, problem.depth, 65)
    change = linear.exact.theta(z, problem.end) - linear.exact.initial(z)
    moved = np.abs(change - problem.end * problem.source(z, problem.end / 2)).max()
    shares = problem.kernel_breaks / problem.depth
    return Trials(linear, curved, float(moved), tuple(_aligned(each, shares) for each in _RESOLUTIONS))


def _aligned(target: int, shares: Array) -> int:
    """The even count within 15% of the target whose cells best fit the kernel's breaks.

    A break then falls at one place in a cell on every grid, also with a cell more or less, and the
    error's constant does not wobble.
    """

    def misfit(count: int) -> tuple[float, int]:
        return round(np.abs(count * shares - np.round(count * shares)).max(), 9), abs(count - target)

    return min(range(target * 17 // 20, target * 23 // 20 + 1, 2), key=misfit)


def _trial(case: Case, name: str, growth: str, tolerance: float) -> Trial:
    """Wet above and dry below. Poles at x = 0.2 ± 0.71i keep a fixed order from looking spectral."""
    soil, x = soil_of(case), f"(z/({case.column.depth}))"
    dry, wet = soil.working_range()
    share = f"-0.2 + 1.05/(1 + 2*({x} - 0.2)**2) + 0.15*{growth}*sin(4*{x} + 1)"  # from 0.1 to 1
    exact = Manufactured(f"{dry:.8f} + {wet - dry:.8f}*({share})", name)
    forcing = tabulate(case, exact, tolerance)
    return Trial(Problem(forcing.depth, forcing.end, kernel_of(case), soil, exact.initial, forcing), exact)


def _duration(case: Case) -> Fraction:
    """2/ρ, with ρ Gershgorin's bound on the Jacobian: L matters, and even one explicit step is stable."""
    soil = soil_of(case)
    theta = np.linspace(*soil.working_range(), 65)
    k, h = soil.conductivity(theta), soil.head(theta)
    fall = np.ptp(h) + float(case.column.depth)
    bond = k.max() * np.gradient(h, theta).max() + np.abs(np.gradient(k, theta)).max() * fall / 2
    rho = 2 * float(oracle.kernel_integral(case)) * bond
    return Fraction(f"{2 / rho:.1e}")
