"""The curves of one soil, free of cancellation from saturation to the driest soil.

Van Genuchten's are written in x = 1/(1 + |αh|ⁿ), through the logarithms of x and of the rest, 1 − x.
Haverkamp's retention curve is the same with m = 1. The loops are kept short on purpose: the processor then
overlaps their iterations, and they run twice as fast as one long loop.
"""

from math import exp, expm1, inf, log, log1p, nan
from typing import NamedTuple

from ...model.physics.soils import Gardner, Haverkamp, Soil
from ..numerics.arrays import Vector
from ..numerics.elementary import exponential, logarithm
from ..numerics.jit import compiled, inlined

_MUALEM, _GARDNER, _HAVERKAMP = 0.0, 1.0, 2.0


class Curves(NamedTuple):
    kind: float
    theta_r: float
    theta_s: float
    alpha: float
    k_s: float
    n: float = 1.0
    m: float = 1.0
    k_power: float = 1.0  # Mualem's l, or Haverkamp's γ
    k_factor: float = 1.0  # what makes K(air entry) = k_s, or Haverkamp's 1/a in units of α
    entry: float = 0.0
    log_x_entry: float = 0.0

    @property
    def has_cusp(self) -> bool:
        """Whether the slope of K is unbounded at saturation."""
        return self.kind == _MUALEM and self.n < 2 and not self.entry


def _exp(x: float) -> float:
    return exp(x) if x < 709 else inf


def curves_of(soil: Soil) -> Curves:
    theta_r, theta_s, alpha, k_s = map(float, (soil.theta_r, soil.theta_s, soil.alpha, soil.k_s))
    if isinstance(soil, Gardner):
        return Curves(_GARDNER, theta_r, theta_s, alpha, k_s)
    if isinstance(soil, Haverkamp):
        beta, gamma = float(soil.beta), float(soil.gamma)
        alpha, factor = _exp(-log(alpha) / beta), _exp(gamma / beta * log(alpha) - log(soil.a))
        return Curves(_HAVERKAMP, theta_r, theta_s, alpha, k_s, beta, 1.0, gamma, factor)
    n, m, connectivity, entry = map(float, (soil.n, (soil.n - 1) / soil.n, soil.l, soil.air_entry))
    power = n * log(-alpha * entry) if entry else -inf
    log_x, log_rest = (-max(each, 0) - log1p(exp(-abs(each))) for each in (power, -power))
    filled = expm1(m * log_rest) ** 2
    factor = _exp(-connectivity * m * log_x) / filled if filled else inf
    return Curves(_MUALEM, theta_r, theta_s, alpha, k_s, n, m, connectivity, factor, entry, log_x)


@inlined
def _mualem(soil: Curves, log_x: float, log_rest: float) -> tuple[float, float]:
    """K, and (1 − x)ᵐ/(1 − (1 − x)ᵐ) for its slope."""
    empty, empty_less_one = exponential(soil.m * log_rest)
    connected = exponential(soil.k_power * soil.m * log_x)[0]
    return soil.k_s * soil.k_factor * connected * empty_less_one**2, -empty / empty_less_one


@inlined
def _haverkamp(soil: Curves, log_x: float, log_rest: float) -> float:
    return soil.k_s / (1 + soil.k_factor * exponential((log_rest - log_x) * (soil.k_power / soil.n))[0])


@inlined
def _head(soil: Curves, log_x: float, log_rest: float) -> float:
    return 0.0 - exponential((log_rest - log_x) * (1 / soil.n))[0] * (1 / soil.alpha)


@compiled
def from_log_saturation(soil: Curves, head: Vector, conductivity: Vector) -> None:
    """Replace log Se, given in `head`, by h, and fill in K."""
    if soil.kind == _GARDNER:
        for i in range(head.size):
            head[i], conductivity[i] = head[i] / soil.alpha + 0.0, soil.k_s * exponential(head[i])[0]
        return
    for i in range(head.size):
        head[i] = head[i] * (1 / soil.m) + soil.log_x_entry
        x, x_less_one = exponential(head[i])
        conductivity[i] = logarithm(-x_less_one, -x)
    if soil.kind == _MUALEM:
        for i in range(head.size):
            log_x, log_rest = head[i], conductivity[i]
            head[i], conductivity[i] = _head(soil, log_x, log_rest), _mualem(soil, log_x, log_rest)[0]
    else:
        for i in range(head.size):
            log_x, log_rest = head[i], conductivity[i]
            head[i], conductivity[i] = _head(soil, log_x, log_rest), _haverkamp(soil, log_x, log_rest)


@compiled
def from_water_content(soil: Curves, theta: Vector, head: Vector, conductivity: Vector) -> None:
    """Fill in h(θ) and K(θ). NaN outside the soil's range: nothing is clipped."""
    per_span = 1 / (soil.theta_s - soil.theta_r)
    for i in range(theta.size):
        water, air = theta[i] - soil.theta_r, soil.theta_s - theta[i]
        log_saturation = logarithm(water * per_span, -air * per_span)
        head[i] = log_saturation if (water > 0) & (air >= 0) else nan
    from_log_saturation(soil, head, conductivity)


@compiled
def from_head(
    soil: Curves, head: Vector, water: Vector, capacity: Vector, k: Vector, k_slope: Vector
) -> None:
    """Fill in the mobile water θ − θr, dθ/dh, K and dK/dh."""
    span = soil.theta_s - soil.theta_r
    if soil.kind == _GARDNER:
        for i in range(head.size):
            saturation = exponential(soil.alpha * head[i])[0]
            water[i], k[i] = span * saturation, soil.k_s * saturation
            capacity[i], k_slope[i] = soil.alpha * water[i], soil.alpha * k[i]
    elif soil.kind == _HAVERKAMP:
        for i in range(head.size):
            k[i] = logarithm(-soil.alpha * head[i], -soil.alpha * head[i] - 1)
        for i in range(head.size):
            capacity[i], k_slope[i] = exponential(soil.n * k[i])[0], exponential(soil.k_power * k[i])[0]
        for i in range(head.size):
            odds, resistance, per_head = capacity[i], soil.k_factor * k_slope[i], 1 / head[i]
            x, share = 1 / (1 + odds), 1 / (1 + resistance)
            water[i], k[i] = span * x, soil.k_s * share
            capacity[i] = -soil.n * (odds * x if odds < 1 else 1 - x) * water[i] * per_head
            k_slope[i] = -soil.k_power * (1 - share) * k[i] * per_head
    else:
        log_x, log_rest, x, rest = water, capacity, k, k_slope  # until the results replace them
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
            growth, slope = -soil.n * soil.m / head[i], soil.k_power * rest[i] + 2 * x[i] * odds
            capacity[i], k[i], k_slope[i] = growth * rest[i], conductivity, conductivity * growth * slope
        for i in range(head.size):
            water[i] = span * exponential(soil.m * (log_x[i] - soil.log_x_entry))[0]
            capacity[i] *= water[i]
    for i in range(head.size):
        if head[i] >= soil.entry:
            water[i], capacity[i], k[i], k_slope[i] = span, 0.0, soil.k_s, 0.0
