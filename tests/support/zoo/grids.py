"""Nodes, and the functions that interpolate between them: grid(depth, resolution) -> Grid."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebvander


class Grid(NamedTuple):
    nodes: np.ndarray
    edges: np.ndarray  # the basis is smooth between these
    gauss_points: int  # enough for the kernel times the basis on one smooth piece
    moments: Callable  # (points, weights) -> Σ weights · basisⱼ(points), for every j


def _hats(nodes):
    def moments(points, weights):
        left = np.clip(np.searchsorted(nodes, points) - 1, 0, nodes.size - 2)
        upper = weights * (points - nodes[left]) / (nodes[left + 1] - nodes[left])
        return np.bincount(left, weights - upper, nodes.size) + np.bincount(left + 1, upper, nodes.size)

    return Grid(nodes, nodes, 4, moments)


def _polynomial(depth, x):
    to_series = np.linalg.inv(chebvander(x, x.size - 1))

    def moments(points, weights):
        return weights @ chebvander(2 * points / depth - 1, x.size - 1) @ to_series

    return Grid(depth * (1 + x) / 2, np.array([0, depth]), x.size // 2 + 16, moments)


def vertices(depth, resolution):
    return _hats(np.linspace(0, depth, resolution + 1))


def even_vertices(depth, resolution):
    return vertices(depth, resolution + resolution % 2)


def stretched(depth, resolution):
    s = np.linspace(0, 1, resolution)
    return _hats(depth * s * (2 + s) / 3)


def cells(depth, resolution):
    edges = np.linspace(0, depth, resolution + 1)

    def moments(points, weights):
        return np.bincount(np.searchsorted(edges[1:-1], points), weights, resolution)

    return Grid((edges[1:] + edges[:-1]) / 2, edges, 4, moments)


def left_edges(depth, resolution):
    """Each cell's value stands at its upper edge, which is first order."""
    grid = cells(depth, resolution)
    return grid._replace(nodes=grid.edges[:-1])


def lobatto(depth, resolution):
    return _polynomial(depth, -np.cos(np.linspace(0, np.pi, resolution + 1)))


def lobatto_bottom_first(depth, resolution):
    return _polynomial(depth, np.cos(np.linspace(0, np.pi, resolution + 1)))


def legendre(depth, resolution):
    return _polynomial(depth, np.polynomial.legendre.leggauss(resolution)[0])
