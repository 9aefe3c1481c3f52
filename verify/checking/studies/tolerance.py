"""A solver that chooses its own steps is refined by its tolerance."""

from dataclasses import replace
from functools import cache

from ..protocol.answers import Answer, Run
from ..protocol.problem import Problem

USUAL = 1e-8  # tight, and yet a first-order method meets it in some thousand steps
TIGHTEST = 1e-12  # near what the usual integrators accept


def tolerances(loosest: float, tightest: float = TIGHTEST, decades: int = 1) -> list[float]:
    powers = [float(f"1e-{digits}") for digits in range(16)]
    return [each for each in powers if tightest <= each <= loosest][::decades]


class Adaptive:
    """Calls such a solver. A problem that has no tolerance is given this one."""

    def __init__(self, run: Run, tolerance: float = USUAL) -> None:
        self.run = run
        self.tolerance = tolerance

        @cache  # one object for each problem and tolerance, so that studies still share their runs
        def with_tolerance(problem: Problem, tolerance: float) -> Problem:
            return problem if problem.tolerance else replace(problem, tolerance=tolerance)

        self._with_tolerance = with_tolerance

    def __call__(self, problem: Problem, resolution: int, steps: int) -> Answer:
        return self.run(self._with_tolerance(problem, self.tolerance), resolution, steps)

    def at(self, tolerance: float) -> "Adaptive":
        other = Adaptive(self.run, tolerance)
        other._with_tolerance = self._with_tolerance
        return other
