"""The walls of a plane. Each line of nodes that runs into one meets it as a column meets its end."""

import numpy as np

from ...model import Case
from ...model.sections import Stretch
from ..compiled.boundaries import CONTACT
from ..compiled.totals import Total
from ..numerics.arrays import Vector
from ..physics.boundaries import Boundary, Wall, joined
from .grid import Grid

_SLIVER = 1e-9  # of a cell: a stretch that ends on a face covers no more of the next, however it rounds
_LOOKS, _PARTS = 17, 63  # times, and parts of each cell, at which a flux is sampled
_MISREAD = 0.02  # of its total: about the error of a usual grid


def walls_of(case: Case, grid: Grid, in_depth: Vector, across: Vector) -> Boundary:
    """Given the shares w(d) of the nodes, counted from the top or the bottom, and from a side."""
    return joined(
        *(
            _wall(each, grid, in_depth if each.side in ("top", "bottom") else across)
            for each in case.stretches
        )
    )


def wall_warnings(case: Case, grid: Grid) -> list[str]:
    """A flux is read at the middle of each cell, which may miss a narrow feature or misplace an edge."""
    warnings, times = [], np.linspace(0, float(case.time.end), _LOOKS)[:, None, None]
    for name, side, condition, start, stop in case.stretches:
        is_level, flux = side in ("top", "bottom"), condition.flux
        if not (flux and flux.uses("x" if is_level else "z")):
            continue
        middles, extent = (grid.x, grid.width) if is_level else (grid.depths, grid.depth)
        faces = np.unique(np.linspace(0, extent, middles.size + 1).clip(float(start), float(stop)))
        along = faces[:-1, None] + np.diff(faces)[:, None] * (np.arange(_PARTS) + 0.5) / _PARTS
        wall = {"bottom": grid.depth, "right": grid.width}.get(side, 0.0)
        x, z = (along, wall) if is_level else (wall, along)
        values = flux(z, times, x) * np.diff(faces)[:, None]
        read, meant = values[..., _PARTS // 2].sum(axis=1), values.mean(axis=2).sum(axis=1)
        if np.abs(read - meant).sum() > _MISREAD * np.abs(values).mean(axis=2).sum():
            warnings.append(
                f"{name}.flux changes within a cell, and is read only at the middles, so its total may be "
                "wrong. Give its parts as stretches, with from and to, or use more cells."
            )
    return warnings


def _wall(stretch: Stretch, grid: Grid, shares: Vector) -> Boundary:
    numbers = np.arange(grid.size).reshape(-1, grid.across)
    lines, along, inwards, place_of_wall = {
        "top": (numbers.T, grid.x, grid.nodes, 0),
        "bottom": (numbers.T[:, ::-1], grid.x, grid.nodes, grid.depth),
        "left": (numbers, grid.depths, grid.node_x, 0),
        "right": (numbers[:, ::-1], grid.depths, grid.node_x, grid.width),
    }[stretch.side]
    half = (along[1] - along[0]) / 2
    first, last = (
        np.maximum(along - half, float(stretch.start)),
        np.minimum(along + half, float(stretch.stop)),
    )
    met = last - first > _SLIVER * min(half, float(stretch.stop - stretch.start))
    nodes, covered, middles = lines[met, : shares.size], (last - first)[met], ((first + last) / 2)[met]
    distances, shares = np.abs(inwards[nodes] - place_of_wall), shares[: nodes.shape[1]]

    contacts, total = np.zeros(nodes.shape, CONTACT), Total[stretch.side.upper()]
    contacts["node"], contacts["wall_node"], contacts["total"] = nodes, nodes[:, :1], total
    contacts["place"] = np.arange(middles.size)[:, None]
    # So that an inflow arrives whole.
    contacts["share"] = shares * (covered / (grid.weights[nodes] @ shares))[:, None]
    contacts["area"] = contacts["share"] * grid.weights[nodes]
    np.divide(1, distances, out=contacts["per_distance"], where=distances > 0)
    on_wall = np.full(middles.size, float(place_of_wall))
    x, depths = (middles, on_wall) if along is grid.x else (on_wall, middles)
    wall = Wall(stretch.name, stretch.condition, total, depths, np.zeros(0, np.intp), x)
    return Boundary((wall,), contacts[contacts["share"] > 0])
