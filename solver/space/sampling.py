"""From the nodes to the depths that a case asks for."""

import numpy as np

from .. import chebyshev
from ..inputs.data import end_head
from ..numerics.arrays import Matrix, Vector
from ..physics.soil import heads_of, layers_at, soil_curves, soils_at
from ..stepping.problem import Problem
from .grid import Cells, between_centres
from .mesh import Mesh

_FILTER_DEPTH = -np.log(np.finfo(float).eps)  # the highest mode is damped to round-off


def sample(
    problem: Problem, times: Vector, theta: Matrix, head: Matrix | None
) -> tuple[Vector, Matrix, Matrix, list[str]]:
    """The output depths, θ and h there, and a warning if the polynomial could not be used everywhere."""
    case, mesh = problem.case, problem.space.mesh
    depths = np.array(case.output.depths, dtype=float) if case.output.depths else mesh.nodes
    if isinstance(mesh, Cells):
        head = heads_of(problem.space.soil, theta) if head is None else head
        if case.output.depths:
            theta, head = _on_cells(problem, times, theta, head, depths)
        return depths, theta, head, []
    warnings = []
    order = case.space.filter if case.space.method != "elements" else None
    values, soil = theta.copy(), soils_at(case, depths) if case.output.depths else problem.space.soil
    if case.output.depths or order:
        jumping = (times == 0) | (not problem.acting)  # a head that acts draws its neighbours to it at once
        smooth = np.where(jumping[:, None], _without_pins(mesh, theta, list(problem.pinned)), theta)
        values = mesh.interpolate(_filtered(smooth, order) if order else smooth, depths)
        outside = (values <= soil.theta_r) | (values > soil.theta_s)
        if outside.any():
            for row, profile, replace in zip(values, theta, outside, strict=True):
                row[replace] = np.interp(depths[replace], mesh.nodes, profile)
            warnings.append(
                "Between nodes the polynomial leaves the soil's range, first at depth "
                f"{depths[outside.any(axis=0)][0]:.6g}. Those values are linear between the nodes instead."
            )
    for node, pin in zip(problem.given, problem.pins_at(times, problem.given).T, strict=True):
        values[:, depths == mesh.nodes[node]] = pin[:, None]
    return depths, values, heads_of(soil, values), warnings


def _on_cells(
    problem: Problem, times: Vector, theta: Matrix, head: Matrix, depths: Vector
) -> tuple[Matrix, Matrix]:
    """Within each layer, θ is linear between unsaturated centres. Elsewhere the head is."""
    case, centres = problem.case, problem.space.nodes
    curves, of_centres, of_depths = (
        soil_curves(case, depths),
        layers_at(case, centres),
        layers_at(case, depths),
    )
    heads, contents = np.empty((2, times.size, depths.size))
    for layer in np.unique(of_depths):
        own, wanted = of_centres == layer, of_depths == layer
        unsaturated = np.where(theta < problem.space.soil.theta_s, theta, np.nan)[:, own]
        for row in range(times.size):
            heads[row, wanted] = between_centres(centres[own], head[row, own], depths[wanted])
            contents[row, wanted] = np.interp(depths[wanted], centres[own], unsaturated[row], np.nan, np.nan)
    from_contents = curves.head(contents)
    heads = np.where(np.isfinite(from_contents), from_contents, heads)
    for end, depth in ((case.top, 0.0), (case.bottom, float(case.column.depth))):
        if end and (given := end_head(case, end, depth, times)) is not None:
            on_end = depths == depth
            heads[:, on_end] = (
                given[:, None] if end.holds_a_value else np.minimum(heads[:, on_end], given[:, None])
            )
    return curves.water_content(heads), heads


def _filtered(theta: Matrix, order: int) -> Matrix:
    """Damp coefficient k by exp(−36 (k/N)^order)."""
    damping = np.exp(-_FILTER_DEPTH * np.linspace(0, 1, theta.shape[-1]) ** order)
    return chebyshev.to_values(damping * chebyshev.to_coefficients(theta))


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
