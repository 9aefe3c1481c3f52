"""Between values[…, depth, x] at the nodes and the coefficients of Tₙ(1 − 2z/Z)·cos(mπx/X)."""

import numpy as np

from .. import chebyshev
from ..numerics.arrays import Matrix


def to_cosines(values: Matrix) -> Matrix:
    from scipy.fft import dct  # slow to import, and cells never need it

    coefficients = np.asarray(dct(values, type=2, norm="forward"))
    coefficients[..., 1:] *= 2
    return coefficients


def from_cosines(coefficients: Matrix) -> Matrix:
    from scipy.fft import dct

    return (np.asarray(dct(coefficients, type=3)) + coefficients[..., :1]) / 2


def to_coefficients(values: Matrix) -> Matrix:
    return chebyshev.to_coefficients(to_cosines(values).swapaxes(-1, -2)).swapaxes(-1, -2)


def to_values(coefficients: Matrix) -> Matrix:
    return from_cosines(chebyshev.to_values(coefficients.swapaxes(-1, -2)).swapaxes(-1, -2))
