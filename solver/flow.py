"""The discrete operator Lᵢ = Σⱼ Wᵢⱼ (Kᵢ + Kⱼ)/2 (Hⱼ − Hᵢ) for a dense W, and its Jacobian.

Summed pair by pair, it is exactly zero where H is constant, and a very dry node costs the others no digits.
"""

from typing import NamedTuple

from .arrays import Matrix, Vector
from .ends import Ends, add_inflows, inflow_slopes
from .jit import compiled, compiled_sums
from .soil import Soils, at_head, at_water_content


class Bonds(NamedTuple):
    """All that the compiled code needs to know of a discretised column."""

    soil: Soils
    depths: Vector
    weights: Matrix
    leak: Vector  # the factor of KH in the printed formula; zero otherwise


@compiled_sums
def pairwise_flow(weights: Matrix, k_at: Vector, h_at: Vector, k: Vector, h: Vector, rate: Vector) -> None:
    """Fill in L at the points where K = k_at and H = h_at, from K and H at the nodes."""
    last = rate.size - 1
    for first in range(0, rate.size, 4):  # four rows share each load of K and H
        a, b, c, d = first, min(first + 1, last), min(first + 2, last), min(first + 3, last)
        to_a = to_b = to_c = to_d = 0.0
        for j in range(k.size):
            to_a += weights[a, j] * ((k_at[a] + k[j]) * (h[j] - h_at[a]))
            to_b += weights[b, j] * ((k_at[b] + k[j]) * (h[j] - h_at[b]))
            to_c += weights[c, j] * ((k_at[c] + k[j]) * (h[j] - h_at[c]))
            to_d += weights[d, j] * ((k_at[d] + k[j]) * (h[j] - h_at[d]))
        rate[a], rate[b], rate[c], rate[d] = to_a / 2, to_b / 2, to_c / 2, to_d / 2


@compiled
def nonlocal_flow(
    bonds: Bonds, ends: Ends, given: Matrix, theta: Vector, work: Matrix, flows: Vector
) -> None:
    """Fill the rows of `work` with K, H, and L(θ) plus the ends' terms; and `flows` with the ends' flows."""
    conductivity, potential, rate = work[0], work[1], work[2]
    at_water_content(bonds.soil, theta, potential, conductivity)
    for i in range(theta.size):
        potential[i] -= bonds.depths[i]
    pairwise_flow(bonds.weights, conductivity, potential, conductivity, potential, rate)
    for i in range(theta.size):
        rate[i] += bonds.leak[i] * conductivity[i] * potential[i]
    add_inflows(ends, given, conductivity, potential, rate, flows)


@compiled_sums
def flow_jacobian(
    bonds: Bonds, ends: Ends, given: Matrix, theta: Vector, work: Matrix, jacobian: Matrix
) -> None:
    """Fill in the slopes of that rate in θ. They are not finite at saturation. `work` has 7 rows."""
    size = theta.size
    k, h, dk, dh, of_ends = work[0], work[1], work[2], work[3], work[4:6]
    at_water_content(bonds.soil, theta, h, k)
    at_head(bonds.soil, h, work[6], dh, k, dk)
    for i in range(size):
        dh[i] = 1 / dh[i]
        dk[i] *= dh[i]
        h[i] -= bonds.depths[i]
    inflow_slopes(ends, given, k, h, dk, dh, of_ends)
    for i in range(size):
        own = of_ends[0, i] + bonds.leak[i] * (dk[i] * h[i] + k[i] * dh[i])
        for j in range(size):
            drop, mean = bonds.weights[i, j] * (h[j] - h[i]) / 2, bonds.weights[i, j] * (k[i] + k[j]) / 2
            jacobian[i, j] = dk[j] * drop + mean * dh[j]
            own += dk[i] * drop - mean * dh[i]
        jacobian[i, i] += own
        jacobian[i, -1] += of_ends[1, i]
