"""The van Genuchten–Mualem curves, free of cancellation from saturation to the driest soil.

Everything is written in x = Se^(1/m) = 1/(1 + |αh|ⁿ), through the logarithms of x and 1 − x.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import exp, log, log1p, nan
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..model import Case
from .arrays import Matrix, Vector
from .elementary import exponential, logarithm
from .jit import compiled, inlined


class Parameters(NamedTuple):
    theta_r: float
    theta_s: float
    alpha: float
    n: float
    m: float
    k_s: float
    l: float  # noqa: E741


@compiled
def _logarithms(soil: Parameters, theta: Vector, log_x: Vector, log_rest: Vector) -> None:
    """Fill in log x and log(1 − x). NaN outside the soil's range: nothing is clipped."""
    # Short loops run twice as fast as one long one, since the processor overlaps their iterations.
    per_span = 1 / (soil.theta_s - soil.theta_r)
    for i in range(theta.size):
        water, air = theta[i] - soil.theta_r, soil.theta_s - theta[i]
        log_saturation = logarithm(water * per_span, -air * per_span)
        log_x[i] = log_saturation * (1 / soil.m) if (water > 0) & (air >= 0) else nan
    for i in range(theta.size):
        x, x_less_one = exponential(log_x[i])
        log_rest[i] = logarithm(-x_less_one, -x)


@inlined
def _head(soil: Parameters, log_x: float, log_rest: float) -> float:
    return 0.0 - exponential((log_rest - log_x) * (1 / soil.n))[0] * (1 / soil.alpha)


@inlined
def _conductivity(soil: Parameters, log_x: float, log_rest: float) -> float:
    return soil.k_s * exponential(soil.l * soil.m * log_x)[0] * exponential(soil.m * log_rest)[1] ** 2


@compiled
def from_water_content(soil: Parameters, theta: Vector, head: Vector, conductivity: Vector) -> None:
    """Fill in h(θ) and K(θ)."""
    _logarithms(soil, theta, head, conductivity)
    for i in range(theta.size):
        log_x, log_rest = head[i], conductivity[i]
        head[i], conductivity[i] = _head(soil, log_x, log_rest), _conductivity(soil, log_x, log_rest)


@compiled
def slopes(soil: Parameters, theta: Vector, head_slope: Vector, conductivity_slope: Vector) -> None:
    """Fill in dh/dθ and dK/dθ. Neither is finite at saturation."""
    _logarithms(soil, theta, head_slope, conductivity_slope)
    for i in range(theta.size):
        log_x, log_rest, water = head_slope[i], conductivity_slope[i], theta[i] - soil.theta_r
        head_slope[i] = -_head(soil, log_x, log_rest) / (soil.n * soil.m * exponential(log_rest)[0] * water)
        pore_slope = -exponential(log_x + (soil.m - 1) * log_rest)[0] / exponential(soil.m * log_rest)[1]
        conductivity_slope[i] = _conductivity(soil, log_x, log_rest) * (soil.l + 2 * pore_slope) / water


@compiled
def _from_head(soil: Parameters, head: Vector, theta: Vector, conductivity: Vector) -> None:
    for i in range(head.size):
        if head[i] >= 0:
            theta[i], conductivity[i] = soil.theta_s, soil.k_s
            continue
        power = soil.n * log(-soil.alpha * head[i])
        shared = log1p(exp(-abs(power)))
        log_x, log_rest = -max(power, 0.0) - shared, min(power, 0.0) - shared
        theta[i] = min(soil.theta_s, soil.theta_r + (soil.theta_s - soil.theta_r) * exp(soil.m * log_x))
        conductivity[i] = _conductivity(soil, log_x, log_rest)


def _evaluate(curves: Callable[..., None], soil: Parameters, values: ArrayLike) -> Matrix:
    given = np.array(values, dtype=float)
    results = np.empty((2, given.size))
    curves(soil, given.ravel(), results[0], results[1])
    return results.reshape(2, *given.shape)


@dataclass(frozen=True)
class SoilCurves:
    """A soil's curves as functions of arrays. A water content outside (θr, θs] gives NaN."""

    _parameters: Parameters

    def head(self, theta: ArrayLike) -> Vector:
        return _evaluate(from_water_content, self._parameters, theta)[0]

    def conductivity(self, theta: ArrayLike) -> Vector:
        return _evaluate(from_water_content, self._parameters, theta)[1]

    def water_content(self, head: ArrayLike) -> Vector:
        return _evaluate(_from_head, self._parameters, head)[0]

    def conductivity_at_head(self, head: ArrayLike) -> Vector:
        return _evaluate(_from_head, self._parameters, head)[1]


def parameters(case: Case) -> Parameters:
    soil = case.soil
    exact = (soil.theta_r, soil.theta_s, soil.alpha, soil.n, 1 - 1 / soil.n, soil.k_s, soil.l)
    return Parameters(*map(float, exact))


def soil_curves(case: Case) -> SoilCurves:
    """The solver's curves for the case's soil."""
    return SoilCurves(parameters(case))
