"""Chebyshev series on [−1, 1], fitted at Leja points.

Each Leja point lies where the polynomial through the earlier ones is least constrained. So every new sample
is first a hard test of the fit, and then a part of it: the degree grows by one, and no sample is wasted.
"""

from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.floating]

CHECKS = 3  # one or two samples can agree with a poor fit by symmetry
MOST_POINTS = 160
TEST_POINTS = np.cos(np.pi * (np.arange(256) + 0.5) / 256)


@cache
def leja_points() -> Array:
    """1, −1, 0, …: each maximises the product of its distances to those before it."""
    candidates = np.sin(np.linspace(np.pi / 2, -np.pi / 2, 4097))
    product = np.ones_like(candidates)
    points = np.empty(MOST_POINTS)
    for k in range(MOST_POINTS):
        # Rounding the scores settles ties between mirror images in the same way on every machine.
        points[k] = candidates[np.argmax(np.round(product / product.max(), 9))]
        product *= np.abs(candidates - points[k])
    return points


def chebyshev(x: ArrayLike, count: int) -> Array:
    """T₀(x) … T_(count−1)(x) along a new last axis."""
    return np.cos(np.arccos(x)[..., None] * np.arange(count))


def fit(values: Array) -> Array:
    """The coefficients of the polynomials through each column of values at the first Leja points."""
    count = len(values)
    return np.linalg.solve(chebyshev(leja_points()[:count], count), values).astype(float, copy=False)


def misfit(values: Array) -> Array:
    """For each column, how far the last CHECKS samples lie from the polynomial through the others."""
    known = len(values) - CHECKS
    predicted = chebyshev(leja_points()[known : len(values)], known) @ fit(values[:known])
    return np.abs(predicted - values[known:]).max(axis=0)


def points_needed(values: Array, negligible: float) -> int:
    """The length of the longest series among columns of values at the TEST_POINTS.

    θ is cheap and the oracle is dear. Watching θ closely finds a pulse that a few samples would step over.
    """
    count = len(TEST_POINTS)
    coefficients = 2 / count * chebyshev(TEST_POINTS, count).T @ values
    # The sums above are good to about count · ε.
    large = np.abs(coefficients).max(axis=1) > max(negligible, 1e-12 * np.abs(values).max())
    return int(np.flatnonzero(large).max(initial=0)) + 1


def stack(rows: list[Array]) -> Array:
    """Series of different lengths as the rows of one matrix."""
    matrix = np.zeros((len(rows), max(map(len, rows), default=1)))
    for target, row in zip(matrix, rows, strict=True):
        target[: len(row)] = row
    return matrix
