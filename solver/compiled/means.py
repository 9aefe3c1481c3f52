"""The integral mean of K between two points, ∫K dh/Δh, from a table of Kirchhoff's potential Φ = ∫K dh.

It makes steady capillary flow exact, however steep. Where Δh is less than the distance ℓ, gravity leads
and the quotient loses its digits, so it passes smoothly into the arithmetic mean:

    K̄ = (ΔΦ·Δh + ℓ²·(K + K′)/2)/(Δh² + ℓ²)
"""

from typing import Any

import numpy as np

from ..numerics.arrays import Matrix, Vector
from .elementary import logarithm
from .jit import compiled, inlined, subroutine

# The table is even in u = log(1 + suction/s₀). With K ∝ suction⁻⁸, as in sand, cubics then give Φ to 4e-7.
SPACING = 1 / 64
FIRST_SUCTION = 1e-4  # s₀, times α
ARITHMETIC = 1e100  # an ℓ² that makes the mean so
_LEAST_RISE = 1e-6  # of Φ, relative: ΔΦ keeps ten digits


@subroutine
def kirchhoff(table: Matrix, soil: Any, head: Vector, phi: Vector, slope: Vector) -> None:
    """Fill in Φ and dΦ/dh, by cubic Hermite interpolation in the table."""
    first = FIRST_SUCTION * soil.length
    entry = soil.entry
    last = table.shape[1] - 1
    for i in range(head.size):  # apart from the look-ups, so that these loops take several points at once
        slope[i] = max(entry - head[i], 0.0) / first
    for i in range(head.size):
        phi[i] = logarithm(1 + slope[i], slope[i]) / SPACING
        slope[i] = 1 / (SPACING * first * (1 + slope[i]))
    for i in range(head.size):
        place = phi[i]
        per_suction = slope[i]
        suction = entry - head[i]
        if not 0 < place < last:
            wet = not place
            phi[i], slope[i] = (table[0, 0] - soil.k_s * suction, soil.k_s) if wet else (0.0, 0.0)
            continue
        j = np.uint32(place)  # unsigned, so that it is not checked for counting from the end
        s = place - j
        change = table[0, j + 1] - table[0, j]
        near = table[1, j]
        far = table[1, j + 1]
        square = 3 * change - 2 * near - far
        cube = near + far - 2 * change
        phi[i] = table[0, j] + s * (near + s * (square + s * cube))
        slope[i] = -(near + s * (2 * square + 3 * s * cube)) * per_suction


@compiled
def kirchhoff_at_head(table: Matrix, soil: Any, head: Vector, phi: Vector, slope: Vector) -> None:
    kirchhoff(table, soil, head, phi, slope)


@inlined
def usable_square(square: float, arithmetic: float, phi: Any, rise: float) -> float:
    """ℓ², unless ΔΦ is lost in the round-off of Φ, as in a porous plate, whose Φ is vast."""
    is_lost = abs(arithmetic * rise) < _LEAST_RISE * phi
    return square + ARITHMETIC * is_lost  # with a branch, the loops over bonds would not be vectorised


@inlined
def integral_mean(arithmetic: float, phi_rise: float, rise: float, square: float) -> tuple[float, float]:
    """K̄, and 1/(Δh² + ℓ²)."""
    weight = 1 / (rise * rise + square)
    return (max(phi_rise * rise, 0.0) + square * arithmetic) * weight, weight
