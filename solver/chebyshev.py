"""Polynomials on [−1, 1], held as values at the nodes xⱼ = cos(jπ/N) or as Chebyshev coefficients."""

import numpy as np
from numpy.polynomial.chebyshev import chebder
from numpy.typing import ArrayLike

from .numerics.arrays import Vector

__all__ = ["h1_norm", "interpolate", "l2_norm", "nodes", "to_coefficients", "to_values"]


def nodes(degree: int) -> Vector:
    """From +1 down to −1. Written as sines, they are exactly symmetric and hit 0 exactly."""
    return np.sin(np.pi * np.arange(degree, -degree - 1, -2) / (2 * degree))


def _cosine_transform(values: Vector) -> Vector:
    from scipy.fft import dct  # slow to import, and cells never need it

    return np.asarray(dct(values, type=1))


def to_coefficients(values: ArrayLike) -> Vector:
    """The cₖ of the interpolant Σ cₖTₖ, along the last axis."""
    coefficients = _cosine_transform(np.asarray(values, dtype=float))
    coefficients /= coefficients.shape[-1] - 1
    coefficients[..., 0] /= 2
    coefficients[..., -1] /= 2
    return coefficients


def to_values(coefficients: ArrayLike) -> Vector:
    """Σ cₖTₖ at the nodes, along the last axis."""
    halved = np.array(coefficients, dtype=float)
    halved[..., 1:-1] /= 2
    return _cosine_transform(halved)


def nodal_weights(moments: Vector) -> Vector:
    """From ∫g·Tₖ to the wⱼ with ∫g·f = Σ wⱼf(xⱼ). The transform's matrix is symmetric."""
    return to_coefficients(moments)


def clenshaw_curtis(degree: int) -> Vector:
    """The wⱼ with ∫f = Σ wⱼf(xⱼ)."""
    moments = np.zeros(degree + 1)
    moments[::2] = 2 / (1 - np.arange(0, degree + 1, 2) ** 2)
    return nodal_weights(moments)


def interpolate(values: ArrayLike, x: ArrayLike) -> Vector:
    """The interpolant at the points x, by Clenshaw's recurrence, along the last axis."""
    coefficients = np.moveaxis(to_coefficients(values), -1, 0)
    return np.asarray(np.polynomial.chebyshev.chebval(np.asarray(x, dtype=float), coefficients), float)


def _squared_norm(coefficients: Vector) -> float:
    return float(np.pi / 2 * (coefficients[0] ** 2 + coefficients @ coefficients))


def l2_norm(values: ArrayLike) -> float:
    """(∫f²w)^½ of the interpolant, exactly, with w = (1 − x²)^−½."""
    return _squared_norm(to_coefficients(values)) ** 0.5


def h1_norm(values: ArrayLike) -> float:
    """(∫(f² + f′²)w)^½ of the interpolant, exactly."""
    coefficients = to_coefficients(values)
    return (_squared_norm(coefficients) + _squared_norm(np.asarray(chebder(coefficients), float))) ** 0.5
