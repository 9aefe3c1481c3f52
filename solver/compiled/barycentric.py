"""Interpolation at Chebyshev points, by the barycentric formula."""

from ..numerics.arrays import Indices, Matrix, Vector
from .jit import compiled


@compiled
def barycentric(nodes: Vector, bounds: Indices, values: Matrix, depths: Vector, result: Matrix) -> None:
    """Σ wⱼfⱼ/(z − zⱼ) over Σ wⱼ/(z − zⱼ), where wⱼ = ±1, halved at the element's ends."""
    for i in range(depths.size):
        first, stop = bounds[i, 0], bounds[i, 1]
        for row in range(len(values)):
            above = below = 0.0
            sign = 1.0
            for j in range(first, stop):
                if abs(depths[i] - nodes[j]) < 1e-300:
                    above = values[row, j]
                    below = 1.0
                    break
                weight = (sign / 2 if j == first or j == stop - 1 else sign) / (depths[i] - nodes[j])
                above += weight * values[row, j]
                below += weight
                sign = -sign
            result[row, i] = above / below
