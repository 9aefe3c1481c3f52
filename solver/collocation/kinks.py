"""Where the solution is not smooth.

A jump in the k-th derivative at some depth puts a smoother one into L, one kernel radius away on either
side: in derivative k + 1 where γ jumps, and k + 2 where it bends. The column's ends act as jumps.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..compiled.moments import Kernel
from ..inputs.data import SAME_DEPTH
from ..numerics.arrays import Indices, Vector

_HIGHEST_ORDER = 12  # smoother kinks are under round-off, or found by halving
_MOST_KINKS = 5000


class Kinks(NamedTuple):
    depths: Vector
    orders: Indices  # of the lowest derivative that jumps

    def roughest(self, top: float, bottom: float, highest_order: int) -> Vector:
        """The kinks of the lowest order that lie between two depths."""
        margin = SAME_DEPTH * self.depths[-1]
        between = (top + margin < self.depths) & (self.depths < bottom - margin)
        inside = between & (self.orders <= highest_order)
        return self.depths[inside & (self.orders == self.orders[inside].min(initial=highest_order))]


def propagate(kernel: Kernel, depth: float, breaks: Mapping[float, int]) -> Kinks:
    """The kinks that the kernel carries from the ends, and from the data's breaks with their orders."""
    ends_in_a_jump = abs(kernel.numerator(kernel.edges[-1:])[0]) > 1e-9 * np.abs(kernel.series).max()
    radii = [(kernel.outer, 1 if ends_in_a_jump else 2)] + ([(kernel.inner, 2)] if kernel.inner else [])
    waiting: list[list[float]] = [[] for _ in range(_HIGHEST_ORDER + 3)]
    for z, order in {0.0: 0, depth: 0, **breaks}.items():
        order = max(order, 1) if kernel.singular and 0 < z < depth else order  # such a kernel smooths at once
        waiting[order].append(z)
    found: dict[float, int] = {}
    taken: set[int] = set()
    for order in range(_HIGHEST_ORDER + 1):
        for z in waiting[order] if len(found) < _MOST_KINKS else ():
            cell = round(z / depth / SAME_DEPTH)
            if 0 <= z <= depth and taken.isdisjoint((cell - 1, cell, cell + 1)):
                taken.add(cell)
                found[z] = order
                for radius, gain in radii:
                    waiting[order + gain] += (z - radius, z + radius)
    depths = sorted(found)
    return Kinks(np.array(depths), np.array([found[z] for z in depths]))
