"""The curves of each model of soil, free of cancellation from saturation to the driest soil.

A model has a function that prepares its constants, and two compiled functions of them, for unsaturated soil:

    of_head(constants, head, se, se_slope, k, k_slope)     fills in Se, K and their slopes in h
    of_saturation(constants, head, k)                      replaces log Se, given in `head`, by h, and fills
    in K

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
    soil = Mualem(c[0], c[1], c[2], c[3], c[4], c[5])
    log_x, log_rest, x, rest = se, se_slope, k, k_slope  # until the results replace them
    for i in range(head.size):
        x[i] = soil.n * logarithm(-soil.alpha * head[i], -soil.alpha * head[i] - 1)
    for i in range(head.size):
        power = x[i]
        small = exponential(-abs(power))[0]
        shared, dry = logarithm(1 + small, small), power > 0
        log_x[i], log_rest[i] = (-power if dry else 0.0) - shared, (0.0 if dry else power) - shared
        x[i], rest[i] = (small if dry else 1.0) / (1 + small), (1.0 if dry else small) / (1 + small)
    for i in range(head.size):
        conductivity, odds = _mualem(soil, log_x[i], log_rest[i])
        growth, slope = -soil.n * soil.m / head[i], soil.connectivity * rest[i] + 2 * x[i] * odds
        se_slope[i], k[i], k_slope[i] = growth * rest[i], conductivity, conductivity * growth * slope
    for i in range(head.size):
        se[i] = exponential(soil.m * (log_x[i] - soil.log_x_entry))[0]
        se_slope[i] *= se[i]


def van_genuchten_of_saturation(c: Vector, head: Vector, k: Vector) -> None:
    soil = Mualem(c[0], c[1], c[2], c[3], c[4], c[5])
    for i in range(head.size):
        head[i] = head[i] * (1 / soil.m) + soil.log_x_entry
        x, x_less_one = exponential(head[i])
        k[i] = logarithm(-x_less_one, -x)
    for i in range(head.size):
        log_x, log_rest = head[i], k[i]
        head[i] = 0.0 - exponential((log_rest - log_x) * (1 / soil.n))[0] * (1 / soil.alpha)
        k[i] = _mualem(soil, log_x, log_rest)[0]


def gardner_of_head(
    c: Vector, head: Vector, se: Vector, se_slope: Vector, k: Vector, k_slope: Vector
) -> None:
    alpha, k_s = c[0], c[1]
    for i in range(head.size):
        se[i] = exponential(alpha * head[i])[0]
        se_slope[i], k[i], k_slope[i] = alpha * se[i], k_s * se[i], alpha * k_s * se[i]


def gardner_of_saturation(c: Vector, head: Vector, k: Vector) -> None:
    alpha, k_s = c[0], c[1]
    for i in range(head.size):
        head[i], k[i] = head[i] / alpha + 0.0, k_s * exponential(head[i])[0]


def haverkamp_of_head(
    c: Vector, head: Vector, se: Vector, se_slope: Vector, k: Vector, k_slope: Vector
) -> None:
    alpha, k_s, beta, gamma, resistance = c[0], c[1], c[2], c[3], c[4]
    for i in range(head.size):
        k[i] = logarithm(-alpha * head[i], -alpha * head[i] - 1)
    for i in range(head.size):
        se[i], k[i] = exponential(beta * k[i])[0], exponential(gamma * k[i])[0]
    for i in range(head.size):
        odds, per_head = se[i], 1 / head[i]
        x, share = 1 / (1 + odds), 1 / (1 + resistance * k[i])
        se[i], k[i] = x, k_s * share
        se_slope[i] = -beta * (odds * x if odds < 1 else 1 - x) * x * per_head
        k_slope[i] = -gamma * (1 - share) * k[i] * per_head


def haverkamp_of_saturation(c: Vector, head: Vector, k: Vector) -> None:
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
    alpha, k_s, n, k_power = c[0], c[1], c[2], c[3]
    for i in range(head.size):
        se[i] = -n * logarithm(-alpha * head[i], -alpha * head[i] - 1)
    for i in range(head.size):
        se[i], k[i] = exponential(se[i])[0], k_s * exponential(k_power * se[i])[0]
        se_slope[i], k_slope[i] = -n * se[i] / head[i], -n * k_power * k[i] / head[i]


def brooks_corey_of_saturation(c: Vector, head: Vector, k: Vector) -> None:
    alpha, k_s, n, k_power = c[0], c[1], c[2], c[3]
    for i in range(head.size):
        head[i], k[i] = -exponential(-head[i] / n)[0] / alpha, k_s * exponential(k_power * head[i])[0]
