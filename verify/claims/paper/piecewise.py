"""Piecewise polynomials on [−1, 1], and their norms with the weight w = (1 − x²)^−½.

With x = cos φ, ∫f·w dx = ∫f dφ, which Gauss rules on each piece meet to round-off.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from math import ceil

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.polynomial.legendre import leggauss

from ....solver.numerics.arrays import Vector

Pieces = Sequence[Chebyshev]  # their domains tile [−1, 1]

_ZERO = Chebyshev([0.0])
_POINTS, _WEIGHTS = leggauss(64)  # in panels, since far longer rules lose digits


def piecewise(function: Callable[[Vector], Vector], breaks: Iterable[float], degree: int) -> Pieces:
    """The function's interpolant between each two breaks."""
    return [Chebyshev.interpolate(function, degree, domain) for domain in pairwise(sorted({-1, *breaks, 1}))]


def _rule(piece: Chebyshev, degree: int) -> tuple[Vector, Vector]:
    """Angles and weights for products of the piece and of polynomials up to `degree`."""
    last, first = np.arccos(piece.domain)
    # cos 2Nφ takes NΔφ/2 points. Half of each panel's points are left for its Bessel tail.
    panels = max(1, ceil((degree * (last - first) / 2 + 2 * piece.degree()) / 32))
    width = (last - first) / panels
    angles = first + width * np.add.outer(np.arange(panels), (1 + _POINTS) / 2)
    return angles.ravel(), np.tile(width * _WEIGHTS / 2, panels)


def sobolev_norm(pieces: Pieces, order: int, minus: Chebyshev = _ZERO) -> float:
    """‖u − minus‖ in H^order_w. The derivatives of u below that order must not jump."""
    total = 0.0
    derivatives = [minus.deriv(k) for k in range(order + 1)]
    for piece in pieces:
        angles, weights = _rule(piece, minus.degree())
        x = np.cos(angles)
        total += sum(weights @ (piece.deriv(k)(x) - each(x)) ** 2 for k, each in enumerate(derivatives))
    return float(np.sqrt(total))


def maximum_norm(pieces: Pieces, minus: Chebyshev) -> float:
    """max |u − minus|, sampled at the breaks and at two or more points for each node of `minus`."""
    samples = (np.append(np.cos(_rule(piece, 2 * minus.degree())[0]), piece.domain) for piece in pieces)
    return max(float(np.abs(piece(x) - minus(x)).max()) for piece, x in zip(pieces, samples, strict=True))


def values_at(pieces: Pieces, x: Vector) -> Vector:
    values = np.full(x.shape, np.nan)
    for piece in pieces:
        inside = (piece.domain[0] <= x) & (x <= piece.domain[1])
        values[inside] = piece(x[inside])
    return values


def project(pieces: Pieces, degree: int) -> Chebyshev:
    """P_N u, the orthogonal projection in L²_w."""
    coefficients = np.zeros(degree + 1)
    for piece in pieces:
        angles, weights = _rule(piece, degree)
        coefficients += np.cos(np.outer(np.arange(degree + 1), angles)) @ (weights * piece(np.cos(angles)))
    coefficients[0] /= 2
    return Chebyshev(2 / np.pi * coefficients)
