"""Brief problems that try only the steps. Runs are compared with each other, so none needs a solution."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.polynomial.chebyshev import chebinterpolate

from ....manufactured import Source
from ....manufactured.tables import Table
from ..protocol.problem import Array, Problem

SWING = 2e-3  # in θ: far over round-off, and far inside any soil's range
_RADIANS = 44  # in a run, so that order 6 is clear of round-off on three halvings of the step


def filling(problem: Problem, end: float, gain: float, power: int = 0) -> Problem:
    """A source that grows as that power of time adds `gain` to θ."""
    series = chebinterpolate(lambda x: ((1 + x) / 2) ** power, power)
    return _with_source(problem, end, (power + 1) * gain / end * series)


def lively(problem: Problem, end: float, takes_source: bool) -> Problem:
    """θ changes so fast that no method is exact: under a source that oscillates, or from a rough start."""
    if not takes_source:
        return replace(problem, end=end, roughness=SWING)
    series = chebinterpolate(lambda x: np.cos(_RADIANS * (1 + x) / 2 + 1), 56)
    return _with_source(problem, end, SWING * _RADIANS / end * series)


def _with_source(problem: Problem, end: float, series: Array) -> Problem:
    """The source is that series in time, at every place."""
    table = Table(np.array([0, problem.depth]), (series[None, :],))
    source = Source(problem.depth, end, 0.0, float(np.abs(series).sum()), table)
    return replace(problem, end=end, forcing=partial(_in_a_plane, source) if problem.width else source)


def _in_a_plane(source: Callable[[Any, Any], Array], x: Any, z: Any, t: Any) -> Array:
    return source(z, t) + np.zeros(np.shape(x))
