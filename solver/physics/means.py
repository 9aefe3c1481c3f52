"""The integral mean of K between two points, ∫K dh/Δh, from a table of Kirchhoff's potential Φ = ∫K dh.

It makes steady capillary flow exact, however steep. Where Δh is less than the distance ℓ, gravity leads
and the quotient loses its digits, so it passes smoothly into the arithmetic mean:

    K̄ = (ΔΦ·Δh + ℓ²·(K + K′)/2)/(Δh² + ℓ²)
"""

from typing import Any

import numpy as np
from numpy.polynomial.legendre import leggauss

from ...model import Case
from ...model.physics.kernels import Centred
from ...model.physics.soils import Soil
from ..numerics.arrays import Matrix, Vector
from ..numerics.elementary import logarithm
from ..numerics.jit import compiled, inlined
from .soil import curves_of, for_each_soil

# The table is even in u = log(1 + suction/s₀). With K ∝ suction⁻⁸, as in sand, cubics then give Φ to 4e-7.
_SPACING, _REACH, _FIRST_SUCTION = 1 / 64, 42, 1e-4  # the last is s₀, times α


def takes_integral_mean(case: Case) -> bool:
    space, classical = case.space, isinstance(case.kernel, Centred) and not case.kernel.horizon
    chosen = space.mean == "integral" if "mean" in space.model_fields_set else space.chooses_cells
    return chosen and classical and space.method == "cells"


@for_each_soil
def kirchhoff_table(soil: Soil) -> Matrix:
    """Φ, and its change over one spacing at that slope."""
    curves, stratum = curves_of(soil)
    first, u = _FIRST_SUCTION * stratum["length"], np.arange(0, _REACH, _SPACING)

    def slope(u: Vector) -> Vector:
        return (
            curves.conductivity_at_head(stratum["entry"] - first * np.expm1(u)) * first * np.exp(u) * _SPACING
        )

    x, w = leggauss(3)
    falls = slope(u[:-1, None] + _SPACING * (1 + x) / 2) @ w / 2
    gentlest = np.minimum(np.append(falls, 0), np.append(np.inf, falls))
    # No cubic overshoots if its slopes are within three times its chord's (Fritsch and Carlson 1980).
    return np.array([np.append(falls[::-1].cumsum()[::-1], 0), -np.minimum(slope(u), 3 * gentlest)])


@compiled
def kirchhoff(table: Matrix, soil: Any, head: Vector, phi: Vector, slope: Vector) -> None:
    """Fill in Φ and dΦ/dh."""
    first, entry, last = _FIRST_SUCTION * soil.length, soil.entry, table.shape[1] - 1
    for i in range(head.size):  # apart from the look-ups, so that these loops take several points at once
        slope[i] = max(entry - head[i], 0.0) / first
    for i in range(head.size):
        phi[i], slope[i] = (
            logarithm(1 + slope[i], slope[i]) / _SPACING,
            1 / (_SPACING * first * (1 + slope[i])),
        )
    for i in range(head.size):
        place, per_suction, suction = phi[i], slope[i], entry - head[i]
        if not 0 < place < last:
            wet = not place
            phi[i], slope[i] = (table[0, 0] - soil.k_s * suction, soil.k_s) if wet else (0.0, 0.0)
            continue
        j = np.uint32(place)  # unsigned, so that it is not checked for counting from the end
        s, change, near, far = place - j, table[0, j + 1] - table[0, j], table[1, j], table[1, j + 1]
        square, cube = 3 * change - 2 * near - far, near + far - 2 * change
        phi[i] = table[0, j] + s * (near + s * (square + s * cube))
        slope[i] = -(near + s * (2 * square + 3 * s * cube)) * per_suction


def kirchhoff_of(soil: Soil, head: Matrix) -> Matrix:
    phi, slope = np.empty((2, head.size))
    kirchhoff(kirchhoff_table(soil), curves_of(soil)[1], head.ravel(), phi, slope)
    return phi.reshape(head.shape)


def head_at_kirchhoff(soil: Soil, phi: Vector) -> Vector:
    values, stratum = kirchhoff_table(soil)[0], curves_of(soil)[1]
    logs = np.log(np.maximum(values, 1e-300))
    u = np.interp(-np.log(np.maximum(phi, 1e-300)), -logs, _SPACING * np.arange(values.size))
    pressure = np.maximum(phi - values[0], 0) / stratum["k_s"]
    return stratum["entry"] - _FIRST_SUCTION * stratum["length"] * np.expm1(u) + pressure


@inlined
def integral_mean(arithmetic: float, phi_rise: float, rise: float, square: float) -> tuple[float, float]:
    """K̄, and 1/(Δh² + ℓ²)."""
    weight = 1 / (rise * rise + square)
    return (max(phi_rise * rise, 0.0) + square * arithmetic) * weight, weight
