"""A trial beyond moist soil, whose error is relative."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..protocol.problem import Array
from .trial import FLOOR, Trial, depths_of


class CannotBeTried(Exception):
    """The message is the reason."""


@dataclass(frozen=True, eq=False, kw_only=True)
class StateTrial(Trial):
    per_theta: Callable[[Array], Array]  # at each depth, what turns an error in θ into the relative error
    heads: tuple[float, float]  # the lowest and the highest
    resolutions: tuple[int, ...]  # each about twice the one before

    def weights(self, z: Array) -> Array:
        return super().weights(z) * self.per_theta(depths_of(z))

    @cached_property
    def floor(self) -> float:
        z = np.linspace(0, self.problem.depth, 65)
        return float((FLOOR + 3 * self.uncertainty) * self.per_theta(z).mean())
