"""From the centres of a plane's cells to the points that a case asks for."""

import numpy as np

from ...model import Case
from ..cells.sampling import between_centres, heads_at, linear
from ..numerics.arrays import Matrix, Points, Vector
from ..physics.soil import heads_of, layers_at, soil_curves, soils_at
from ..stepping.log import Profiles
from ..stepping.problem import Problem
from .grid import Grid
from .segments import hidden_from, segments_of


def output_points(case: Case, grid: Grid) -> tuple[Vector, Vector]:
    x, depths = (np.array(each, dtype=float) for each in (case.output.x, case.output.depths))
    return x if x.size else grid.x, depths if depths.size else grid.depths


def sample(grid: Grid, problem: Problem, times: Vector, theta: Matrix, head: Matrix | None) -> Profiles:
    """First across and then in depth, as in a column."""
    case, (x, depths) = problem.case, output_points(problem.case, grid)
    head = heads_of(problem.space.soil, theta) if head is None else head
    theta, head = (each.reshape(times.size, -1, grid.across) for each in (theta, head))
    if not (case.output.x or case.output.depths):
        return Profiles(depths, theta.swapaxes(1, 2), head.swapaxes(1, 2), [], x)
    in_x = _across(case, grid, theta, head, x).swapaxes(1, 2).reshape(-1, grid.depths.size)
    contents = soil_curves(case, grid.depths).water_content(in_x)
    heads = heads_at(case, grid.depths, contents, in_x, depths).reshape(times.size, x.size, depths.size)
    if case.cracks:
        _keep_to_one_side(case, grid, times, head.reshape(times.size, -1), x[:, None] + 1j * depths, heads)
    hold_walls(case, times, x, depths, heads)
    return Profiles(depths, soil_curves(case, depths).water_content(heads), heads, [], x)


def _across(case: Case, grid: Grid, theta: Matrix, head: Matrix, x: Vector) -> Matrix:
    """Towards a mirror all is level."""
    level = np.clip(x, grid.x[0] if grid.mirrors[0] else 0, grid.x[-1] if grid.mirrors[1] else grid.width)
    unsaturated = np.where(theta < soils_at(case, grid.depths).theta_s[:, None], theta, np.nan)
    from_theta = soil_curves(case, grid.depths[:, None]).head(linear(grid.x, unsaturated, level))
    between = np.isfinite(from_theta) & (grid.x[0] <= level) & (level <= grid.x[-1])
    return np.where(between, from_theta, between_centres(grid.x, head, level))


def _keep_to_one_side(
    case: Case, grid: Grid, times: Vector, head: Matrix, points: Points, heads: Matrix
) -> None:
    """Where a crack hides one of the four centres around a point, H is a mean of the others."""
    corners, weights = [], []
    for centres, places in ((grid.x, points.real), (grid.depths, points.imag)):
        place = np.interp(places, centres, np.arange(centres.size))
        corners.append(np.minimum(place.astype(np.intp), centres.size - 2) + np.arange(2)[:, None, None])
        weights.append(1 - np.abs(place - corners[-1]) + 1e-9)
    nodes = (corners[1][:, None] * grid.across + corners[0]).reshape(4, *points.shape)
    shares = (weights[1][:, None] * weights[0]).reshape(nodes.shape)
    shares *= np.where(layers_at(case, grid.nodes[nodes]) == layers_at(case, points.imag), 1, 1e-9)
    hidden = hidden_from(case, segments_of(case, grid, 0), grid.points[nodes], points)
    for time, state, result in zip(times, head, heads, strict=True):
        seen = shares * (hidden > time)
        near = (hidden <= time).any(axis=0) & seen.any(axis=0)
        potential = (seen * (state - grid.nodes)[nodes])[:, near].sum(axis=0) / seen[:, near].sum(axis=0)
        result[near] = potential + points.imag[near]


def hold_walls(case: Case, times: Vector, x: Vector, depths: Vector, heads: Matrix) -> None:
    """On a wall itself, the head is the given one, or lies within its limits."""
    x, z, t = *np.broadcast_arrays(x[:, None], depths), times[:, None]
    edges = {"top": 0, "bottom": case.column.depth, "left": 0, "right": case.column.width}
    for _, side, condition, start, stop in case.stretches:
        along, inwards = (x, z) if side in ("top", "bottom") else (z, x)
        on = (inwards == float(edges[side])) & (float(start) <= along) & (along <= float(stop))
        if condition.theta:
            heads[:, on] = soil_curves(case, z[on]).head(condition.theta(z[on], t, x[on]))
        if condition.head:
            heads[:, on] = condition.head(z[on], t, x[on])
        if condition.min_head:
            heads[:, on] = np.maximum(heads[:, on], condition.min_head(z[on], t, x[on]))
        if condition.highest_head is not None:
            pond = getattr(condition, "storage", None) or 0
            heads[:, on] = np.minimum(heads[:, on], float(condition.highest_head + pond))
