"""A column cut into Chebyshev elements. One polynomial is the case of one element."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from . import chebyshev
from .arrays import Matrix, Vector


@dataclass(frozen=True)
class Element:
    top: float
    bottom: float
    degree: int

    def coordinate(self, depths: Vector) -> Vector:
        """The paper's x: +1 at the top and −1 at the bottom."""
        return ((self.bottom - depths) - (depths - self.top)) / (self.bottom - self.top)

    def nodes(self) -> Vector:
        x = chebyshev.nodes(self.degree)
        return self.top * ((1 + x) / 2) + self.bottom * ((1 - x) / 2)


@dataclass(frozen=True)
class Mesh:
    """Elements from the surface down. Neighbours share the node on their edge."""

    elements: tuple[Element, ...]

    def __iter__(self) -> Iterator[tuple[Element, slice]]:
        """Each element, and where its values lie among the unknowns."""
        first = 0
        for element in self.elements:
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
    def weights(self) -> Vector:
        weights = np.zeros(self.size)
        for element, own in self:
            weights[own] += (element.bottom - element.top) / 2 * chebyshev.clenshaw_curtis(element.degree)
        return weights

    def interpolate(self, values: Matrix, depths: Vector) -> Matrix:
        """Values between the nodes, along the last axis."""
        result = np.empty((*values.shape[:-1], depths.size))
        for element, own in self:
            inside = (element.top <= depths) & (depths <= element.bottom)
            if inside.any():
                result[..., inside] = chebyshev.interpolate(
                    values[..., own], element.coordinate(depths[inside])
                )
        return result


def one_polynomial(depth: float, degree: int) -> Mesh:
    return Mesh((Element(0.0, depth, degree),))
