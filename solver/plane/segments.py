"""Cracks as straight segments, with their mirror images, and what crosses them. A point is x + iz."""

from itertools import product
from typing import NamedTuple

import numpy as np

from ...model import Case
from ..numerics.arrays import Points, Vector
from .grid import Grid

# In cells. Every crack is moved by a hair, in no direction that a grid has, so that each centre lies on one
# side of it. Where it ends on another crack it reaches a little further, so that no bond slips between.
_HAIR, _OVERLAP, _SAME = 1e-8 * (1 + 0.618034j), 1e-6, 1e-9


class Segment(NamedTuple):
    crack: int  # its place in the case
    a: complex
    b: complex
    hair: complex
    overlaps: tuple[float, float]  # beyond each end; 0 at a tip

    def nearest(self, points: Points) -> Points:
        return nearest(self.a, self.b, points)

    def crossing(self, start: Points, bond: Points) -> tuple[Vector, Vector]:
        """How much of each bond it cuts, and how far along the bond. One through a tip keeps half."""
        length = abs(self.b - self.a)
        turn = length / (self.b - self.a)  # lays the segment on the real axis
        with np.errstate(divide="ignore", invalid="ignore"):
            moved, turned = (start - self.a - self.hair) * turn, bond * turn
            part = -moved.imag / turned.imag
            place = moved.real + part * turned.real
            cut = 1.0 * ((part > 0) & (part < 1) & (place > -self.overlaps[0]))
            cut *= place < length + self.overlaps[1]
            for end, overlap in zip((self.a, self.b), self.overlaps, strict=True):
                if not overlap:
                    tip = (end - start) / bond
                    through = (np.abs(tip.imag) < _SAME) & (np.abs(tip.real - 0.5) < 0.5 - _SAME)
                    through &= np.abs(turned.imag) > _SAME * np.abs(turned)
                    cut, part = np.where(through, 0.5, cut), np.where(through, tip.real, part)
        return cut, part


def nearest(a: Points | complex, b: Points | complex, points: Points | complex) -> Points:
    return a + (b - a) * np.clip(np.real((points - a) / (b - a)), 0, 1)


def segments_of(case: Case, grid: Grid, reach: float) -> list[Segment]:
    """The cracks, and those of their images that lie within `reach` of the soil."""
    cell, periods = min(grid.dx, grid.depth / grid.depths.size), int(reach / grid.width) + 1
    images = [n for n in range(-periods, periods + 1) if grid.folded(np.array(n * grid.across))[1]]
    found = []
    for (number, crack), n in product(enumerate(case.cracks), images):
        shift, hair = (n + n % 2) * grid.width, cell * (-_HAIR.conjugate() if n % 2 else _HAIR)
        for ends in crack.segments:
            a, b = (complex(shift + (-1) ** (n % 2) * float(x), z) for x, z in ends)
            if max(a.real, b.real) >= -reach and min(a.real, b.real) <= grid.width + reach:
                found.append((number, a, b, hair))
    starts, stops = (np.array([each[end] for each in found]) for end in (1, 2))

    def overlap(end: complex) -> float:
        touching = np.abs(nearest(starts, stops, end) - end) < _SAME * cell
        return _OVERLAP * cell if touching.sum() > 1 else 0.0

    return [Segment(number, a, b, hair, (overlap(a), overlap(b))) for number, a, b, hair in found]


def hidden_from(case: Case, segments: list[Segment], starts: Points, stops: Points) -> Vector:
    """The time from which a crack lies between each two points."""
    times = np.full(np.broadcast(starts, stops).shape, np.inf)
    for segment in segments:
        is_cut = segment.crossing(starts, stops - starts)[0] == 1
        times[is_cut] = np.minimum(times[is_cut], float(case.cracks[segment.crack].opens))
    return times
