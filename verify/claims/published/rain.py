"""Srivastava and Yeh's shipped cases, and how far a run of them is from the exact solution."""

from collections.abc import Mapping

import numpy as np

from .... import manufactured, solver
from ....model import Case, load_case
from ...references.from_oracle import Array, distance

NAMES = {1: "srivastava-yeh", 2: "srivastava-yeh-layers"}  # by the number of layers
SPAN = 0.34  # θs − θr
TWO_TIMES = {"time.end": 5, "output.times": [1]}  # while the front crosses the column, and after
READING = (
    "The set-up is read from public code that reproduces Srivastava and Yeh (1991), not from that paper. "
    "Its exact solution is computed here, by Laplace inversion."
)


def rain_case(layers: int, settings: Mapping[str, object]) -> Case:
    return load_case(NAMES[layers], settings)


def exact_theta(layers: int, run: solver.Solution) -> Array:
    heads = [manufactured.srivastava_yeh(run.depths, time, layers=layers) for time in run.times]
    return 0.06 + SPAN * np.exp(heads)


def largest_error(layers: int, settings: Mapping[str, object]) -> float:
    """In θ, over the output depths and times."""
    run = solver.solve(rain_case(layers, settings))
    return distance(run.theta, exact_theta(layers, run))
