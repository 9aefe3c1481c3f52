"""The classical equation's three diagonals, eliminated from both ends towards the middle.

Each sweep waits on its own divisions, so two of them take no longer than one.
"""

from ..numerics.arrays import Matrix, Vector
from .jit import part_of_caller


@part_of_caller
def factorise(band: Matrix) -> None:
    """Leaves the pivots' reciprocals on the diagonal."""
    middle, last, above, below = len(band) // 2, len(band) - 1, 0.0, 0.0
    for i in range(middle):
        inverse = band[i, 1] = 1 / (band[i, 1] - above)
        above, j = band[i + 1, 0] * band[i, 2] * inverse, last - i
        if j > middle:
            inverse = band[j, 1] = 1 / (band[j, 1] - below)
            below = band[j - 1, 2] * band[j, 0] * inverse
    band[middle, 1] = 1 / (band[middle, 1] - above - below)


@part_of_caller
def substitute(band: Matrix, x: Vector) -> None:
    middle, last, above, below = len(band) // 2, len(band) - 1, 0.0, 0.0
    for i in range(middle):
        x[i] -= above
        above, j = band[i + 1, 0] * band[i, 1] * x[i], last - i
        if j > middle:
            x[j] -= below
            below = band[j - 1, 2] * band[j, 1] * x[j]
    above = below = x[middle] = (x[middle] - above - below) * band[middle, 1]
    for apart in range(1, middle + 1):
        i, j = middle - apart, middle + apart
        above = x[i] = x[i] * band[i, 1] - band[i, 2] * band[i, 1] * above
        if j <= last:
            below = x[j] = x[j] * band[j, 1] - band[j, 0] * band[j, 1] * below
