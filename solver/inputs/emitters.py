"""Point sources on cells. Each is shared among the nearest centres so that its centroid stays where it is."""

import numpy as np

from ...model import Case
from ...model.physics.conditions import Exposed
from ..compiled.boundaries import CONTACT
from ..compiled.totals import Total
from ..numerics.arrays import Indices, Vector
from ..physics.boundaries import Boundary, Wall, joined


def _neighbours(centres: Vector, point: float) -> tuple[Indices, Vector]:
    place = np.interp(point, centres, np.arange(centres.size))
    first = int(place)
    return np.array([first, min(first + 1, centres.size - 1)]), np.array([1 - (place - first), place - first])


def emitters_of(case: Case, x: Vector, depths: Vector, volumes: Vector) -> Boundary:
    """For the centres at `x` by `depths`, numbered row by row."""
    parts = []
    for number, emitter in enumerate(case.emitters, start=1):
        across, depth = float(emitter.x or 0), float(emitter.depth)
        (rows, in_depth), (columns, in_x) = _neighbours(depths, depth), _neighbours(x, across)
        nodes, parts_of_one = (rows[:, None] * x.size + columns).ravel(), np.outer(in_depth, in_x).ravel()
        contacts = np.zeros(nodes.size, CONTACT)
        contacts["node"] = contacts["wall_node"] = nodes
        contacts["total"], contacts["area"] = Total.SOURCE, parts_of_one
        contacts["share"] = parts_of_one / volumes[nodes]
        supply, nowhere = Exposed.model_construct(flux=emitter.rate), np.zeros(0, np.intp)
        wall = Wall(
            f"emitters[{number}]", supply, Total.SOURCE, np.array([depth]), nowhere, np.array([across])
        )
        parts.append(Boundary((wall,), contacts[parts_of_one > 0]))
    return joined(*parts)
