"""The two manufactured solutions, fitted to a case's column, soil and kernel."""

from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from ....manufactured import Manufactured, tabulate
from ....manufactured.resting import (
    drying_resting_ends,
    nearly_linear,
    needs_resting_ends,
    resting_ends,
    working_range,
)
from ....model import Case
from ....model.physics.kernels import Centred
from ...references import kernels as plain
from ...references.kernels import plain_kernel
from ...references.soils import plain_soil
from ..protocol.problem import Array, Problem
from .setting import setting_of

FLOOR = 1e-10  # in θ: a hundred times the tolerance of a careful iteration, and 1/100 of single precision
LIMIT_FLOOR = 100 * FLOOR  # after extrapolation in time, which magnifies the noise some ten times
_RESOLUTIONS = (40, 80, 160, 320, 640)


@dataclass(frozen=True, eq=False)
class Trial:
    problem: Problem
    exact: Manufactured

    @property
    def is_centred(self) -> bool:
        return isinstance(self.problem.kernel, plain.Centred)

    @property
    def norm(self) -> str:
        """With a centred kernel, sound rules lose an order in single cells: at an end, or a horizon away."""
        return "mean" if self.is_centred else "largest"

    def size(self, z: Array, values: Array) -> float:
        if not self.is_centred:
            return float(np.abs(values).max())
        order, depth = np.argsort(z), self.problem.depth
        lengths = np.diff(np.r_[0, (z[order][1:] + z[order][:-1]) / 2, depth])
        return float(np.abs(values[order]) @ lengths / depth)

    def error(self, z: Array, theta: Array) -> float:
        return self.size(z, theta - self.exact.theta(z, self.problem.end))


@dataclass(frozen=True, eq=False)
class Trials:
    linear: Trial  # in time, so that most steppers add no error
    curved: Trial
    moved: float  # how much L alone would change θ in the run
    resolutions: tuple[int, ...]  # even, and each about twice the one before

    @property
    def coarsest(self) -> int:
        return self.resolutions[0]


def trials_for(case: Case) -> Trials:
    """Cases that share their column, soil and kernel share the tables."""
    return _build(setting_of(case))  # pyright: ignore[reportArgumentType]  # a frozen model is hashable


@lru_cache(maxsize=8)
def _build(case: Case) -> Trials:
    # A source changes θ by under 0.05, or 0.01 in a centred kernel's linear trial. So each table errs by
    # under a twentieth of what is asked of its trial.
    tolerances = (5 * FLOOR if isinstance(case.kernel, Centred) else FLOOR, LIMIT_FLOOR)
    linear, curved = map(partial(_trial, case), _solutions(case), tolerances)
    problem = linear.problem
    z = np.linspace(0, problem.depth, 65)
    change = linear.exact.theta(z, problem.end) - linear.exact.initial(z)
    moved = linear.size(z, change - problem.end * problem.source(z, problem.end / 2))
    shares = problem.kernel_breaks / problem.depth
    return Trials(linear, curved, moved, tuple(_aligned(each, shares) for each in _RESOLUTIONS))


def _aligned(target: int, shares: Array) -> int:
    """The even count within 15% of the target whose cells best fit the kernel's breaks.

    A break then falls at one place in a cell on every grid, also with a cell more or less, and the
    error's constant does not wobble.
    """

    def misfit(count: int) -> tuple[float, int]:
        return round(np.abs(count * shares - np.round(count * shares)).max(), 9), abs(count - target)

    return min(range(target * 17 // 20, target * 23 // 20 + 1, 2), key=misfit)


def _solutions(case: Case) -> tuple[Manufactured, Manufactured]:
    """Linear and curved in time. In a stable run a centred kernel moves little water, so θ changes less."""
    if needs_resting_ends(case):
        return resting_ends(case), drying_resting_ends(case)
    tau = f"(t/({case.time.end}))"
    linear, curved = f"0.15*{tau}", f"0.15*(1 - exp(-2*{tau}))"
    if isinstance(case.kernel, Centred):
        linear, curved = f"0.03*{tau}", f"0.1*{nearly_linear(case)}"
    return _wet_above(case, "linear in time", linear), _wet_above(case, "curved in time", curved)


def _wet_above(case: Case, name: str, growth: str) -> Manufactured:
    """Poles at x = 0.2 ± 0.71i keep a fixed order from looking spectral."""
    (dry, wet), x = working_range(case.soil), f"(z/({case.column.depth}))"
    share = f"-0.2 + 1.05/(1 + 2*({x} - 0.2)**2) + {growth}*sin(4*{x} + 1)"  # from 0.1 to 1
    return Manufactured(f"{dry:.8f} + {wet - dry:.8f}*({share})", name)


def _trial(case: Case, exact: Manufactured, tolerance: float) -> Trial:
    forcing = tabulate(case, exact, tolerance)
    problem = Problem(
        forcing.depth, forcing.end, plain_kernel(case), plain_soil(case.soil), exact.initial, forcing
    )
    return Trial(problem, exact)
