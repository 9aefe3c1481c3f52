"""The curves of each model of soil, free of cancellation from saturation to the driest soil.

A model has two functions of its constants (`physics/curves.py` prepares those), for unsaturated soil:

    of_head(constants, head, se, se_slope, k, k_slope)     fills in Se, K and their slopes in h
    of_saturation(constants, head, k)                      replaces log Se, in `head`, by h; fills in K

The loops are kept short on purpose: the processor then overlaps their iterations, and they run twice as fast
as one long loop.
"""

from typing import NamedTuple

from ..numerics.arrays import Vector
from .elementary import exponential, logarithm
from .jit import inlined


class Mualem(NamedTuple):
    alpha: float
    n: float
    m: float
    connectivity: float  # l
    k_factor: float  # what makes K(air entry) = k_s
    log_x_entry: float


@inlined
def _mualem(soil: Mualem, log_x: float, log_rest: float) -> tuple[float, float]:
    """K, and (1 − x)ᵐ/(1 − (1 − x)ᵐ) for its slope."""
    empty, empty_less_one = exponential(soil.m * log_rest)
    connected = exponential(soil.connectivity * soil.m * log_x)[0]
    return soil.k_factor * connected * empty_less_one**2, -empty / empty_less_one


def van_genuchten_of_head(
    c: Vector, head: Vector, se: Vector, se_slope: Vector, k: Vector, k_slope: Vector
) -> None:
    """Se = (x/x_entry)ᵐ and K = k_factor·x^(lm)·(1 − (1 − x)ᵐ)²."""
    soil = Mualem(c[0], c[1], c[2], c[3], c[4], c[5])
    log_x, log_rest, x, rest = se, se_slope, k, k_slope  # until the results replace them
    for i in range(head.size):
        x[i] = soil.n * logarithm(-soil.alpha * head[i], -soil.alpha * head[i] - 1)
    for i in range(head.size):
        power = x[i]
        small = exponential(-abs(power))[0]
        shared = logarithm(1 + small, small)
        dry = power > 0
        log_x[i] = (-power if dry else 0.0) - shared
        log_rest[i] = (0.0 if dry else power) - shared
        x[i] = (small if dry else 1.0) / (1 + small)
        rest[i] = (1.0 if dry else small) / (1 + small)
    for i in range(head.size):
        conductivity, odds = _mualem(soil, log_x[i], log_rest[i])
        growth = -soil.n * soil.m / head[i]
        slope = soil.connectivity * rest[i] + 2 * x[i] * odds
        se_slope[i] = growth * rest[i]
        k[i] = conductivity
        k_slope[i] = conductivity * growth * slope
    for i in range(head.size):
        se[i] = exponential(soil.m * (log_x[i] - soil.log_x_entry))[0]
        se_slope[i] *= se[i]


def van_genuchten_of_saturation(c: Vector, head: Vector, k: Vector) -> None:
    """x = x_entry·Se^(1/m) and h = −((1 − x)/x)^(1/n)/α."""
    soil = Mualem(c[0], c[1], c[2], c[3], c[4], c[5])
    for i in range(head.size):
        head[i] = head[i] * (1 / soil.m) + soil.log_x_entry
        x, x_less_one = exponential(head[i])
        k[i] = logarithm(-x_less_one, -x)
    for i in range(head.size):
        log_x = head[i]
        log_rest = k[i]
        head[i] = 0.0 - exponential((log_rest - log_x) * (1 / soil.n))[0] * (1 / soil.alpha)
        k[i] = _mualem(soil, log_x, log_rest)[0]


def gardner_of_head(
    c: Vector, head: Vector, se: Vector, se_slope: Vector, k: Vector, k_slope: Vector
) -> None:
    """Se = exp(αh) and K = k_s·Se."""
    alpha, k_s = c[0], c[1]
    for i in range(head.size):
        se[i] = exponential(alpha * head[i])[0]
        se_slope[i] = alpha * se[i]
        k[i] = k_s * se[i]
        k_slope[i] = alpha * k_s * se[i]


def gardner_of_saturation(c: Vector, head: Vector, k: Vector) -> None:
    """h = log(Se)/α."""
    alpha, k_s = c[0], c[1]
    for i in range(head.size):
        head[i], k[i] = head[i] / alpha + 0.0, k_s * exponential(head[i])[0]


def haverkamp_of_head(
    c: Vector, head: Vector, se: Vector, se_slope: Vector, k: Vector, k_slope: Vector
) -> None:
    """Se = 1/(1 + |αh|^β) and K = k_s/(1 + resistance·|αh|^γ)."""
    alpha, k_s, beta, gamma, resistance = c[0], c[1], c[2], c[3], c[4]
    for i in range(head.size):
        k[i] = logarithm(-alpha * head[i], -alpha * head[i] - 1)
    for i in range(head.size):
        se[i] = exponential(beta * k[i])[0]
        k[i] = exponential(gamma * k[i])[0]
    for i in range(head.size):
        odds = se[i]
        per_head = 1 / head[i]
        x = 1 / (1 + odds)
        share = 1 / (1 + resistance * k[i])
        se[i] = x
        k[i] = k_s * share
        se_slope[i] = -beta * (odds * x if odds < 1 else 1 - x) * x * per_head
        k_slope[i] = -gamma * (1 - share) * k[i] * per_head


def haverkamp_of_saturation(c: Vector, head: Vector, k: Vector) -> None:
    """h = −((1 − Se)/Se)^(1/β)/α."""
    alpha, k_s, beta, gamma, resistance = c[0], c[1], c[2], c[3], c[4]
    for i in range(head.size):
        se, se_less_one = exponential(head[i])
        head[i] = (logarithm(-se_less_one, -se) - head[i]) * (1 / beta)  # log|αh|
    for i in range(head.size):
        k[i] = k_s / (1 + resistance * exponential(gamma * head[i])[0])
        head[i] = 0.0 - exponential(head[i])[0] * (1 / alpha)


def brooks_corey_of_head(
    c: Vector, head: Vector, se: Vector, se_slope: Vector, k: Vector, k_slope: Vector
) -> None:
    """Se = |αh|⁻ⁿ and K = k_s·Se^k_power."""
    alpha, k_s, n, k_power = c[0], c[1], c[2], c[3]
    for i in range(head.size):
        se[i] = -n * logarithm(-alpha * head[i], -alpha * head[i] - 1)
    for i in range(head.size):
        se[i], k[i] = exponential(se[i])[0], k_s * exponential(k_power * se[i])[0]
        se_slope[i] = -n * se[i] / head[i]
        k_slope[i] = -n * k_power * k[i] / head[i]


def brooks_corey_of_saturation(c: Vector, head: Vector, k: Vector) -> None:
    """h = −Se^(−1/n)/α."""
    alpha, k_s, n, k_power = c[0], c[1], c[2], c[3]
    for i in range(head.size):
        head[i], k[i] = -exponential(-head[i] / n)[0] / alpha, k_s * exponential(k_power * head[i])[0]
