"""Df = ∫γ(f(p + ξ) − f(p)) dξ between two mirrors, where each cosine in x has a matrix of its own.

The integral is taken in polar coordinates, over the half-discs below and above the point. Past the distance d
of a wall, the circle is cut at cos ψ = d/r, which is analytic in u for r = d·cosh u.
"""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from math import ceil

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from numpy.polynomial.legendre import leggauss

from ..compiled.moments import Kernel
from ..numerics.arrays import Matrix, Vector
from ..physics.kernel import rule_from_zero

_LEAST_POINTS = 14  # on a panel whose singularities lie a length away, which gives round-off
_gauss = cache(leggauss)


def _panels(kernel: Kernel, distance: float) -> list[tuple[float, float]]:
    """Cut at the kernel's edges and the wall. None spans more than a factor 3, but for one from 0."""
    edges = np.union1d(kernel.inner + kernel.edges, np.clip(distance, kernel.inner, kernel.outer))
    graded = [edges[0]]
    for start, stop in pairwise(edges):
        parts = ceil(np.log(stop / start) / np.log(3)) if start else 0
        graded += [*np.geomspace(start, stop, parts + 1)[1:-1], stop] if parts else [stop]
    return list(pairwise(graded))


def _radial(kernel: Kernel, distance: float, start: float, stop: float, points: int) -> tuple[Vector, Vector]:
    """Radii, and weights for ∫γ r f dr where f vanishes at r = 0."""
    points += kernel.series.shape[1] // 2
    u, w = rule_from_zero(points, 2 - kernel.power) if not start and kernel.power % 1 else _gauss(points)
    if start >= distance > 0:
        low, high = np.arccosh([start / distance, stop / distance])
        u = low + (high - low) * (1 + u) / 2
        r, w = distance * np.cosh(u), w * (high - low) / 2 * distance * np.sinh(u)
    else:
        r, w = start + (stop - start) * (1 + u) / 2, w * (stop - start) / 2
    return r, w * kernel.numerator(r - kernel.inner) * r ** (1 - kernel.power)


def _half_disc(
    kernel: Kernel, depth: float, z: float, degree: int, wavenumber: float
) -> Iterator[tuple[Vector, Vector, Vector]]:
    """ξₓ ≥ 0, z + ξ_z and the weights, for the soil above z. A panel has points for the waves across it."""

    def phase(rise: float) -> float:
        return degree * np.arccos(1 - 2 * max(z - rise, 0) / depth)

    for start, stop in _panels(kernel, z) if z else ():
        waves = wavenumber * stop + phase(0) - phase(stop)
        r, radial = _radial(kernel, z, start, stop, _LEAST_POINTS + ceil(0.5 * waves))
        u, w = _gauss(_LEAST_POINTS + ceil(0.7 * waves))
        highest = np.arcsin(np.minimum(z / r, 1))[:, None]  # above the horizontal
        angles, weights = highest * (1 + u) / 2, radial[:, None] * highest * w
        yield (
            (r[:, None] * np.cos(angles)).ravel(),
            (z - r[:, None] * np.sin(angles)).ravel(),
            weights.ravel(),
        )


def from_above(kernel: Kernel, depth: float, z: float, degree: int, wavenumbers: Vector) -> Matrix:
    """[m, n]: what the soil above z adds to D of Tₙ(1 − 2z/Z)·cos(kₘx), over cos(kₘx)."""
    result, here = np.zeros((wavenumbers.size, degree + 1)), chebvander(1 - 2 * z / depth, degree)
    for across, there, weights in _half_disc(kernel, depth, z, degree, wavenumbers[-1]):
        # As differences, so that nothing cancels after the pole has been applied.
        values = chebvander(1 - 2 * there / depth, degree)
        result += weights @ (values - here)
        result -= 2 * (np.sin(np.outer(wavenumbers, across / 2)) ** 2 * weights) @ values
    return result


def cut_share(kernel: Kernel, distance: float) -> float:
    """w(d) = ∫γξₙ dξ over ξₙ > d."""
    panels = [panel for panel in _panels(kernel, distance) if panel[0] >= distance]
    rules = (_radial(kernel, distance, *panel, _LEAST_POINTS) for panel in panels)
    return sum(float(w @ (2 * np.sqrt((r - distance) * (r + distance)))) for r, w in rules)
