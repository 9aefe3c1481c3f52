"""The walls of a plane. Each line of nodes that runs into one meets it as a column meets its end."""

import numpy as np

from ...model import Case, Formula
from ...model.sections import Stretch
from ..compiled.boundaries import CONTACT
from ..compiled.totals import Total
from ..numerics.arrays import Mask, Vector
from ..numerics.cell_means import CellMeans
from ..physics.boundaries import Boundary, Wall, joined
from .grid import Grid

_ROUNDING = 1e-9  # of a cell: a stretch that ends on a face covers no more of the next, however it rounds
_LEVEL = ("top", "bottom")


def walls_of(case: Case, grid: Grid, in_depth: Vector, across: Vector) -> Boundary:
    """Given the shares w(d) of the nodes, counted from the top or the bottom, and from a side."""
    return joined(
        *(_wall(case, each, grid, in_depth if each.side in _LEVEL else across) for each in case.stretches)
    )


def _covered(stretch: Stretch, grid: Grid) -> tuple[Mask, Vector, Vector]:
    """Which cells along the wall the stretch meets, and where its part of each starts and stops."""
    along = grid.x if stretch.side in _LEVEL else grid.depths
    half = (along[1] - along[0]) / 2
    first = np.maximum(along - half, float(stretch.start))
    last = np.minimum(along + half, float(stretch.stop))
    met = last - first > _ROUNDING * min(half, float(stretch.stop - stretch.start))
    return met, first[met], last[met]


def _on_wall(side: str, grid: Grid, along: Vector) -> tuple[Vector, Vector]:
    """The x and the depth of places along a wall."""
    wall = np.full_like(along, {"bottom": grid.depth, "right": grid.width}.get(side, 0.0))
    return (along, wall) if side in _LEVEL else (wall, along)


def _face_means(case: Case, stretch: Stretch, grid: Grid) -> dict[str, CellMeans]:
    """Of the fluxes that vary along the wall. Cosines read a smooth one far better at their nodes."""
    _, first, last = _covered(stretch, grid)
    is_level = stretch.side in _LEVEL
    x, z = _on_wall(stretch.side, grid, np.append(first, last[-1]))
    faces = (x, z[:1]) if is_level else (x[:1], z)
    middle_x, middle_z = _on_wall(stretch.side, grid, (first + last) / 2)
    found = {}
    for key in ("flux", "evaporation"):
        formula = vars(stretch.condition).get(key)
        if isinstance(formula, Formula) and formula.uses("x" if is_level else "z"):
            means = CellMeans(formula, *faces, float(case.time.end))
            if case.space.method == "cells" or means.needs_means(middle_z, middle_x):
                found[key] = means
    return found


def _wall(case: Case, stretch: Stretch, grid: Grid, shares: Vector) -> Boundary:
    numbers = np.arange(grid.size).reshape(-1, grid.across)
    lines = {"top": numbers.T, "bottom": numbers.T[:, ::-1], "left": numbers, "right": numbers[:, ::-1]}
    met, first, last = _covered(stretch, grid)
    nodes = lines[stretch.side][met, : shares.size]
    covered = last - first
    x, depths = _on_wall(stretch.side, grid, (first + last) / 2)
    distances = np.abs(
        grid.nodes[nodes] - depths[:, None] if stretch.side in _LEVEL else grid.node_x[nodes] - x[:, None]
    )
    shares = shares[: nodes.shape[1]]

    contacts = np.zeros(nodes.shape, CONTACT)
    total = Total[stretch.side.upper()]
    contacts["node"] = nodes
    contacts["wall_node"] = nodes[:, :1]
    contacts["total"] = total
    contacts["place"] = np.arange(x.size)[:, None]
    # So that an inflow arrives whole.
    contacts["share"] = shares * (covered / (grid.weights[nodes] @ shares))[:, None]
    contacts["area"] = contacts["share"] * grid.weights[nodes]
    np.divide(1, distances, out=contacts["per_distance"], where=distances > 0)
    means = _face_means(case, stretch, grid)
    wall = Wall(stretch.name, stretch.condition, total, depths, np.zeros(0, np.intp), x, means)
    return Boundary((wall,), contacts[contacts["share"] > 0])
