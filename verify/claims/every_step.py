"""Run a case in equal steps and keep them all. A run that stops is a measurement, not a crash."""

from collections.abc import Callable
from fractions import Fraction

from ... import solver
from ...model import Case
from ..references.nodal import Array


def every_step(
    case: Case, step: Fraction, steps: int, initial: Callable[[Array], Array] | None = None
) -> Array:
    """θ[step number from 0, node], as far as the run gets."""
    times = [n * step for n in range(steps + 1)]
    # An explicit stepper in backward Euler's place must show what it does, and not decline the step.
    time = {"method": "backward-euler", "step": step, "end": times[-1], "allow_unstable": True}
    case = case.with_settings({"time": time, "output": {"times": times}})
    try:
        return (solver.solve(case, initial=initial) if initial else solver.solve(case)).theta
    except solver.RunStopped as stop:
        return stop.solution.theta[:steps]
