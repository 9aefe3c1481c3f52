"""A column cut into equal cells, with the unknowns at their centres."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..numerics.arrays import Vector


@dataclass(frozen=True)
class Cells:
    depth: float
    size: int

    @property
    def width(self) -> float:
        return self.depth / self.size

    @cached_property
    def nodes(self) -> Vector:
        return (np.arange(self.size) + 0.5) * self.depth / self.size

    @property
    def probes(self) -> Vector:
        return self.nodes

    @cached_property
    def weights(self) -> Vector:
        return np.full(self.size, self.width)


def between_centres(centres: Vector, values: Vector, depths: Vector) -> Vector:
    """Linear between the centres. Beyond them the gentler of the last two slopes goes on: never a front's."""
    result = np.interp(depths, centres, values)
    if centres.size < 3:
        return result
    for beyond, last in ((depths < centres[0], [0, 1, 2]), (depths > centres[-1], [-1, -2, -3])):
        slope = np.median([0, *np.diff(values[last]) / np.diff(centres[last])])
        result[beyond] += slope * (depths[beyond] - centres[last[0]])
    return result
