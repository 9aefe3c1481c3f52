"""LU of a band matrix, in place. At these sizes a call to LAPACK costs more than the work.

There is no pivoting. Conservation makes each column sum to the cell's storage, and if a pivot is poor all the
same, Newton's method sees it and the step is shortened.
"""

from ..numerics.arrays import Matrix, Vector
from . import tridiagonal
from .jit import compiled, subroutine


@subroutine
def factorise(band: Matrix) -> None:
    """A = LU. Leaves L below the diagonal, U above it, and the pivots' reciprocals on it."""
    size = len(band)
    reach = band.shape[1] // 2
    if reach == 1:
        tridiagonal.factorise(band)
        return
    for i in range(size):
        inverse = band[i, reach] = 1 / band[i, reach]
        count = min(reach, size - 1 - i)
        upper = band[i, reach + 1 :]
        for below in range(1, count + 1):
            row = band[i + below, reach - below :]
            factor = row[0] = row[0] * inverse
            for j in range(count):
                row[j + 1] -= factor * upper[j]


@subroutine
def substitute(band: Matrix, x: Vector) -> None:
    """Replace x by U⁻¹L⁻¹x."""
    size = len(band)
    reach = band.shape[1] // 2
    if reach == 1:
        tridiagonal.substitute(band, x)
        return
    last = x[0]
    for i in range(1, size):
        total = x[i]
        for apart in range(2, min(reach, i) + 1):
            total -= band[i, reach - apart] * x[i - apart]
        last = x[i] = total - band[i, reach - 1] * last
    last = x[-1] = last * band[-1, reach]
    for i in range(size - 2, -1, -1):
        total = x[i]
        for apart in range(2, min(reach, size - 1 - i) + 1):
            total -= band[i, reach + apart] * x[i + apart]
        last = x[i] = total * band[i, reach] - (band[i, reach + 1] * band[i, reach]) * last


@compiled
def factorise_band(band: Matrix) -> None:
    factorise(band)


@compiled
def substitute_band(band: Matrix, x: Vector) -> None:
    substitute(band, x)
