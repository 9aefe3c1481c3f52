"""Exact solutions of the classical equation in a plane. docs/claims-plane.md has their sources."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..soils import Array


class Tracy(NamedTuple):
    """A square of Gardner's soil, in metres and seconds, that starts at the head −size. Its top is wetted."""

    alpha: float
    has_mirrors: bool  # or else its sides stay at that head
    size: float = 15.24
    theta_r: float = 0.15
    theta_s: float = 0.45
    k_s: float = 1e-5

    def _mode(self, wavenumber: float, z: Array, t: float) -> Array:
        beta = np.hypot(self.alpha / 2, wavenumber)
        y = self.size - z
        n = np.arange(1, 61)  # enough from t = 10,000 s on
        waves, storage = n * np.pi / self.size, self.alpha * (self.theta_s - self.theta_r) / self.k_s
        rates = beta**2 + waves**2
        fading = np.sin(y[..., None] * waves) @ ((-1) ** n * waves / rates * np.exp(-rates * t / storage))
        return np.exp(self.alpha * z / 2) * (
            np.sinh(beta * y) / np.sinh(beta * self.size) + 2 / self.size * fading
        )

    def saturation(self, x: ArrayLike, z: ArrayLike, t: float) -> Array:
        phase = np.pi * np.asarray(x) / self.size
        z = np.asarray(z)
        driest = np.exp(-self.alpha * self.size)
        if self.has_mirrors:
            u = (self._mode(0, z, t) - np.cos(2 * phase) * self._mode(2 * np.pi / self.size, z, t)) / 2
        else:
            u = np.sin(phase) * self._mode(np.pi / self.size, z, t)
        return driest + (1 - driest) * u

    def theta(self, x: ArrayLike, z: ArrayLike, t: float) -> Array:
        return self.theta_r + (self.theta_s - self.theta_r) * self.saturation(x, z, t)


def added_length(half_length: float, period: float) -> float:
    """A row of cracks across a flow at constant K resists like so much more soil."""
    return -2 * period / np.pi * np.log(np.cos(np.pi * half_length / period))


def around_an_emitter(alpha: float, width: float, x: Array, below: Array, emitter_x: float) -> Array:
    """The steady rise of K in Gardner's soil between two mirrors, for each unit of the emitter's rate."""
    from scipy.special import k0

    images = np.add.outer(2 * width * np.arange(-40, 41), [-emitter_x, emitter_x]).ravel()
    distances = np.hypot(x[..., None] - images, below[..., None])
    return alpha / (2 * np.pi) * np.exp(alpha * below / 2) * k0(alpha * distances / 2).sum(axis=-1)
