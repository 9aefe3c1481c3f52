"""L and the free energy on a grid, in floats, without the solver."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model import Case
from .cells import bond_weights
from .gauss import gauss_rule
from .kernels import plain_kernel
from .soils import plain_soil

Array = NDArray[Any]


class Grid(NamedTuple):
    depths: Array
    volumes: Array  # ∫f dz = volumes · f
    weights: Array  # ∫γ(z′ − zᵢ)(f(z′) − fᵢ) dz′ = Σⱼ weightsᵢⱼ (fⱼ − fᵢ)


def curves(case: Case, theta: Array) -> tuple[Array, Array]:
    """K and h of one unsaturated soil, for whole runs at once."""
    soil = plain_soil(case.soil)
    return soil.conductivity(theta), soil.head(theta)


def _collocation(case: Case) -> Grid:
    """Off the diagonal ℓⱼ(zᵢ) = 0, so γ·ℓⱼ is a polynomial on each side, and Gauss's rule is exact."""
    degree = case.space.degree
    depth = float(case.column.depth)
    inner, outer = map(float, case.kernel_support)
    gamma = plain_kernel(case)
    orders = np.arange(degree + 1)
    count = degree // 2 + 2
    z = depth * np.sin(np.pi * orders / (2 * degree)) ** 2

    def chebyshev(depths: Array) -> Array:
        return np.cos(np.arccos(np.clip(1 - 2 * depths / depth, -1, 1))[:, None] * orders)

    moments = np.zeros((z.size, z.size))
    for row, own in zip(moments, z, strict=True):
        for side, room in ((-1, own), (1, depth - own)):
            if room > inner:
                lengths, shares = gauss_rule(inner, min(outer, room), count)
                row += (shares * gamma(lengths)) @ chebyshev(own + side * lengths)
    to_nodes = np.linalg.inv(np.cos(np.pi * np.outer(orders, orders) / degree))
    weights = moments @ to_nodes
    points, shares = gauss_rule(0.0, depth, count)
    np.fill_diagonal(weights, 0)
    return Grid(z, shares @ chebyshev(points) @ to_nodes, weights)


def _cells(case: Case) -> Grid:
    count = case.space.count
    width = float(case.column.depth) / count
    index = np.arange(count)
    by_distance = np.concatenate([[0], bond_weights(case, width), np.zeros(count)])
    return Grid((index + 0.5) * width, np.full(count, width), by_distance[np.abs(index - index[:, None])])


def grid(case: Case) -> Grid:
    return {"chebyshev": _collocation, "cells": _cells}[case.space.method](case)


def bonds(case: Case, on: Grid, theta: Array) -> tuple[Array, Array]:
    """Each bond's weight times its mean K, and H at the nodes."""
    k, h = curves(case, theta)
    return on.weights * (k[:, None] + k) / 2, h - on.depths


def flow(case: Case, on: Grid, theta: Array) -> Array:
    """L(θ) at the nodes."""
    conductance, potential = bonds(case, on, theta)
    return (conductance * (potential - potential[:, None])).sum(axis=1)


def energy_change(case: Case, on: Grid, before: Array, after: Array) -> float:
    """∫∫(h − z) dθ dz between two states. In log(θ − θr), h is smooth however dry the soil."""
    theta_r = float(case.soil.theta_r)
    logs, shares = gauss_rule(0.0, np.log1p((after - before) / (before - theta_r)), 32)
    water = (before - theta_r)[:, None] * np.exp(logs)
    potential = curves(case, theta_r + water)[1] - on.depths[:, None]
    return float(on.volumes @ (shares * water * potential).sum(axis=1))
