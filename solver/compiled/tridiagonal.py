"""The classical equation's three diagonals, eliminated from both ends towards the middle.

Each sweep waits on its own divisions, so two of them take no longer than one.
"""

from ..numerics.arrays import Matrix, Vector
from .jit import subroutine


@subroutine
def factorise(band: Matrix) -> None:
    """pivotᵢ = diagonalᵢ − lowerᵢ·upperᵢ₋₁/pivotᵢ₋₁, and likewise from below. Stores 1/pivotᵢ."""
    middle = len(band) // 2
    last = len(band) - 1
    above = below = 0.0
    for i in range(middle):
        inverse = band[i, 1] = 1 / (band[i, 1] - above)
        above = band[i + 1, 0] * band[i, 2] * inverse
        j = last - i
        if j > middle:
            inverse = band[j, 1] = 1 / (band[j, 1] - below)
            below = band[j - 1, 2] * band[j, 0] * inverse
    band[middle, 1] = 1 / (band[middle, 1] - above - below)


@subroutine
def substitute(band: Matrix, x: Vector) -> None:
    """Replace x by A⁻¹x: eliminate towards the middle, then substitute outwards."""
    middle = len(band) // 2
    last = len(band) - 1
    above = below = 0.0
    for i in range(middle):
        x[i] -= above
        above = band[i + 1, 0] * band[i, 1] * x[i]
        j = last - i
        if j > middle:
            x[j] -= below
            below = band[j - 1, 2] * band[j, 1] * x[j]
    above = below = x[middle] = (x[middle] - above - below) * band[middle, 1]
    for apart in range(1, middle + 1):
        i = middle - apart
        j = middle + apart
        above = x[i] = x[i] * band[i, 1] - band[i, 2] * band[i, 1] * above
        if j <= last:
            below = x[j] = x[j] * band[j, 1] - band[j, 0] * band[j, 1] * below
