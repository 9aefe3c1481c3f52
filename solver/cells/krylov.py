"""Newton's linear systems for a wide horizon, by GMRES with products by FFT.

The FFT's round-off is relative to the largest K·H in the column, which is too coarse beside very dry soil. So
it only ever guides Newton's method. The rate itself is summed bond by bond, and a solve that does not
converge falls back on the band's LU.
"""

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft
from scipy.sparse.linalg import LinearOperator, gmres

from ..numerics.arrays import Matrix, Vector
from ..numerics.banded import factorise, substitute

_NEAR = 8  # bonds in the preconditioner
_TOLERANCE = 1e-8  # Newton's method then converges as with exact solves
_MOST_ITERATIONS = 150


def fft_is_faster(size: int, reach: int) -> bool:
    """LU takes about size·reach² operations; GMRES about 10 + 2·size/reach products of 200·(size + 1000)."""
    iterations = 10 + 2 * size / reach
    return iterations < _MOST_ITERATIONS and size * reach**2 > iterations * 200 * (size + 1000)


def solve_by_fft(
    bonds: Vector, band: Matrix, k: Vector, dk: Vector, h: Vector, drained: Vector, step: float, x: Vector
) -> bool:
    """Replace the right-hand side by the solution, or leave it and return False."""
    size, reach = k.size, bonds.size
    length = next_fast_len(size + reach, real=True)
    spectrum = 2 * rfft(np.append(0, bonds), length).real  # pyright: ignore
    h = h - h.mean()
    diagonal, drained = band[:, reach], np.append(drained[:-1], 0)

    def product(v: Vector) -> Vector:
        sums = np.asarray(irfft(spectrum * rfft([v, (k + dk * h) * v, dk * v], length), length))[:, :size]
        return diagonal * v - step * ((k * sums[0] + sums[1] - h * sums[2]) / 2 + drained * v[-1])

    near = band[:, reach - _NEAR : reach + _NEAR + 1].copy()
    factorise(near)

    def preconditioned(v: Vector) -> Vector:
        v = np.array(v, dtype=float)
        substitute(near, v)
        return v

    matrix, inverse = (LinearOperator((size, size), f, dtype=float) for f in (product, preconditioned))  # pyright: ignore
    with np.errstate(all="ignore"):
        solution, failed = gmres(matrix, x, rtol=_TOLERANCE, restart=_MOST_ITERATIONS, maxiter=2, M=inverse)
    if not failed:
        x[:] = solution
    return not failed
