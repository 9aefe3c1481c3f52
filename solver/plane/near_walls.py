"""What cells cannot show beside a wall, and what a closed side does to the flow."""

from math import floor

import numpy as np

from ...model import Case, InputError
from ...model.physics.conditions import OnWall
from ..physics.boundaries import Boundary
from .grid import Grid
from .segments import Segment
from .stencil import Stencil

_ON_THE_WALL = 1e-6  # of half a cell


def _is_closed(condition: OnWall) -> bool:
    flux = condition.flux
    if not flux or any(map(flux.uses, "xzt")) or getattr(condition, "evaporation", None):
        return False
    return not flux(0.0) and condition.highest_head is None and not condition.min_head


def refuse_cracks_along_walls(case: Case, grid: Grid, segments: list[Segment], walls: Boundary) -> None:
    """Between a wall and the first centres no cell holds the soil that a crack would shut in.

    A crack that leaves the wall at a slant shuts in only a wedge, which vanishes as the cells shrink.
    """
    _, nearest = np.unique(walls.contacts["place"], return_index=True)
    first_place = 0
    for stretch, wall in zip(case.stretches, walls.walls, strict=False):  # emitters come after the walls
        centres = grid.points[walls.contacts["wall_node"][nearest[first_place:][: wall.depths.size]]]
        first_place += wall.depths.size
        places = wall.x + 1j * wall.depths
        for segment in () if _is_closed(stretch.condition) else segments:
            cut, part = segment.crossing(places, centres - places)
            # How far each end lies from the wall, as a share of the way to the centres.
            nearer, farther = sorted(
                ((end - places[0]) / (centres[0] - places[0])).real for end in segment[1:3]
            )
            if not (cut == 1).any() or (nearer < _ON_THE_WALL and not _ON_THE_WALL < farther <= 1):
                continue
            share = farther if nearer < _ON_THE_WALL else part[cut == 1].min()
            is_level = stretch.side in ("top", "bottom")
            key, count = ("count", case.space.count) if is_level else ("across", grid.across)
            raise InputError(
                f"cracks[{segment.crack + 1}] passes between the {stretch.side} wall and the centres of the "
                "first cells, so no cell holds the soil between them. "
                f"Use space.{key} = {floor(count / share) + 1} or more, or move it."
            )


def closed_side_warnings(case: Case, grid: Grid, stencil: Stencil) -> list[str]:
    """A wall cuts the slanting bonds that cross it, and with them their share of the flow along it."""
    sides = sorted({each.side for each in case.stretches if _is_closed(each.condition)} & {"left", "right"})
    conductances = stencil.weights * stencil.rows**2
    lost = grid.dx * (conductances @ np.maximum(stencil.columns, 0)) / conductances.sum()
    if not sides or not lost:
        return []
    return [
        f"A closed wall weakens the flow within a horizon of it. At the {' and the '.join(sides)}, vertical "
        f"flow loses as much as {lost:.2g} {case.units.length} of soil would carry, which is about "
        f"{min(len(sides) * lost / grid.width, 1):.1%} of it in all. A mirror does not: for that, leave out "
        f"{' and '.join(f'[{side}]' for side in sides)}."
    ]
