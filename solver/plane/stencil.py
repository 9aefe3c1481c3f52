"""The bonds of equal cells in a plane."""

from math import ceil
from typing import NamedTuple

import numpy as np

from ..compiled.moments import Kernel
from ..numerics.arrays import Indices, Matrix, Vector
from ..physics.kernel import moment_rule
from .grid import Grid

_ANGLES_PER_CELL = 48  # on the outer circle. The hats have kinks, which leaves about 1e-4 of a weight


class Stencil(NamedTuple):
    """A cell gains weight·K̄·(H′ − H) from the cell that is so many columns and rows away."""

    columns: Indices
    rows: Indices
    weights: Vector

    def shares(self, steps: Indices, length: float) -> Vector:
        """Σ weight·ξₙ over the bonds that a wall cuts, for each cell from that wall on."""
        by_step = np.bincount(steps[steps > 0], (self.weights * steps * length)[steps > 0])
        return np.cumsum(by_step[::-1], dtype=float)[::-1][1:]


def reach(radius: float, length: float) -> int:
    return max(1, ceil(radius / length * (1 - 1e-12)))  # 0.3/0.1 is three cells, however it rounds


def stencil_of(kernel: Kernel, dx: float, dz: float) -> Stencil:
    """∫γ|ξ|² hatₖ dξ/|ξₖ|². The four neighbours make up both second moments, which keeps the conductivity."""
    in_x, in_z = reach(kernel.outer, dx), reach(kernel.outer, dz)
    rows, columns = np.mgrid[-in_z : in_z + 1, -in_x : in_x + 1]
    squares = np.array([(columns * dx) ** 2, (rows * dz) ** 2])
    weights, due = np.zeros(rows.shape), 2.0
    if kernel.outer:
        moments = _hat_moments(kernel, dx, dz, in_x, in_z)
        due = moments.sum() / 2
        np.divide(moments, squares.sum(axis=0), out=weights, where=squares.any(axis=0))
        # Oblong cells may give one direction more than its due, which no neighbour could take back.
        weights *= due / max(due, (weights * squares).sum(axis=(1, 2)).max())
    short_in_x, short_in_z = np.maximum(due - (weights * squares).sum(axis=(1, 2)), 0)
    weights[in_z, [in_x - 1, in_x + 1]] += short_in_x / (2 * dx**2)
    weights[[in_z - 1, in_z + 1], in_x] += short_in_z / (2 * dz**2)
    kept = (weights > 0) | (np.abs(rows) + np.abs(columns) == 1)
    return Stencil(columns[kept], rows[kept], weights[kept])


def _hat_moments(kernel: Kernel, dx: float, dz: float, in_x: int, in_z: int) -> Matrix:
    """∫γ|ξ|² hatₖ dξ, from one quadrant and its reflections."""
    rule = moment_rule(kernel, np.arange(0, kernel.outer, min(dx, dz)), 3)
    count, quadrant = _ANGLES_PER_CELL * max(4, in_x, in_z), np.zeros((in_z + 2, in_x + 2))
    angles = (np.arange(count) + 0.5) * np.pi / 2 / count
    for radii, weights in zip(rule.points, rule.weights, strict=True):
        column, right = np.divmod(np.outer(radii, np.cos(angles)) / dx, 1)
        row, down = np.divmod(np.outer(radii, np.sin(angles)) / dz, 1)
        corner = (row * (in_x + 2) + column).astype(np.intp).ravel()
        for step, in_depth in ((0, 1 - down), (in_x + 2, down)):
            for aside, across in ((0, 1 - right), (1, right)):
                parts = (weights[:, None] * in_depth * across).ravel() * np.pi / 2 / count
                quadrant += np.bincount(corner + step + aside, parts, quadrant.size).reshape(quadrant.shape)
    whole = np.pad(quadrant[:-1, :-1], ((in_z, 0), (in_x, 0)))
    whole = whole + whole[::-1]
    return whole + whole[:, ::-1]


def bonds_of(grid: Grid, stencil: Stencil) -> tuple[Indices, Matrix]:
    """The offsets and bonds of `Cells`. A bond across a mirror joins the cell of which it meets the image."""
    own, by_offset = np.arange(grid.across), dict[int, Vector]()
    for column, row, weight in zip(*stencil, strict=True):
        other, inside = grid.folded(own + column)
        offsets = row * grid.across + other - own
        inside &= (offsets > 0) & (row < grid.depths.size)
        for offset in np.unique(offsets[inside]).tolist():
            by_offset.setdefault(offset, np.zeros(grid.across))[inside & (offsets == offset)] += weight
    offsets = sorted(by_offset)
    patterns = np.array([by_offset[offset] for offset in offsets]) * grid.weights[0]
    return np.array(offsets), np.tile(patterns, grid.depths.size)
