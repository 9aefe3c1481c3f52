"""The weight φ of each shape of kernel, across its support from 0 to 1, as Chebyshev series on pieces."""

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from ...model.errors import look_up
from ...model.physics.kernels import Kernel, Weighted
from ..numerics.arrays import Matrix, Profile, Vector
from ..numerics.switches import in_depth

WEIGHTS: dict[str, Callable[[Vector], Vector]] = {
    "distributed": lambda r: r,
    "uniform": np.ones_like,
    "triangular": lambda r: 1 - r,
    "gaussian": lambda r: np.exp(-4.5 * r**2),
}

HIGHEST_DEGREE = 16
_POINTS = chebpts1(HIGHEST_DEGREE + 4)
_TO_COEFFICIENTS = np.linalg.inv(chebvander(_POINTS, _POINTS.size - 1))
_NOISE = 8 * np.finfo(float).eps  # of a coefficient, relative to the largest weight


class Pieces(NamedTuple):
    edges: Vector
    series: Matrix  # one row for each piece
    kinks: tuple[float, ...]


def weight_of(kernel: Kernel) -> Pieces:
    if isinstance(kernel, Weighted):
        return _fitted(kernel.weight, tuple(in_depth(kernel.weight, 1, 0).switches.tolist()))
    return _fitted(look_up(WEIGHTS, kernel.shape, "kernel", "the solver"), ())


@lru_cache(maxsize=32)
def _fitted(weight: Profile, kinks: tuple[float, ...]) -> Pieces:
    """Halve each piece until its series ends in round-off, or it is too narrow for that to matter."""
    largest = weight(np.linspace(0, 1, 20_001)).max()
    waiting, edges, series = list(pairwise((0.0, *kinks, 1.0)))[::-1], [0.0], []
    while waiting:
        start, stop = waiting.pop()
        coefficients = _TO_COEFFICIENTS @ weight(start + (stop - start) * (1 + _POINTS) / 2)
        coefficients[np.abs(coefficients) < _NOISE * largest] = 0
        if np.abs(coefficients[HIGHEST_DEGREE + 1 :]).max() * (stop - start) > _NOISE * largest / 64:
            waiting += [((start + stop) / 2, stop), (start, (start + stop) / 2)]
        else:
            edges.append(stop)
            series.append(coefficients[: HIGHEST_DEGREE + 1])
    degree = np.flatnonzero(np.any(series, axis=0)).max()
    return Pieces(np.array(edges), np.array(series)[:, : degree + 1].copy(), kinks)
