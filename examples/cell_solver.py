"""A solver to copy: equal cells and Heun's method, second order in both.

peririchards check cell_solver.py:solve --space-order 2 --time-order 2
"""

from typing import Any

import numpy as np


def solve(problem: Any, resolution: int, steps: int) -> tuple[np.ndarray, np.ndarray]:
    width, dt = problem.depth / resolution, problem.end / steps
    cells = np.arange(resolution)
    z = (cells + 0.5) * width

    # The kernel's integral over the cell k places away, by Gauss's rule between its breaks.
    cuts = np.union1d(z, problem.kernel_breaks)
    x, w = np.polynomial.legendre.leggauss(4)
    middle, half = (cuts[1:] + cuts[:-1]) / 2, np.diff(cuts) / 2
    pieces = half * (problem.kernel(middle[:, None] + half[:, None] * x) @ w)
    by_distance = np.bincount(np.searchsorted(z, middle), pieces, resolution)
    weights = by_distance[np.abs(cells - cells[:, None])]

    def rate(theta: np.ndarray, t: float) -> np.ndarray:
        k, potential = problem.conductivity(theta), problem.head(theta) - z
        flows = weights * (k + k[:, None]) / 2 * (potential - potential[:, None])
        return flows.sum(axis=1) + problem.source(z, t)

    theta = problem.initial(z)
    for n in range(steps):
        first = rate(theta, n * dt)
        theta = theta + dt / 2 * (first + rate(theta + dt * first, (n + 1) * dt))
    return z, theta
