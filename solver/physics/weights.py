"""The weight φ of each shape of kernel, across its support from 0 to 1, as Chebyshev series on pieces."""

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebval, chebvander

from ...model import Formula, InputError
from ...model.errors import look_up
from ...model.physics.kernels import Kernel, Weighted
from ..numerics.arrays import Matrix, Profile, Vector
from ..numerics.lines import marks_of
from ..numerics.panels import resolving_edges, rule_on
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
_MISSED = 1e-8  # likewise: a series that is this far from the weight has missed a peak, or its flank
_NARROWEST = 1e-7  # of the horizon: floats place the flanks of such a peak to nine digits


class Pieces(NamedTuple):
    edges: Vector
    series: Matrix  # one row for each piece
    kinks: tuple[float, ...]


def weight_of(kernel: Kernel) -> Pieces:
    if isinstance(kernel, Weighted):
        return _fitted(kernel.weight, tuple(in_depth(kernel.weight, 1, 0).switches.tolist()))
    return _fitted(look_up(WEIGHTS, kernel.shape, "kernel", "the solver"), ())


def _probes(weight: Profile) -> Vector:
    """Points that resolve every peak of a user's formula."""
    if not isinstance(weight, Formula):
        return np.empty(0)
    marks = marks_of(weight, "z", 0.0, 1.0, {"t": np.zeros(1), "x": np.zeros(1)})
    edges, resolved = resolving_edges(lambda _, r: weight(r)[None], 0.0, 1.0, 1, marks.places, 1e-10)
    _, r, shares = rule_on(edges)
    values = weight(r)
    is_finite = np.isfinite(values).all() and np.isfinite(weight(marks.places.along)).all()
    if not (
        marks.complete and resolved and is_finite and (values * shares).sum() > _NARROWEST * values.max()
    ):
        raise InputError(
            "kernel.weight: it has a pole, or a peak or waves too narrow to integrate. "
            f"Keep each wider than {_NARROWEST:g} in r."
        )
    if values.min() < -_MISSED * values.max():
        raise InputError(
            f"kernel.weight: it is negative at r = {r.flat[values.argmin()]:g}. Keep it at 0 or above."
        )
    return r.ravel()


@lru_cache(maxsize=32)
def _fitted(weight: Profile, kinks: tuple[float, ...]) -> Pieces:
    """Halve each piece until its series ends in round-off and misses no peak, or is too narrow to matter."""
    probes = _probes(weight)
    at_probes = weight(probes)
    largest = max(weight(np.linspace(0, 1, 20_001)).max(), at_probes.max(initial=0))
    waiting, edges, series = list(pairwise((0.0, *kinks, 1.0)))[::-1], [0.0], []
    while waiting:
        start, stop = waiting.pop()
        coefficients = _TO_COEFFICIENTS @ weight(start + (stop - start) * (1 + _POINTS) / 2)
        coefficients[np.abs(coefficients) < _NOISE * largest] = 0
        inside = (start < probes) & (probes < stop)
        fit = chebval((2 * probes[inside] - start - stop) / (stop - start), coefficients)
        missed = np.abs(fit - at_probes[inside]).max(initial=0)
        error = max(np.abs(coefficients[HIGHEST_DEGREE + 1 :]).max(), missed * (missed > _MISSED * largest))
        if error * (stop - start) > _NOISE * largest / 64:
            waiting += [((start + stop) / 2, stop), (start, (start + stop) / 2)]
        else:
            edges.append(stop)
            series.append(coefficients[: HIGHEST_DEGREE + 1])
    degree = np.flatnonzero(np.any(series, axis=0)).max()
    return Pieces(np.array(edges), np.array(series)[:, : degree + 1].copy(), kinks)
