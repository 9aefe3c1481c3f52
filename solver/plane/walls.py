"""The walls of a plane. Each line of nodes that runs into one meets it as a column meets its end."""

import numpy as np

from ...model import Case
from ...model.case import Stretch
from ..numerics.arrays import Vector
from ..physics.boundaries import CONTACT, Boundary, Wall, joined
from ..physics.totals import Total
from .grid import Grid

_SLIVER = 1e-9  # of a cell: a stretch that ends on a face covers no more of the next, however it rounds


def walls_of(case: Case, grid: Grid, in_depth: Vector, across: Vector) -> Boundary:
    """Given the shares w(d) of the nodes, counted from the top or the bottom, and from a side."""
    return joined(
        *(
            _wall(each, grid, in_depth if each.side in ("top", "bottom") else across)
            for each in case.stretches
        )
    )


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
