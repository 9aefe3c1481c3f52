"""A solver of the classical equation to copy: equal cells, the mixed form, and Picard's iteration.

peririchards check classical_solver.py:solve --space-order 2 --time-order 1 --case celia-haverkamp --top head
"""

from typing import Any

import numpy as np
from scipy.linalg import solve_banded


def solve(problem: Any, resolution: int, steps: int) -> tuple[np.ndarray, np.ndarray]:
    dz, dt = problem.depth / resolution, problem.end / steps
    z = (np.arange(resolution) + 0.5) * dz
    head = problem.initial_head(z)
    for t in dt * np.arange(1, steps + 1):
        known = problem.water_content(head, z) + dt * problem.source(z, t)
        for _ in range(100):
            k = problem.conductivity_at_head(head, z)
            # Each face has two half cells in series.
            conductance = np.pad(2 / (1 / k[:-1] + 1 / k[1:]) / dz, 1)
            downward = -conductance * np.pad(np.diff(head - z), 1)
            for side, inward, end, depth in ((0, 1, problem.top, 0), (-1, -1, problem.bottom, problem.depth)):
                if end.kind == "head":
                    conductance[side] = (k[side] + problem.conductivity_at_head(end.value(t), depth)) / dz
                    downward[side] = (
                        inward * conductance[side] * (end.value(t) - depth - head[side] + z[side])
                    )
                else:
                    downward[side] = k[side] if end.kind == "free" else inward * end.value(t)
            coupling = dt / dz * conductance
            band = [-coupling[:-1], problem.capacity(head, z) + coupling[:-1] + coupling[1:], -coupling[1:]]
            residual = known - dt / dz * np.diff(downward) - problem.water_content(head, z)
            change = solve_banded((1, 1), band, residual)
            head = head + change
            if np.abs(change).max() < 1e-11 * np.abs(head).max():
                break
    return z, problem.water_content(head, z)
