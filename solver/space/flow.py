"""The discrete operator Lᵢ = Σⱼ Wᵢⱼ (Kᵢ + Kⱼ)/2 (Hⱼ − Hᵢ) for a dense W, and its Jacobian.

Summed pair by pair, it is exactly zero where H is constant, and a very dry node costs the others no digits.
"""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import LANES, Matrix, Vector, aligned_zeros
from ..numerics.jit import compiled
from ..physics.boundaries import Ends, add_inflows, inflow_slopes
from ..physics.soil import Soils, at_head, at_water_content


class Bonds(NamedTuple):
    """All that the compiled code needs to know of a discretised column."""

    soil: Soils
    depths: Vector
    weights: Matrix  # stored by columns
    leak: Vector  # the factor of KH in the printed formula; zero otherwise


def padded(bonds: Bonds) -> Bonds:
    """With idle nodes up to a whole number of vector registers."""
    size = bonds.leak.size
    weights = aligned_zeros(size + -size % LANES, size + -size % LANES).T
    weights[:size, :size] = bonds.weights
    starts = np.append(bonds.soil.starts[:-1], len(weights))
    return bonds._replace(soil=bonds.soil._replace(starts=starts), weights=weights)


@compiled
def pairwise_flow(columns: Matrix, k_at: Vector, h_at: Vector, k: Vector, h: Vector, rate: Vector) -> None:
    """Fill in L at the points where K = k_at and H = h_at, from K and H at the nodes and the columns of W."""
    for i in range(rate.size):
        rate[i] = 0
    for j in range(0, k.size - 3, 4):  # four columns share each load and store of a point
        a, b, c, d = columns[j], columns[j + 1], columns[j + 2], columns[j + 3]
        ka, kb, kc, kd, ha, hb, hc, hd = (
            k[j],
            k[j + 1],
            k[j + 2],
            k[j + 3],
            h[j],
            h[j + 1],
            h[j + 2],
            h[j + 3],
        )
        for i in range(rate.size):
            own_k, own_h = k_at[i], h_at[i]
            total = rate[i] + a[i] * ((own_k + ka) * (ha - own_h)) + b[i] * ((own_k + kb) * (hb - own_h))
            rate[i] = total + c[i] * ((own_k + kc) * (hc - own_h)) + d[i] * ((own_k + kd) * (hd - own_h))
    for j in range(k.size - k.size % 4, k.size):
        for i in range(rate.size):
            rate[i] += columns[j, i] * ((k_at[i] + k[j]) * (h[j] - h_at[i]))
    for i in range(rate.size):
        rate[i] /= 2


@compiled
def nonlocal_flow(
    bonds: Bonds, ends: Ends, given: Matrix, theta: Vector, work: Matrix, flows: Vector
) -> None:
    """Fill the rows of `work` with K, H, and L(θ) plus the ends' terms; and `flows` with the ends' flows."""
    k, h, rate, size = work[0], work[1], work[2], bonds.leak.size
    at_water_content(bonds.soil, theta, h, k)
    for i in range(size):
        h[i] -= bonds.depths[i]
    pairwise_flow(bonds.weights.T, k, h, k, h, rate)
    for i in range(size):
        rate[i] += bonds.leak[i] * k[i] * h[i]
    add_inflows(ends, given, k[:size], h[:size], rate[:size], flows)


@compiled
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
    own = of_ends[0]
    for j in range(size):
        for i in range(size):
            drop, mean = bonds.weights[i, j] * (h[j] - h[i]) / 2, bonds.weights[i, j] * (k[i] + k[j]) / 2
            jacobian[i, j] = dk[j] * drop + mean * dh[j]
            own[i] += dk[i] * drop - mean * dh[i]
    for i in range(size):
        jacobian[i, i] += own[i] + bonds.leak[i] * (dk[i] * h[i] + k[i] * dh[i])
        jacobian[i, -1] += of_ends[1, i]
