"""From the nodes to the depths that a case asks for."""

import numpy as np

from .arrays import Matrix, Vector
from .mesh import Mesh
from .problem import Problem


def sample(problem: Problem, theta: Matrix, depths: Vector) -> tuple[Matrix, list[str]]:
    """θ[time, depth], and a warning if the polynomial could not be used everywhere."""
    mesh, soil = problem.space.mesh, problem.space.bonds.soil
    values = mesh.interpolate(_without_pins(mesh, theta, list(problem.pinned)), depths)
    outside = (values <= soil.theta_r) | (values > soil.theta_s)
    at_pins = np.isin(depths, mesh.nodes[problem.pinned])
    for row, profile, replace in zip(values, theta, outside | at_pins, strict=True):
        row[replace] = np.interp(depths[replace], mesh.nodes, profile)
    overshoots = (outside & ~at_pins).any(axis=0)
    if not overshoots.any():
        return values, []
    return values, [
        f"Between nodes the polynomial leaves the soil's range, first at depth {depths[overshoots][0]:.6g}. "
        "Those values are linear between the nodes instead. Refine the grid."
    ]


def _without_pins(mesh: Mesh, theta: Matrix, pinned: list[int]) -> Matrix:
    """Put the other nodes' polynomial in place of each pin, whose jump would ring through the column."""
    theta = theta.copy()
    for element, own in mesh:
        ends = [node - own.start for node in pinned if own.start <= node < own.stop]
        if ends:
            # The top coefficients, one for each pin, vanish for the polynomial of lower degree.
            j, degrees = np.arange(element.degree + 1), element.degree - np.arange(len(ends))
            modes = np.cos(np.pi * np.outer(degrees, j) / element.degree)
            modes[:, [0, -1]] /= 2
            theta[:, np.add(ends, own.start)] -= np.linalg.solve(modes[:, ends], modes @ theta[:, own].T).T
    return theta
