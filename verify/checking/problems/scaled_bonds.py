"""The equation with a kernel, with its terms scaled: on fine cells, by the classical Runge–Kutta method."""

from functools import cache, partial
from math import ceil

import numpy as np
from scipy.fft import irfftn, next_fast_len, rfftn
from scipy.interpolate import RegularGridInterpolator

from ...references.gauss import composite_rule
from ...references.kernels import Kernel
from ..protocol.problem import Array
from .terms import Factors, NoSolution, Profile
from .trial import Trial

_STEPS = 6  # the run is one stable step of Euler's, or four in a plane, on a finer grid than this


class ScaledBonds:
    """A `Reference`. Its fields are [z] in a column, and [x, z] in a plane."""

    def __init__(self, trial: Trial, rough: bool) -> None:
        self.problem = problem = trial.problem
        assert problem.kernel
        count = (64 if problem.width else 640) // (2 if rough else 1)
        dz = problem.depth / count
        self.z = (np.arange(count) + 0.5) * dz
        self.axes = [(np.arange(round(problem.width / dz)) + 0.5) * dz, self.z] if problem.width else [self.z]
        self.places = np.meshgrid(*self.axes, indexing="ij")
        self.reach = ceil(problem.horizon / dz)
        self.padded = [next_fast_len(axis.size + 4 * self.reach) for axis in self.axes]
        self.spectrum = np.asarray(rfftn(_bonds(problem.kernel, dz, self.reach, len(self.axes)), self.padded))
        self.total = self._summed(np.ones(self.places[0].shape))
        self.shares = _end_shares(problem.kernel, dz, count)
        self.steps = _STEPS + (ceil(2 * problem.end / trial.stable_step(self.z)) if trial.stable_step else 0)
        self.source = cache(partial(problem.source, *self.places))

    def __call__(self, factors: Factors) -> Profile:
        theta = self.problem.initial(*self.places)
        times = np.linspace(0, self.problem.end, 2 * self.steps + 1)
        dt = self.problem.end / self.steps
        for start, middle, end in zip(times[:-1:2], times[1::2], times[2::2], strict=True):
            first = self._rate(theta, start, factors)
            second = self._rate(theta + dt / 2 * first, middle, factors)
            third = self._rate(theta + dt / 2 * second, middle, factors)
            fourth = self._rate(theta + dt * third, end, factors)
            theta = theta + dt / 6 * (first + 2 * second + 2 * third + fourth)
        if not np.isfinite(theta).all():
            raise NoSolution
        between = RegularGridInterpolator(self.axes, theta, bounds_error=False, fill_value=None)  # pyright: ignore[reportArgumentType]
        return lambda nodes: between(np.atleast_2d(nodes).T)

    def _summed(self, values: Array) -> Array:
        """Over each cell's bonds. The sides of a plane are mirrors."""
        kept = [slice(self.reach, self.reach + self.z.size)]
        if self.problem.width:
            kept.insert(0, slice(2 * self.reach, 2 * self.reach + len(values)))
            values = np.pad(values, ((self.reach, self.reach), (0, 0)), "symmetric")
        return np.asarray(irfftn(self.spectrum * rfftn(values, self.padded), self.padded))[tuple(kept)]

    def _rate(self, theta: Array, t: float, factors: Factors) -> Array:
        problem = self.problem
        k = problem.conductivity(theta)
        potential = problem.head(theta) - factors.gravity * self.z
        flow = k * self._summed(potential) + self._summed(k * potential)
        flow -= potential * (self._summed(k) + k * self.total)
        strength = factors.kernel * factors.conductivity
        gain = strength * flow / 2 + factors.source * self.source(t)
        for end, factor, depth, shares in (
            (problem.top, factors.top, 0, self.shares),
            (problem.bottom, factors.bottom, problem.depth, self.shares[::-1]),
        ):
            if end.kind == "head":
                head = factor * end.value(t)
                fall = head - factors.gravity * depth - potential
                mean = (k + problem.conductivity_at_head(head)) / 2
                gain += strength * shares * mean * fall / np.abs(self.z - depth)
            elif end.kind == "flux":
                gain += factor * shares * end.value(t)
            elif end.kind == "free":
                gain -= factor * shares * factors.conductivity * (3 * k[-1] - k[-2]) / 2
        return gain / factors.storage


def _bonds(kernel: Kernel, dz: float, reach: int, dimensions: int) -> Array:
    """To the cells up to `reach` away. Each has its share of the second moment, which has no pole."""
    samples = 32 // dimensions**2
    offsets = np.arange(-reach, reach + 1) * dz
    within = offsets[:, None] + ((np.arange(samples) + 0.5) / samples - 0.5) * dz
    xi = np.abs(within) if dimensions == 1 else np.hypot.outer(within, within)
    squares = offsets**2 if dimensions == 1 else np.add.outer(offsets**2, offsets**2)
    shares = (kernel(xi) * xi**2).sum(axis=(1, 3)[:dimensions]) * (squares > 0)
    r, weights = composite_rule(kernel.breaks, 64)
    moment = weights @ (kernel(r) * r**2 * (2 if dimensions == 1 else 2 * np.pi * r))
    return moment * shares / shares.sum() / np.maximum(squares, dz**2)


def _end_shares(kernel: Kernel, dz: float, count: int) -> Array:
    """The mean in each cell of w(d) = ∫γξ dξ, from the distance d to the horizon."""
    near = np.arange(count) * dz
    xi, weights = composite_rule(np.union1d(near, kernel.breaks), 3)
    return np.clip((xi - near[:, None]) / dz, 0, 1) @ (weights * kernel(xi) * xi)
