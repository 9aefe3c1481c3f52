"""A soil in which no water moves: under every method, θ changes only by sources and boundary data."""

from fractions import Fraction
from itertools import product
from typing import NamedTuple

import numpy as np

from ....model.methods import SPACE_KEYS, TIME_KEYS
from ...references.from_oracle import Array

METHODS = tuple(product(SPACE_KEYS, TIME_KEYS))


class ImpermeableSoil(NamedTuple):
    """Gardner's curves, with heads in cm unless `table` is told otherwise."""

    theta_r: float = 0.05
    theta_s: float = 0.45
    alpha: float = 0.02

    def table(self, centimetres: Fraction = Fraction(1)) -> dict[str, object]:
        """For a case whose unit of length is that many cm."""
        return self._asdict() | {"model": "gardner", "alpha": self.alpha * centimetres, "k_s": 1e-40}

    def water_content(self, head: Array) -> Array:
        return self.theta_r + (self.theta_s - self.theta_r) * np.exp(self.alpha * head)

    def head(self, theta: Array) -> Array:
        return np.log((theta - self.theta_r) / (self.theta_s - self.theta_r)) / self.alpha


def cell_centres(depth: float, count: int) -> Array:
    return (np.arange(count) + 0.5) * depth / count


def lobatto_nodes(depth: float, degree: int) -> Array:
    return depth * (1 - np.cos(np.pi * np.arange(degree + 1) / degree)) / 2


def time_table(method: str, end: object, step: object) -> dict[str, object]:
    return {"method": method, "end": end} | ({} if method == "adaptive" else {"step": step})
