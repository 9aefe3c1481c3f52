"""Gauss–Legendre rules in floats."""

from functools import cache

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import ArrayLike

from .soils import Array

_on_minus_one_to_one = cache(leggauss)


def gauss_rule(start: ArrayLike, end: ArrayLike, points: int) -> tuple[Array, Array]:
    """Points and weights. For arrays of intervals they lie along a new last axis."""
    x, weights = _on_minus_one_to_one(points)
    half = np.subtract(end, start)[..., None] / 2
    return np.asarray(start)[..., None] + half * (1 + x), half * weights


def composite_rule(edges: ArrayLike, points: int) -> tuple[Array, Array]:
    """For a function that is smooth between the edges, with that many points between each two."""
    edges = np.asarray(edges)
    x, weights = gauss_rule(edges[:-1], edges[1:], points)
    return x.ravel(), weights.ravel()
