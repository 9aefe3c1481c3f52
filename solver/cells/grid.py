"""Cells, and a column cut into them, with the unknowns at their centres."""

from bisect import bisect
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from ...model import Case, InputError, limits
from ..compiled.flow import Bonds
from ..compiled.soil import Soils
from ..inputs.conditions import ends_of
from ..inputs.data import jump_depths
from ..inputs.emitters import emitters_of
from ..inputs.on_cells import faces_of
from ..numerics.arrays import Indices, Matrix, Vector
from ..numerics.cell_means import CellMeans
from ..physics.boundaries import Boundary, contacts_of_ends, joined
from ..physics.kernel import cell_bonds, kernel_of
from ..physics.soil import soils_at
from ..stepping.accepted import AfterStep
from ..stepping.discretisation import Discretisation

_INTERFACE_CELL = 1e-4  # of a cell: the error of order 1 that is left shows only past ten thousand cells
_NEAREST_JUMP = 1e-4  # of a cell. In a cell much thinner, the round-off of the flows outweighs the water
_GRADING = 1e-3  # of the column: above this depth graded cells are even, and a thirtieth of the deepest


@dataclass(frozen=True, eq=False)
class Cells:
    """Cell i is bonded to cell i + offsets[b].

    It gains bonds[b, i]·K̄·(H′ − H) of water, and the other loses it.
    """

    nodes: Vector  # the depths of the centres
    weights: Vector  # the volumes
    height: float  # of the tallest cell
    offsets: Indices
    bonds: Matrix
    after_step: AfterStep | None = None  # if the cells change during a run

    @property
    def size(self) -> int:
        return self.nodes.size

    @property
    def probes(self) -> Vector:
        return self.nodes

    def exchange(self, k: Vector, potential: Vector) -> Vector:
        """L in each cell, from K and H."""
        gain = np.zeros(self.size)
        for apart, bonds in zip(self.offsets, self.bonds, strict=True):
            upward = bonds[:-apart] * (k[:-apart] + k[apart:]) / 2 * (potential[apart:] - potential[:-apart])
            gain[:-apart] += upward
            gain[apart:] -= upward
        return gain / self.weights


def equal_cells(case: Case, count: int | None = None) -> Discretisation:
    count, depth = count or case.space.count, float(case.column.depth)
    width, centres = depth / count, (np.arange(count) + 0.5) * depth / count
    weights = cell_bonds(kernel_of(case), width)
    offsets = np.arange(1, weights.size + 1)
    cells = Cells(centres, np.full(count, width), width, offsets, np.outer(width * weights, np.ones(count)))
    # Beyond an end, a cell would have had the bonds that are longer than its distance from that end.
    cut_off, walls = np.cumsum((weights * offsets * width)[::-1])[::-1], ends_of(case)
    contacts = contacts_of_ends(walls, [cut_off] * len(walls), centres, cells.weights)
    return _in_a_column(case, cells, Boundary(walls, contacts))


def fitted_cells(case: Case, count: int, doublings: int = 0, graded: bool = False) -> Discretisation:
    """At horizon 0: about `count` cells, halved `doublings` times, with a face on each interface and jump.

    On each side of an interface lies a cell so thin that it holds the head there. The cells beside it
    then act in series, which is second order. Graded cells grow as the root of the depth.
    """
    depth = float(case.column.depth)
    offset, interfaces = _GRADING * depth if graded else 0, list(map(float, case.interfaces))
    to_even, to_depth = (np.sqrt, np.square) if graded else (np.positive, np.positive)
    bounds = _bounds(case, _NEAREST_JUMP * depth / count)
    even = to_even(bounds + offset)
    parts = np.maximum(2, np.round(count * np.diff(even) / np.ptp(even)).astype(int)) * 2**doublings
    usual = depth / count / 2**doublings
    edges = [0.0]
    for (top, bottom), ends, part in zip(pairwise(bounds), pairwise(even), parts, strict=True):
        inner = (to_depth(np.linspace(*ends, part + 1)[1:-1]) - offset).tolist()
        upper = [top + _interface_cell(inner[0] - top, usual)] * (top in interfaces)
        lower = [bottom - _interface_cell(bottom - inner[-1], usual)] * (bottom in interfaces)
        edges += [*upper, *inner, *lower, bottom]
    volumes, walls = np.diff(edges), ends_of(case)
    centres = np.array(edges[:-1]) + volumes / 2
    cells = Cells(
        centres, volumes, float(volumes.max()), np.array([1]), np.append(1 / np.diff(centres), 0)[None]
    )
    contacts = contacts_of_ends(walls, [np.ones(1)] * len(walls), centres, volumes)
    return _in_a_column(case, cells, Boundary(walls, contacts))


def _bounds(case: Case, nearest: float) -> Vector:
    """The ends, the interfaces, and each jump that lies further than `nearest` from all other bounds."""
    bounds = [0.0, *map(float, case.interfaces), float(case.column.depth)]
    for jump in jump_depths(case, None):
        place = bisect(bounds, jump)
        if min(jump - bounds[place - 1], bounds[place] - jump) > nearest:
            bounds.insert(place, jump)
    return np.array(bounds)


def _interface_cell(parent: float, usual: float) -> float:
    """The height that is cut from a cell beside an interface. A thin cell gives a larger share."""
    return min(_INTERFACE_CELL * max(parent, usual / 10), parent / 4)


def _in_a_column(case: Case, cells: Cells, ends: Boundary) -> Discretisation:
    if case.emitters:
        ends = joined(ends, emitters_of(case, np.zeros(1), cells.nodes, cells.weights))
    return on_cells(cells, soils_at(case, cells.nodes), ends)


def root_density(case: Case, cells: Cells) -> Vector:
    """Its mean in each cell, down to the deepest root, with ∫b = 1 over the soil."""
    if not case.roots:
        return np.zeros(0)
    density = case.roots.density
    faces = faces_of(case, cells.nodes, cells.weights)
    means = CellMeans(density, *faces, function=lambda z, t, x: np.maximum(density(z, t, x), 0))
    amounts = means(np.zeros(1))[0] * cells.weights
    if not means.resolved:
        raise InputError("roots.density: it changes too fast to be integrated over the cells. Smooth it.")
    if not amounts.sum() > 0:
        raise InputError('roots.density: it is 0 everywhere. Give one such as "max(0, 1 - z/50)".')
    return np.trim_zeros(amounts / amounts.sum() / cells.weights, "b")


def on_cells(cells: Cells, soil: Soils, boundary: Boundary, x: Vector | None = None) -> Discretisation:
    return Discretisation(cells, soil, boundary, partial(_dense_bonds, cells, soil), x)


def _dense_bonds(cells: Cells, soil: Soils) -> Bonds:
    if cells.size > limits.DEGREE:
        raise InputError(
            f"space.count: forward Euler and Jacobians take at most {limits.DEGREE:,} cells. "
            'Use fewer, or time.method = "adaptive".'
        )
    weights = np.zeros((cells.size, cells.size), order="F")
    for offset, bonds in zip(cells.offsets, cells.bonds, strict=True):
        upper = np.arange(cells.size - offset)
        weights[upper, upper + offset] = weights[upper + offset, upper] = bonds[upper]
    weights /= cells.weights[:, None]
    return Bonds(soil, cells.nodes, weights, np.zeros(cells.size))
