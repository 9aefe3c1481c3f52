"""The walls of the soil and their contacts with the nodes. `compiled/boundaries.py` has their fluxes."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...model.physics.conditions import BoundaryCondition
from ..compiled.boundaries import CONTACT
from ..compiled.totals import Total
from ..numerics.arrays import Indices, Records, Vector
from ..numerics.cell_means import CellMeans


class Wall(NamedTuple):
    """A part of the boundary with one condition. In a column it is an end, and has one place.

    A crack's faces are one too, and so is an emitter.
    """

    name: str  # as in the case file
    condition: BoundaryCondition
    total: Total
    depths: Vector  # of its places
    nodes: Indices  # those on the wall itself, if the method has any: one for each place, or −1
    x: Vector | float = 0.0
    means: Mapping[str, CellMeans] = {}  # over each place's face, for the fluxes that vary along the wall


class Boundary(NamedTuple):
    walls: tuple[Wall, ...]
    contacts: Records


NO_CONTACTS = np.zeros(0, CONTACT)


def joined(*parts: Boundary) -> Boundary:
    """Each part counts its places from 0."""
    walls, contacts = [], [NO_CONTACTS]
    for part in parts:
        contacts.append(part.contacts.copy())
        contacts[-1]["place"] += sum(wall.depths.size for wall in walls)
        walls += part.walls
    return Boundary(tuple(walls), np.concatenate(contacts, dtype=CONTACT))


def contacts_of_ends(
    walls: Sequence[Wall], shares: Sequence[Vector], depths: Vector, volumes: Vector
) -> Records:
    """For the ends of a column. Each end's shares are those of the nodes, counted from that end.

    They are scaled so that ∫w = 1 holds for the quadrature too: an inflow arrives whole.
    """
    rows = []
    for place, (wall, share) in enumerate(zip(walls, shares, strict=True)):
        share = share[: share[: depths.size].nonzero()[0][-1] + 1]
        nodes = np.arange(depths.size)[:: 1 if wall.total == Total.TOP else -1][: share.size]
        share = share / (share @ volumes[nodes])
        columns = nodes, share, share * volumes[nodes], wall.depths - depths[nodes]
        rows += [
            (node, nodes[0], place, wall.total, own, area, 1 / abs(descent) if descent else 0, descent)
            for node, own, area, descent in zip(*(each.tolist() for each in columns), strict=True)
        ]
    return np.array(rows, CONTACT)
