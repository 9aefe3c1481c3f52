"""From the centres of cells to the depths that a case asks for."""

import numpy as np

from ..inputs.conditions import highest_head
from ..numerics.arrays import Matrix, Vector
from ..physics.soil import heads_of, layers_at, soil_curves
from ..stepping.log import Profiles
from ..stepping.problem import Problem


def _linear(centres: Vector, values: Matrix, points: Vector) -> Matrix:
    """Along the last axis, and level beyond the centres."""
    place = np.interp(points, centres, np.arange(centres.size))
    first = place.astype(np.intp)
    share, near, far = place - first, values[..., first], values[..., np.minimum(first + 1, centres.size - 1)]
    return np.where(share > 0, near + share * (far - near), near)


def between_centres(centres: Vector, values: Matrix, points: Vector) -> Matrix:
    """Linear between the centres.

    Beyond them the gentler of the last two slopes goes on, so never a front's.
    """
    result = _linear(centres, values, points)
    if centres.size < 3:
        return result
    for beyond, last in ((points < centres[0], [0, 1, 2]), (points > centres[-1], [-1, -2, -3])):
        if beyond.any():
            slopes = np.diff(values[..., last]) / np.diff(centres[last])
            slope = np.clip(0, slopes.min(axis=-1), slopes.max(axis=-1))
            result[..., beyond] += slope[..., None] * (points[beyond] - centres[last[0]])
    return result


def sample(problem: Problem, times: Vector, theta: Matrix, head: Matrix | None) -> Profiles:
    """Within each layer, θ is linear between unsaturated centres. Elsewhere the head is."""
    case, centres = problem.case, problem.space.nodes
    head = heads_of(problem.space.soil, theta) if head is None else head
    if not case.output.depths:
        return Profiles(centres, theta, head, [])
    depths = np.array(case.output.depths, dtype=float)
    curves, of_centres, of_depths = (
        soil_curves(case, depths),
        layers_at(case, centres),
        layers_at(case, depths),
    )
    unsaturated = np.where(theta < problem.theta_s, theta, np.nan)
    heads, contents = np.empty((2, times.size, depths.size))
    for layer in np.unique(of_depths):
        own, wanted = of_centres == layer, of_depths == layer
        z, inside = centres[own], depths[wanted]
        heads[:, wanted] = between_centres(z, head[:, own], inside)
        contents[:, wanted] = np.where(
            (z[0] <= inside) & (inside <= z[-1]), _linear(z, unsaturated[:, own], inside), np.nan
        )
    from_contents = curves.head(contents)
    heads = np.where(np.isfinite(from_contents), from_contents, heads)
    for wall in problem.space.boundary.walls:
        if (on_wall := depths == wall.depths).any() and (
            limit := highest_head(case, wall, times)
        ) is not None:
            heads[:, on_wall] = (
                limit if wall.condition.holds_a_value else np.minimum(heads[:, on_wall], limit)
            )
    return Profiles(depths, curves.water_content(heads), heads, [])
