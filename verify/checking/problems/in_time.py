"""Brief problems that try only the steps. Runs are compared with each other, so none needs a solution."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev

from ....manufactured import Source
from ....manufactured.tables import Table
from ..protocol.problem import Array, Problem

SWING = 2e-3  # in θ: far over round-off, and far inside any soil's range
# In a run. Order 6 is then clear of round-off up to 48 steps, and the errors at the two ends do not cancel.
_RADIANS = 15 * np.pi


def filling(problem: Problem, end: float, gain: float, power: int = 0) -> Problem:
    """A source that grows as that power of time adds `gain` to θ."""
    series = np.asarray(Chebyshev.interpolate(lambda tau: tau**power, power, [0, 1]).coef, float)
    return _with_source(problem, end, (power + 1) * gain / end * series)


def lively(problem: Problem, end: float, takes_source: bool) -> Problem:
    """θ changes so fast that no method is exact: under a source that oscillates, or from a rough start."""
    if not takes_source:
        return replace(problem, end=end, roughness=SWING)
    series = np.asarray(Chebyshev.interpolate(lambda tau: np.cos(_RADIANS * tau + 1), 60, [0, 1]).coef, float)
    return _with_source(problem, end, SWING * _RADIANS / end * series)


def _with_source(problem: Problem, end: float, series: Array) -> Problem:
    """The source is that series in time, at every place."""
    table = Table(np.array([0, problem.depth]), (series[None, :],))
    source = Source(problem.depth, end, 0.0, float(np.abs(series).sum()), table)
    return replace(problem, end=end, forcing=partial(_in_a_plane, source) if problem.width else source)


def _in_a_plane(source: Callable[[Any, Any], Array], x: Any, z: Any, t: Any) -> Array:
    return source(z, t) + np.zeros(np.shape(x))
