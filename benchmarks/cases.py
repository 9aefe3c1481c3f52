"""The paper's examples as the benchmarks pose them, and their errors."""

from collections.abc import Mapping

import numpy as np
from peririchards.model import Case, load_case
from peririchards.solver import Solution
from peririchards.verify.references.converged import CONVERGED

from .harness import largest_difference

EXAMPLES = ("sand", "berino")
CLOSED = {"top": None, "bottom": None}


def on_elements(tolerance: float) -> dict[str, object]:
    methods = {"space.method": "elements", "time.method": "adaptive"}
    return {**methods, "space.tolerance": tolerance, "time.tolerance": tolerance}


def closed_example(name: str, settings: Mapping[str, object]) -> Case:
    """With output at the depths of the converged profile."""
    return load_case(name, {**CLOSED, "output.depths": list(CONVERGED[name]), **settings})


def converged_error(name: str, solution: Solution) -> float:
    return largest_difference(solution.theta[-1], list(CONVERGED[name].values()))


def round_off(steps: int) -> float:
    """How far two right runs may part: at each step, each rounds a θ below 1 at random."""
    return 2 * np.finfo(float).eps * steps**0.5
