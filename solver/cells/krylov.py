"""Newton's linear systems for a wide horizon, by GMRES with products by FFT.

The FFT's round-off is relative to the largest K·H in the column, which is too coarse beside very dry soil. So
it only ever guides Newton's method. The rate itself is summed bond by bond, and a solve that does not
converge falls back on the band's LU.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..compiled.banded import factorise_band, substitute_band
from ..compiled.system import Iterate, Network
from ..numerics.arrays import Vector

_NEAR = 8  # bonds in the preconditioner
_TOLERANCE = 1e-8  # Newton's method then converges as with exact solves
_MOST_ITERATIONS = 150


def fft_is_faster(size: int, reach: int) -> bool:
    """LU takes about size·reach² operations; GMRES about 10 + 2·size/reach products of 200·(size + 1000)."""
    iterations = 10 + 2 * size / reach
    return iterations < _MOST_ITERATIONS and size * reach**2 > iterations * 200 * (size + 1000)


def for_a_column(network: Network, iterate: Iterate) -> Callable[[], None] | None:
    return partial(solve_by_fft, network, iterate) if fft_is_faster(*network.bonds.shape[::-1]) else None


def solve_by_fft(network: Network, iterate: Iterate) -> None:
    """The cells are equal. The right-hand side is left as it is if GMRES does not converge."""
    from scipy.fft import irfft, next_fast_len, rfft  # slow to import
    from scipy.sparse.linalg import LinearOperator, gmres

    k, dk, h, band, x = iterate.k, iterate.k_slope, iterate.potential, iterate.band, iterate.change
    bonds = network.bonds[:, 0] * network.per_volume[0]
    contacts = network.contacts
    step = iterate.system["step"]
    size = k.size
    reach = bonds.size
    in_last = iterate.contact_slopes["in_wall_k"] * dk[-1] + iterate.contact_slopes["in_wall_potential"]
    drained = np.bincount(contacts["node"], contacts["share"] * in_last, size)
    length = next_fast_len(size + reach, real=True)
    spectrum = 2 * rfft(np.append(0, bonds), length).real  # pyright: ignore
    h = h - h.mean()
    diagonal = band[:, reach]
    drained = np.append(drained[:-1], 0)

    def product(v: Vector) -> Vector:
        sums = np.asarray(irfft(spectrum * rfft([v, (k + dk * h) * v, dk * v], length), length))[:, :size]
        return diagonal * v - step * ((k * sums[0] + sums[1] - h * sums[2]) / 2 + drained * v[-1])

    near = band[:, reach - _NEAR : reach + _NEAR + 1].copy()
    factorise_band(near)

    def preconditioned(v: Vector) -> Vector:
        v = np.array(v, dtype=float)
        substitute_band(near, v)
        return v

    matrix, inverse = (LinearOperator((size, size), f, dtype=float) for f in (product, preconditioned))  # pyright: ignore
    with np.errstate(all="ignore"):
        solution, failed = gmres(matrix, x, rtol=_TOLERANCE, restart=_MOST_ITERATIONS, maxiter=2, M=inverse)
    iterate.system["is_solved"] = not failed
    if not failed:
        x[:] = solution
