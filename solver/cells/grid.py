"""A column cut into cells, with the unknowns at their centres."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ...model import Case, InputError, limits
from ..inputs.conditions import ends_of
from ..numerics.arrays import Indices, Matrix, Vector
from ..physics.boundaries import Boundary, contacts_of_ends
from ..physics.kernel import cell_bonds, kernel_of
from ..physics.soil import Soils, soils_at
from ..stepping.discretisation import Discretisation
from ..stepping.flow import Bonds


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


def equal_cells(case: Case) -> Discretisation:
    count, depth = case.space.count, float(case.column.depth)
    width, centres = depth / count, (np.arange(count) + 0.5) * depth / count
    weights = cell_bonds(kernel_of(case), width)
    offsets = np.arange(1, weights.size + 1)
    cells = Cells(centres, np.full(count, width), width, offsets, np.outer(width * weights, np.ones(count)))
    # Beyond an end, a cell would have had the bonds that are longer than its distance from that end.
    cut_off, walls = np.cumsum((weights * offsets * width)[::-1])[::-1], ends_of(case)
    contacts = contacts_of_ends(walls, [cut_off] * len(walls), centres, cells.weights)
    return on_cells(cells, soils_at(case, centres), Boundary(walls, contacts))


def on_cells(cells: Cells, soil: Soils, boundary: Boundary) -> Discretisation:
    return Discretisation(cells, soil, boundary, partial(_dense_bonds, cells, soil))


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
