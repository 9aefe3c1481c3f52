"""The discrete operator Lᵢ = Σⱼ Wᵢⱼ (Kᵢ + Kⱼ)/2 (Hⱼ − Hᵢ) for a dense W, and its Jacobian.

Summed pair by pair, it is exactly zero where H is constant, and a very dry node costs the others no digits.
"""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Matrix, Records, Vector
from .boundaries import Beside, Ponds, add_inflows
from .jit import compiled
from .pointers import call
from .soil import Soils, at_water_content


class Bonds(NamedTuple):
    """All that the compiled code needs to know of a discretised column."""

    soil: Soils
    depths: Vector
    weights: Matrix  # stored by columns
    leak: Vector  # the factor of KH in the printed formula; zero otherwise
    # In place of the weights: the address of a function that puts L in the last row, from K and H above it.
    in_python: int = 0
    shared: Matrix = np.zeros((3, 0))


class Fields(NamedTuple):
    """What follows from a state."""

    k: Vector
    potential: Vector
    rate: Vector
    slopes: Records  # of the boundary's terms


@compiled
def pairwise_flow(columns: Matrix, k_at: Vector, h_at: Vector, k: Vector, h: Vector, rate: Vector) -> None:
    """rateᵢ = Σⱼ Wᵢⱼ (k_atᵢ + kⱼ)/2 (hⱼ − h_atᵢ), where `columns[j]` is column j of W."""
    for i in range(rate.size):
        rate[i] = 0
    for j in range(0, k.size - 3, 4):  # four columns share each load and store of a point
        a, b, c, d = columns[j], columns[j + 1], columns[j + 2], columns[j + 3]
        ka, kb, kc, kd = k[j], k[j + 1], k[j + 2], k[j + 3]
        ha, hb, hc, hd = h[j], h[j + 1], h[j + 2], h[j + 3]
        for i in range(rate.size):
            own_k = k_at[i]
            own_h = h_at[i]
            total = rate[i] + a[i] * ((own_k + ka) * (ha - own_h)) + b[i] * ((own_k + kb) * (hb - own_h))
            rate[i] = total + c[i] * ((own_k + kc) * (hc - own_h)) + d[i] * ((own_k + kd) * (hd - own_h))
    for j in range(k.size - k.size % 4, k.size):
        for i in range(rate.size):
            rate[i] += columns[j, i] * ((k_at[i] + k[j]) * (h[j] - h_at[i]))
    for i in range(rate.size):
        rate[i] /= 2


@compiled
def nonlocal_flow(
    bonds: Bonds, contacts: Records, given: Records, theta: Vector, fields: Fields, flows: Vector
) -> None:
    """Fill in the fields, with the boundary's terms in the rate, and add the boundary's flows to `flows`."""
    k = fields.k
    h = fields.potential
    rate = fields.rate
    size = bonds.leak.size
    at_water_content(bonds.soil, theta, h, k)
    for i in range(size):
        h[i] -= bonds.depths[i]
    if bonds.in_python:
        for i in range(size):
            bonds.shared[0, i] = k[i]
            bonds.shared[1, i] = h[i]
        call(bonds.in_python, ())
        for i in range(size):
            rate[i] = bonds.shared[2, i]
    else:
        pairwise_flow(bonds.weights.T, k, h, k, h, rate)
    for i in range(size):
        rate[i] += bonds.leak[i] * k[i] * h[i]
    none = rate[:0]
    add_inflows(contacts, given, Beside(k, h, none, none), Ponds(none, 0.0, none), rate, flows, fields.slopes)


@compiled
def pairwise_slopes(
    weights: Matrix, k: Vector, h: Vector, dk: Vector, dh: Vector, own: Vector, slopes: Matrix
) -> None:
    """slopesᵢⱼ = ∂/∂θⱼ of Wᵢⱼ (Kᵢ + Kⱼ)/2 (Hⱼ − Hᵢ), and ownᵢ gains the sum of their ∂/∂θᵢ."""
    for j in range(k.size):
        for i in range(k.size):
            drop = weights[i, j] * (h[j] - h[i]) / 2
            mean = weights[i, j] * (k[i] + k[j]) / 2
            slopes[i, j] = dk[j] * drop + mean * dh[j]
            own[i] += dk[i] * drop - mean * dh[i]
