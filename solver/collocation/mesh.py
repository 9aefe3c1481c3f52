"""A column cut into Chebyshev elements. One polynomial is the case of one element."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from .. import chebyshev
from ..compiled.barycentric import barycentric
from ..numerics.arrays import Matrix, Vector
from ..numerics.switches import ASIDE


@lru_cache(maxsize=64)
def _unit_rule(degree: int) -> tuple[Vector, Vector, Vector]:
    """The nodes' distances from the bottom and from the top of an element of height 1, and their weights."""
    x = chebyshev.nodes(degree)
    return (1 + x) / 2, (1 - x) / 2, chebyshev.clenshaw_curtis(degree) / 2


@dataclass(frozen=True)
class Element:
    top: float
    bottom: float
    degree: int
    after_jump: bool = False  # then the top node is its own, not shared with the element above

    def nodes(self) -> Vector:
        from_bottom, from_top, _ = _unit_rule(self.degree)
        return self.top * from_bottom + self.bottom * from_top


@dataclass(frozen=True)
class Mesh:
    """Elements from the surface down. Neighbours share the node on their edge, unless the data jump there."""

    elements: tuple[Element, ...]

    def __iter__(self) -> Iterator[tuple[Element, slice]]:
        """Each element, and where its values lie among the unknowns."""
        first = 0
        for element in self.elements:
            first += element.after_jump
            yield element, slice(first, first + element.degree + 1)
            first += element.degree

    @cached_property
    def size(self) -> int:
        return max(own.stop for _, own in self)

    @cached_property
    def nodes(self) -> Vector:
        nodes = np.empty(self.size)
        for element, own in self:
            nodes[own] = element.nodes()
        return nodes

    @cached_property
    def probes(self) -> Vector:
        """Where to read the data: at the nodes, but just to its own side for each node on a jump."""
        probes = self.nodes.copy()
        for element, own in self:
            if element.after_jump:
                probes[own.start - 1 : own.start + 1] += ASIDE * element.top * np.array([-1, 1])
        return probes

    @cached_property
    def weights(self) -> Vector:
        weights = np.zeros(self.size)
        for element, own in self:
            weights[own] += (element.bottom - element.top) * _unit_rule(element.degree)[2]
        return weights

    @cached_property
    def edges(self) -> Vector:
        return np.array([0.0, *(element.bottom for element in self.elements)])

    def interpolate(self, values: Matrix, depths: Vector) -> Matrix:
        """Values between the nodes, along the last axis. On a jump, those from below it."""
        rows = np.array(values, dtype=float, order="C").reshape(-1, self.size)
        result = np.empty((len(rows), depths.size))
        bounds = np.array([(own.start, own.stop) for _, own in self])
        elements = np.searchsorted(self.edges[1:-1], depths, side="right")
        barycentric(self.nodes, bounds[elements], rows, np.array(depths, dtype=float), result)
        return result.reshape(*values.shape[:-1], depths.size)

    def coefficient_sizes(self, values: Matrix) -> Iterator[Vector]:
        """For each element, the largest size of each Chebyshev coefficient over the rows of `values`."""
        return (np.abs(chebyshev.to_coefficients(values[:, own])).max(axis=0) for _, own in self)


def one_polynomial(depth: float, degree: int) -> Mesh:
    return Mesh((Element(0.0, depth, degree),))
