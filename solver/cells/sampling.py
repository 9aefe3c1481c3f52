"""From the centres of cells to the depths that a case asks for."""

import numpy as np

from ...model import Case
from ..compiled.totals import Total
from ..inputs.conditions import highest_head
from ..numerics.arrays import Matrix, Vector
from ..physics.boundaries import Wall
from ..physics.means import head_at_kirchhoff, kirchhoff_of, takes_integral_mean
from ..physics.soil import heads_of, layers_at, soil_curves, soils_at
from ..stepping.log import Profiles
from ..stepping.problem import Problem


def linear(centres: Vector, values: Matrix, points: Vector) -> Matrix:
    """Along the last axis, and level beyond the centres."""
    place = np.interp(points, centres, np.arange(centres.size))
    first = place.astype(np.intp)
    share, near, far = place - first, values[..., first], values[..., np.minimum(first + 1, centres.size - 1)]
    return np.where(share > 0, near + share * (far - near), near)


def between_centres(centres: Vector, values: Matrix, points: Vector) -> Matrix:
    """Linear between the centres.

    Beyond them the gentler of the last two slopes goes on, so never a front's.
    """
    result = linear(centres, values, points)
    if centres.size < 3:
        return result
    for beyond, last in ((points < centres[0], [0, 1, 2]), (points > centres[-1], [-1, -2, -3])):
        if beyond.any():
            slopes = np.diff(values[..., last]) / np.diff(centres[last])
            slope = np.clip(0, slopes.min(axis=-1), slopes.max(axis=-1))
            result[..., beyond] += slope[..., None] * (points[beyond] - centres[last[0]])
    return result


def sample(problem: Problem, times: Vector, theta: Matrix, head: Matrix | None) -> Profiles:
    head = heads_of(problem.space.soil, theta) if head is None else head
    if not problem.case.output.depths:
        return Profiles(problem.space.nodes, theta, head, [])
    return sample_at(problem, times, theta, head, np.array(problem.case.output.depths, dtype=float))


def sample_at(problem: Problem, times: Vector, theta: Matrix, head: Matrix, depths: Vector) -> Profiles:
    heads = heads_at(problem.case, problem.space.nodes, theta, head, depths)
    for wall in problem.space.boundary.walls:
        if (on_wall := depths == wall.depths).any():
            heads[:, on_wall] = _on_wall(problem, wall, times, head, heads[:, on_wall])
    return Profiles(depths, soil_curves(problem.case, depths).water_content(heads), heads, [])


def heads_at(case: Case, centres: Vector, theta: Matrix, head: Matrix, depths: Vector) -> Matrix:
    """Within each layer, θ is linear between unsaturated centres. Elsewhere the head is."""
    of_centres, of_depths = layers_at(case, centres), layers_at(case, depths)
    unsaturated = np.where(theta < soils_at(case, centres).theta_s, theta, np.nan)
    heads, contents = np.empty((2, len(theta), depths.size))
    for layer in np.unique(of_depths):
        own, wanted = of_centres == layer, of_depths == layer
        z, inside = centres[own], depths[wanted]
        heads[:, wanted] = between_centres(z, head[:, own], inside)
        contents[:, wanted] = np.where(
            (z[0] <= inside) & (inside <= z[-1]), linear(z, unsaturated[:, own], inside), np.nan
        )
    from_contents = soil_curves(case, depths).head(contents)
    return np.where(np.isfinite(from_contents), from_contents, heads)


def _on_wall(problem: Problem, wall: Wall, times: Vector, head: Matrix, extrapolated: Matrix) -> Matrix:
    condition, limit = wall.condition, highest_head(problem.case, wall, times)
    if limit is not None and condition.holds_a_value:
        return limit
    if condition.min_head and takes_integral_mean(problem.case):
        extrapolated = _over_dry_soil(problem, wall, times, head, extrapolated)
    if condition.min_head:
        extrapolated = np.maximum(extrapolated, condition.min_head(wall.depths, times[:, None]))
    pond = float(getattr(condition, "storage", None) or 0)
    return extrapolated if limit is None else np.minimum(extrapolated, limit + pond)


def _over_dry_soil(problem: Problem, wall: Wall, times: Vector, head: Matrix, extrapolated: Matrix) -> Matrix:
    """Towards a surface that dries, the head is far from linear. Kirchhoff's potential still is."""
    own, centres = [0, 1] if wall.total == Total.TOP else [-1, -2], problem.space.nodes
    soil = problem.case.strata[own[0]].soil
    near, far = kirchhoff_of(soil, head[:, own]).T
    phi = near + (near - far) * (wall.depths - centres[own[0]]) / (centres[own[0]] - centres[own[1]])
    return np.where((near < far) & (times > 0), head_at_kirchhoff(soil, phi), extrapolated[:, 0])[:, None]
