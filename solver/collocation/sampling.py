"""From the nodes of polynomials to the depths that a case asks for."""

import numpy as np

from .. import chebyshev
from ..inputs.conditions import ends_of
from ..inputs.data import water_content
from ..numerics.arrays import Matrix, Vector
from ..physics.soil import heads_of, soils_at
from ..stepping.log import Profiles
from ..stepping.problem import Problem
from .mesh import Mesh

_FILTER_DEPTH = -np.log(np.finfo(float).eps)  # the highest mode is damped to round-off


def sample(problem: Problem, times: Vector, theta: Matrix, _: Matrix | None) -> Profiles:
    """With a warning if the polynomial could not be used everywhere."""
    case, mesh = problem.case, problem.space.mesh
    assert isinstance(mesh, Mesh)
    depths = np.array(case.output.depths, dtype=float) if case.output.depths else mesh.nodes
    warnings = []
    order = case.space.filter if case.space.method != "elements" else None
    values, soil = theta.copy(), soils_at(case, depths) if case.output.depths else problem.space.soil
    if case.output.depths or order:
        jumping = (times == 0) | (not problem.contacts.size)  # with a horizon, neighbours follow at once
        smooth = np.where(jumping[:, None], without_pins(mesh, theta, list(problem.pinned)), theta)
        values = mesh.interpolate(_filtered(smooth, order) if order else smooth, depths)
        outside = (values <= soil.theta_r) | (values > soil.theta_s)
        if outside.any():
            for row, profile, replace in zip(values, theta, outside, strict=True):
                row[replace] = np.interp(depths[replace], mesh.nodes, profile)
            warnings.append(
                "Between nodes the polynomial leaves the soil's range, first at depth "
                f"{depths[outside.any(axis=0)][0]:.6g}. Those values are linear between the nodes instead."
            )
    for end in ends_of(case):
        if end.condition.holds_a_value:
            given = water_content(case, end.name, end.condition, end.depths, times[:, None])
            values[:, depths == end.depths] = given
    return Profiles(depths, values, heads_of(soil, values), warnings)


def damping(modes: int, order: int) -> Vector:
    """For coefficient k of N + 1: exp(−36 (k/N)^order)."""
    return np.exp(-_FILTER_DEPTH * np.linspace(0, 1, modes) ** order)


def _filtered(theta: Matrix, order: int) -> Matrix:
    return chebyshev.to_values(damping(theta.shape[-1], order) * chebyshev.to_coefficients(theta))


def without_pins(mesh: Mesh, theta: Matrix, pinned: list[int]) -> Matrix:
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
