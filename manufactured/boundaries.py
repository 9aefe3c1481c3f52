"""A boundary condition's term on a manufactured solution. A source that is to allow for it subtracts it."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..model import Case, Formula, InputError
from ..oracle.physics.boundaries import boundary_term
from .interpolation import Array
from .sampling import Sampler
from .series import Source
from .solution import Manufactured
from .tables import table_of


@dataclass(frozen=True, eq=False)
class _BoundarySampler(Sampler):
    end: str

    @property
    def is_steady(self) -> bool:
        condition = getattr(self.case, self.end)
        return super().is_steady and not (condition and condition.formula and condition.formula.uses("t"))

    def _terms(self, z: Array, t: float) -> tuple[Array, Array]:
        assert isinstance(self.solution.expression, Formula)
        digits, time = math.ceil(-math.log10(self.tolerance)) + 1, min(Fraction(t), self.case.time.end)
        terms = boundary_term(
            self.case, self.end, z.tolist(), state=self.solution.expression, time=time, digits=digits
        )
        return np.array(list(map(float, terms))), np.zeros(z.size)


def tabulate_boundary(case: Case, solution: Manufactured, end: str, tolerance: float = 1e-13) -> Source:
    """What the "top" or the "bottom" adds to ∂θ/∂t. Its data must be smooth, and a head must meet θ there."""
    if not isinstance(solution.expression, Formula):
        raise InputError("a boundary's term needs θ as a formula. Give the solution as one.")
    if (condition := getattr(case, end, None)) and condition.file:
        raise InputError(f"{end}.file: a record jumps, so its term has no series in time. Give a formula.")
    return table_of(lambda in_time: _BoundarySampler(case, solution, in_time, end), tolerance)
