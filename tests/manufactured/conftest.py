"""A plain integrator in floats, which shares nothing with the oracle or the solver."""

from functools import cache

import numpy as np
import pytest
from numpy.polynomial import chebyshev, legendre
from peririchards import manufactured
from peririchards.model import load_case


class Plain:
    """L by Gauss's rule on each half of the kernel, for smooth states."""

    def __init__(self, case, gravity=1.0, scale=1.0):
        self.case, self.gravity, self.scale = case, gravity, scale * float(case.kernel_scale)
        self.depth, self.end = float(case.column.depth), float(case.time.end)

    def curves(self, theta, z):
        soil = self.case.soil
        n, m = float(soil.n), float(1 - 1 / soil.n)
        se = (theta - float(soil.theta_r)) / float(soil.theta_s - soil.theta_r)
        head = -((se ** (-1 / m) - 1) ** (1 / n)) / float(soil.alpha)
        return float(soil.k_s) * se**0.5 * (1 - (1 - se ** (1 / m)) ** m) ** 2, head - self.gravity * z

    def bonds(self, z):
        x, w = legendre.leggauss(24)
        delta, far = float(self.case.kernel.delta), self.depth / 2
        near = (1 - delta) * far
        others, weights = [], []
        for side, room in ((-1, z), (1, self.depth - z)):
            half = (np.clip(room, near, far)[:, None] - near) / 2
            xi = near + half * (1 + x)
            others.append(np.clip(z[:, None] + side * xi, 0, self.depth))
            weights.append(self.scale * half * w * (xi / far - 1 + delta) / delta / np.maximum(xi, 1e-300))
        return np.hstack(others), np.hstack(weights)

    def flow(self, z, theta, others, weights, theta_others):
        k, h = self.curves(theta[:, None], z[:, None])
        k_others, h_others = self.curves(theta_others, others)
        return (weights * (k + k_others) / 2 * (h_others - h)).sum(axis=1)

    def operator(self, solution, z, t):
        others, weights = self.bonds(z)
        return self.flow(z, solution.theta(z, t), others, weights, solution.theta(others, t))

    def error(self, solution, source, degree, steps, heun=False):
        """The largest error at the end of a run of Euler's or Heun's method on Chebyshev nodes."""
        x = -np.cos(np.pi * np.arange(degree + 1) / degree)
        z, step = self.depth * (1 + x) / 2, self.end / steps
        others, weights = self.bonds(z)
        to_series = np.linalg.inv(chebyshev.chebvander(x, degree))
        to_others = chebyshev.chebvander(2 * others / self.depth - 1, degree) @ to_series

        def rate(theta, t):
            return self.flow(z, theta, others, weights, to_others @ theta) + source(z, t)

        theta = solution.initial(z)
        for t in step * np.arange(steps):
            slope = rate(theta, t)
            theta = theta + step * ((slope + rate(theta + step * slope, t + step)) / 2 if heun else slope)
        return np.abs(theta - solution.theta(z, self.end)).max()


@pytest.fixture(scope="session")
def plain():
    return Plain


@pytest.fixture(scope="session")
def berino():
    return manufactured.closed(load_case("berino"))


@pytest.fixture(scope="session")
def entry(berino):
    """A catalogue entry and its source on Berino, shared so that the oracle works on each depth once."""

    @cache
    def build(make):
        solution = make(berino)
        return solution, manufactured.source(berino, solution)

    return build
