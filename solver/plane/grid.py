"""The nodes of a plane, row by row from the top. In x they are the middles of equal parts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...model import Case
from ..numerics.arrays import Indices, Mask, Points, Vector


@dataclass(frozen=True, eq=False)
class Grid:
    width: float
    depth: float
    across: int
    depths: Vector
    heights: Vector  # the weights of a quadrature in depth
    mirrors: tuple[bool, bool]  # on the left and on the right

    @property
    def dx(self) -> float:
        return self.width / self.across

    @property
    def size(self) -> int:
        return self.across * self.depths.size

    @cached_property
    def x(self) -> Vector:
        return (np.arange(self.across) + 0.5) * self.width / self.across

    @cached_property
    def node_x(self) -> Vector:
        return np.tile(self.x, self.depths.size)

    @cached_property
    def nodes(self) -> Vector:
        return self.depths.repeat(self.across)

    @property
    def probes(self) -> Vector:
        return self.nodes

    @cached_property
    def points(self) -> Points:
        """x + iz."""
        return self.node_x + 1j * self.nodes

    @cached_property
    def weights(self) -> Vector:
        return (self.dx * self.heights).repeat(self.across)

    def folded(self, columns: Indices) -> tuple[Indices, Mask]:
        """The columns of which these are mirror images, and whether they are reached before a wall."""
        (left, right), n = self.mirrors, self.across
        first, stop = (-np.inf, np.inf) if left and right else (-n * left, n + n * right)
        phase = columns % (2 * n)
        return np.minimum(phase, 2 * n - 1 - phase), (first <= columns) & (columns < stop)


def grid_of(case: Case, depths: Vector, heights: Vector) -> Grid:
    width, depth = float(case.column.width or 0), float(case.column.depth)
    return Grid(width, depth, case.across, depths, heights, (not case.left, not case.right))
