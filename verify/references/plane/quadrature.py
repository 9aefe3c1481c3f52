"""L between two mirrors in floats, ray by ray, for whole grids. Claims compare it with the oracle."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.polynomial.chebyshev import chebder, chebpts1, chebvander
from numpy.typing import ArrayLike

from ....model import Case, Formula
from ..gauss import composite_rule, gauss_rule
from ..kernels import Kernel, plain_kernel
from ..soils import Array, Soil, plain_soil

_POINTS = 16  # which gives 1e-11 for the smooth states that we use
_U, _W = gauss_rule(0, 1, _POINTS)


def _angles(distance: float, breaks: tuple[float, ...]) -> tuple[Array, Array]:
    """From the wall's normal. Rays that reach the wall are even in v, with tan ψ = sinh v."""
    ends = [0.0, *(np.arccosh(r / distance) for r in breaks if r > distance)]
    edges = [edge for a, b in pairwise(ends) for edge in np.linspace(a, b, int(b - a) + 2)[1:]]
    v, in_v = composite_rule([0.0, *edges], _POINTS)
    beyond, in_angle = gauss_rule(np.arctan(np.sinh(ends[-1])), np.pi / 2, _POINTS)
    return np.append(np.arctan(np.sinh(v)), beyond), np.append(in_v / np.cosh(v), in_angle)


def _half_disc(kernel: Kernel, distance: float) -> tuple[Array, Array, Array]:
    """ξₓ, ξ towards the wall, and the weights times γ."""
    from scipy.special import roots_jacobi

    angles, angular = _angles(distance, kernel.breaks)
    radii, weights = [], []
    for near, far in pairwise(kernel.breaks):
        u = _U
        w = _W
        exponent = (2 - getattr(kernel, "power", 0)) * (not near)
        if exponent % 1:
            x, w = roots_jacobi(_POINTS, 0, exponent)[:2]
            u, w = (1 + x) / 2, w / (1 + x) ** exponent / 2
        lengths = np.clip(distance / np.cos(angles), near, far)[:, None] - near
        radii.append(near + lengths * u)
        weights.append(angular[:, None] * lengths * w * radii[-1] * kernel(radii[-1]))
    r = np.hstack(radii)
    w = np.hstack(weights).ravel()
    aside = (r * np.sin(angles)[:, None]).ravel()
    towards = (r * np.cos(angles)[:, None]).ravel()
    return np.append(aside, -aside), np.tile(towards, 2), np.tile(w, 2)


def flow(soil: Soil, kernel: Kernel, depth: float, theta: Callable[..., Array], x: Array, z: float) -> Array:
    """At the points (x, z), for a θ(x, z) that is its own reflection. Its leading axes are kept."""

    def fields(x: Array, z: Array) -> tuple[Array, Array]:
        head = soil.head(theta(x, z))
        return soil.conductivity_at_head(head), head - z

    k, h = fields(x[:, None], np.array([z]))
    total = np.zeros(x.size)
    for distance, sign in ((z, -1), (depth - z, 1)):
        if distance > 1e-13 * depth:
            aside, towards, weights = _half_disc(kernel, distance)
            k_there, h_there = fields(x[:, None] + aside, z + sign * towards)
            total = total + ((k + k_there) / 2 * (h_there - h)) @ weights
    return total


@dataclass(frozen=True, eq=False)
class ManufacturedSource:
    """S(x, z, t) = ∂θ/∂t − L(θ), with a closed top and bottom. At each depth it is a series in x and t."""

    case: Case
    theta: Formula
    cosines: int = 20
    times: int = 10  # the Chebyshev points in time
    _series: dict[float, Array] = field(default_factory=dict, repr=False)

    @cached_property
    def end(self) -> float:
        return float(self.case.time.end)

    @cached_property
    def _physics(self) -> tuple[Soil, Kernel, float]:
        return plain_soil(self.case.soil), plain_kernel(self.case), float(self.case.column.depth)

    def _cosines(self, x: Array) -> Array:
        return np.cos(np.pi * x[..., None] * np.arange(self.cosines) / float(self.case.column.width or 1))

    def _at_depth(self, z: float) -> Array:
        if z not in self._series:
            x = (np.arange(self.cosines) + 0.5) * float(self.case.column.width or 1) / self.cosines
            tau = chebpts1(self.times)
            times = self.end * (1 + tau[:, None, None]) / 2
            in_time = chebvander(tau, self.times - 1)
            rates = chebder(np.linalg.solve(in_time, self.theta(z, times[:, 0], x)), scl=2 / self.end)
            flows = flow(*self._physics, lambda x, z: self.theta(z, times, x), x, z)
            source = np.pad(rates, ((0, 1), (0, 0))) - np.linalg.solve(in_time, flows)
            self._series[z] = np.linalg.solve(self._cosines(x), source.T)
        return self._series[z]

    def __call__(self, x: ArrayLike, z: ArrayLike, t: ArrayLike) -> Array:
        x, z = np.broadcast_arrays(np.asarray(x, float), np.asarray(z, float))
        (depths, rows), (places, columns) = (np.unique(each, return_inverse=True) for each in (z, x))
        series = self._cosines(places) @ np.array([self._at_depth(each) for each in depths.tolist()])
        tau = 2 * np.asarray(t, float) / self.end - 1
        in_time = chebvander(tau, self.times - 1).reshape(*tau.shape, self.times)
        return np.einsum("...n,...n", series[rows.reshape(z.shape), columns.reshape(x.shape)], in_time)
