"""The system dθ/dt = rate(θ, t) on a grid, and changes to it: change(equation) -> equation."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np


def _slope(curve, theta):
    step = 1e-6  # near ε^(1/3) · θ, the best for a central difference
    return (curve(theta + step) - curve(theta - step)) / (2 * step)


class Equation(NamedTuple):
    z: np.ndarray
    matrix: np.ndarray
    head: Callable
    conductivity: Callable
    source: Callable
    start: np.ndarray
    gravity: float = 1
    mean: Callable | None = None  # None is the arithmetic mean, which needs no pairs
    store: Callable = np.asarray  # applied to the state after each step
    slope_of_k: Callable = _slope

    def k_and_h(self, theta):
        return self.conductivity(theta), self.head(theta) - self.gravity * self.z

    def rate(self, theta, t):
        d, (k, h) = self.matrix, self.k_and_h(theta)
        if self.mean:
            flow = (d * self.mean(k[:, None], k) * (h - h[:, None])).sum(axis=1)
        else:
            flow = (d @ (k * h) + k * (d @ h) - h * (d @ k)) / 2
        return flow + self.source(self.z, t)

    def jacobian(self, theta):
        d, (k, h) = self.matrix, self.k_and_h(theta)
        dk, dh = self.slope_of_k(self.conductivity, theta), _slope(self.head, theta)
        bonds = d * ((k + k[:, None]) * dh + (h - h[:, None]) * dk)
        return (bonds + np.diag(dk * (d @ h) - dh * (d @ k))) / 2


def unchanged(equation):
    return equation


def pairwise(equation):
    return equation._replace(mean=lambda a, b: (a + b) / 2)


def geometric_mean(equation):
    return equation._replace(mean=lambda a, b: np.sqrt(a * b))


def harmonic_mean(equation):
    return equation._replace(mean=lambda a, b: 2 * a * b / (a + b))


def own_conductivity(equation):
    return equation._replace(mean=lambda a, b: a)


def unhalved_mean(equation):
    return equation._replace(mean=np.add)


def no_gravity(equation):
    return equation._replace(gravity=0)


def gravity_up(equation):
    return equation._replace(gravity=-1)


def suction_for_head(equation):
    return equation._replace(head=lambda theta: -equation.head(theta))


def mualem_exponent_one(equation):
    """l = 1 for ½. The protocol gives no θr and θs, so these are Berino's: K is wrong on any soil."""

    def conductivity(theta):
        return equation.conductivity(theta) * np.sqrt(np.abs(theta - 0.0286) / (0.3658 - 0.0286))

    return equation._replace(conductivity=conductivity)


def frozen_conductivity(equation):
    first = equation.conductivity(equation.start)
    return equation._replace(conductivity=lambda theta: first)


def tabulated_conductivity(equation):
    """Linear interpolation in a table with a fixed spacing of 0.002 in θ."""

    def conductivity(theta):
        row, part = np.divmod(theta / 0.002, 1)
        below, above = equation.conductivity(0.002 * row), equation.conductivity(0.002 * (row + 1))
        return below + part * (above - below)

    return equation._replace(conductivity=conductivity)


def no_source(equation):
    return equation._replace(source=lambda z, t: 0)


def source_as_sink(equation):
    return equation._replace(source=lambda z, t: -equation.source(z, t))


def frozen_source(equation):
    return equation._replace(source=lambda z, t: equation.source(z, 0.0))


def pinned_ends(equation):
    return equation._replace(store=lambda theta: np.r_[equation.start[0], theta[1:-1], equation.start[-1]])


def copied_ends(equation):
    """The classical closed end, θ₀ = θ₁, which a nonlocal equation does not have."""
    return equation._replace(store=lambda theta: np.pad(theta[1:-1], 1, mode="edge"))


def single_precision(equation):
    """Returned as doubles, so that only the values give it away."""
    return equation._replace(store=lambda theta: theta.astype(np.float32).astype(float))


def jacobian_without_slope_of_k(equation):
    return equation._replace(slope_of_k=lambda curve, theta: 0)
