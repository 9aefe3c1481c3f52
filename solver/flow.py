"""The discrete operator Lᵢ = Σⱼ Wᵢⱼ (Kᵢ + Kⱼ)/2 (Hⱼ − Hᵢ), and its Jacobian.

Summed pair by pair, it is exactly zero where H is constant, and a very dry node costs the others no digits.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Matrix, Vector
from .jit import compiled, compiled_sums
from .soil import Parameters, from_water_content, slopes


class Bonds(NamedTuple):
    """All that the compiled code needs to know of a discretised column."""

    soil: Parameters
    depths: Vector
    weights: Matrix
    leak: Vector  # the factor of KH in the printed formula; zero otherwise


@compiled_sums
def pairwise_flow(row: Vector, k: float, h: float, conductivity: Vector, potential: Vector) -> float:
    """L at a point where K = k and H = h."""
    total = 0.0
    for j in range(row.size):
        total += row[j] * ((k + conductivity[j]) * (potential[j] - h))
    return total / 2


@compiled
def nonlocal_flow(bonds: Bonds, theta: Vector, conductivity: Vector, potential: Vector, rate: Vector) -> None:
    """Fill in K, H and L(θ)."""
    from_water_content(bonds.soil, theta, potential, conductivity)
    for i in range(theta.size):
        potential[i] -= bonds.depths[i]
    for i in range(theta.size):
        k, h = conductivity[i], potential[i]
        rate[i] = pairwise_flow(bonds.weights[i], k, h, conductivity, potential) + bonds.leak[i] * k * h


@compiled_sums
def flow_jacobian(bonds: Bonds, theta: Vector, jacobian: Matrix) -> None:
    """Fill in ∂Lᵢ/∂θⱼ."""
    size = theta.size
    k, h, dk, dh = np.empty(size), np.empty(size), np.empty(size), np.empty(size)
    from_water_content(bonds.soil, theta, h, k)
    slopes(bonds.soil, theta, dh, dk)
    for i in range(size):
        h[i] -= bonds.depths[i]
    for i in range(size):
        own = bonds.leak[i] * (dk[i] * h[i] + k[i] * dh[i])
        for j in range(size):
            drop, mean = bonds.weights[i, j] * (h[j] - h[i]) / 2, bonds.weights[i, j] * (k[i] + k[j]) / 2
            jacobian[i, j] = dk[j] * drop + mean * dh[j]
            own += dk[i] * drop - mean * dh[i]
        jacobian[i, i] += own
