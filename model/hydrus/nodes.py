"""PROFILE.DAT: the nodes, with their initial state, their material and their roots."""

from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .. import limits
from .lines import Lines
from .selector import Selector


class Node(NamedTuple):
    depth: Fraction
    state: Fraction  # a head, or a water content
    material: int  # from 0
    roots: Fraction


def read_nodes(folder: Path, selector: Selector) -> tuple[list[Node], int]:
    """The nodes from the top down, and the number of solutes."""
    file = Lines(folder, "PROFILE.DAT")
    (fixed_points,) = file.numbers("the count of fixed points", labelled=False, count=1)
    for _ in range(file.whole(fixed_points, 0, 10**5)):
        file.line()
    count, _, solutes = file.numbers("NumNP unused NS", labelled=False)
    solutes = file.whole(solutes, 0, 100)
    count = file.whole(count, 2, limits.PROFILE_ROWS - 2 * limits.LAYERS)
    flags = selector.flags
    concentrations = flags["lChem"] * solutes * (1 if flags["lEquil"] else 2)
    length = 9 + (flags["lChem"] or flags["lTemp"]) + concentrations
    nodes: list[Node] = []
    top = None
    for expected in range(1, count + 1):
        number, x, state, material, _, roots, *scales = file.row(f"node {expected}", 9, length)
        top = x if top is None else top
        if number != expected or (nodes and top - x <= nodes[-1].depth):
            raise file.fault(f"this should be node {expected}, below the one before. Mend the line.")
        if scales != [1, 1, 1]:
            raise file.lacks("scaling factors (Axz, Bxz, Dxz)")
        if roots < 0 and flags["lSink"] and expected < count:
            raise file.fault(
                "the roots' density (Beta) is negative, which HYDRUS takes for a source that the bottom's "
                "flux feeds. peririchards lacks that. Write 0 where there are no roots."
            )
        nodes.append(Node(top - x, state, file.whole(material, 1, len(selector.soils)) - 1, roots))
    return nodes, solutes


def interfaces(nodes: list[Node]) -> list[tuple[Fraction, Node, Node]]:
    """A node owns the soil halfway to its neighbours."""
    return [((a.depth + b.depth) / 2, a, b) for a, b in pairwise(nodes) if a.material != b.material]


def density_formula(nodes: list[Node]) -> str:
    """The broken line through the nodes, without those that lie on it anyway.

    The last node takes no water.
    """
    z, density = np.array([(node.depth, node.roots) for node in nodes], dtype=float).T
    density[-1], kept = 0, [0, z.size - 1]
    while len(kept) < 120:  # which fits the limit on a formula's length
        misfit = np.abs(np.interp(z, z[kept], density[kept]) - density)
        if misfit.max() <= 1e-5 * density.max():
            break
        kept = sorted([*kept, int(misfit.argmax())])

    def between(first: int, last: int) -> str:
        if last - first > 1:
            middle = (first + last) // 2
            return f"where(z < {z[kept[middle]]:.7g}, {between(first, middle)}, {between(middle, last)})"
        i, j = kept[first], kept[last]
        slope = (density[j] - density[i]) / (z[j] - z[i])
        return f"{density[i]:.7g}" + (
            f" {'-+'[int(slope > 0)]} {abs(slope):.7g}*(z - {z[i]:.7g})" if slope else ""
        )

    return f"max(0, {between(0, len(kept) - 1)})"
