"""The matrix of D f = ∫ γ(z′ − z) (f(z′) − f(z)) dz′: matrix(problem, grid). Only `exact` is right."""

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from numpy.polynomial.legendre import leggauss


def _gauss(cuts, rule):
    half = np.diff(cuts)[:, None] / 2
    return (cuts[:-1, None] + half * (1 + rule[0])).ravel(), (half * rule[1]).ravel()


def _weights(problem, grid, fold=None, split=True):
    """∫ γ · basis. `fold` maps points beyond the ends into the column; without it they are cut off."""
    rule = leggauss(grid.gauss_points)
    breaks = np.asarray(problem.kernel_breaks if split else [], float)
    offsets = np.concatenate([-breaks, [0], breaks])
    rows = []
    for z in grid.nodes:
        kinks = z + offsets if fold else np.clip(z + offsets, 0, problem.depth)
        points, weights = _gauss(np.union1d(grid.edges, kinks), rule)
        rows.append(grid.moments(fold(points) if fold else points, weights * _bonds(problem, points - z)))
    return np.array(rows)


def _bonds(problem, xi):
    """The kernel, and 0 for a point's bond with itself."""
    apart = np.abs(xi) > 1e-12 * problem.depth
    return np.where(apart, problem.kernel(np.where(apart, xi, problem.depth)), 0)


def _beta(problem):
    points, weights = _gauss(np.union1d([0], problem.kernel_breaks), leggauss(32))
    return 2 * weights @ problem.kernel(points)


def _differences(weights):
    return weights - np.diag(weights.sum(axis=1))


def exact(problem, grid):
    return _differences(_weights(problem, grid))


def slightly_strong(problem, grid):
    return 1.001 * exact(problem, grid)


def without_map_factor(problem, grid):
    return exact(problem, grid) / (problem.depth / 2)


def constant_beta(problem, grid):
    return _weights(problem, grid) - _beta(problem) * np.eye(grid.nodes.size)


def uncut(problem, grid):
    return _differences(_weights(problem, grid, fold=lambda z: np.clip(z, 0, problem.depth)))


def periodic(problem, grid):
    return _differences(_weights(problem, grid, fold=lambda z: z % problem.depth))


def unsplit(problem, grid):
    return _differences(_weights(problem, grid, split=False))


def transposed(problem, grid):
    return _differences(_weights(problem, grid).T)


def one_sided(problem, grid):
    return _differences(np.triu(_weights(problem, grid)))


def whole_end_weights(problem, grid):
    weights = _weights(problem, grid)
    weights[:, [0, -1]] *= 2
    return _differences(weights)


def last_node_skipped(problem, grid):
    weights = _weights(problem, grid)
    weights[:, -1] = 0
    return _differences(weights)


def nodal_sums(problem, grid):
    z = grid.nodes
    lengths = grid.moments(*_gauss(grid.edges, leggauss(grid.gauss_points)))
    return _differences(_bonds(problem, z - z[:, None]) * lengths)


def printed(problem, grid):
    """F⁻¹(Fγ · Ff) − βf, with F the Chebyshev transform."""
    xi = grid.nodes - problem.depth / 2
    to_values = chebvander(2 * xi / problem.depth, xi.size - 1)
    to_series = np.linalg.inv(to_values)
    spectrum = to_series @ _bonds(problem, xi) * problem.depth / 2
    return (to_values * spectrum) @ to_series - _beta(problem) * np.eye(xi.size)
