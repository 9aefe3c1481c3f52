"""What each kind of boundary condition gives the solver, at the places of a wall and at many times."""

from collections.abc import Callable, Sequence

import numpy as np

from ...model import Case
from ...model.errors import look_up
from ..numerics.arrays import Indices, Matrix, Records, Vector
from ..physics.boundaries import GIVEN, Wall
from ..physics.soil import soil_curves
from ..physics.totals import Total


def ends_of(case: Case, last_node: int | None = None) -> tuple[Wall, ...]:
    """The ends of a column that are not closed. `last_node` is given if the method has nodes on them."""

    def nodes(node: int | None) -> Indices:
        return np.array([] if last_node is None else [node], dtype=np.intp)

    ends = (
        ("top", case.top, Total.TOP, 0, nodes(0)),
        ("bottom", case.bottom, Total.BOTTOM, case.column.depth, nodes(last_node)),
    )
    return tuple(
        Wall(name, condition, total, np.array([float(depth)]), own)
        for name, condition, total, depth, own in ends
        if condition
    )


def highest_head(case: Case, wall: Wall, times: Vector) -> Matrix | None:
    """The head[time, place] that a wall is held at, or that its supply may raise it to."""
    condition, times = wall.condition, times[:, None]
    if condition.theta:
        return soil_curves(case, wall.depths).head(condition.theta(wall.depths, times))
    if condition.head:
        return condition.head(wall.depths, times)
    limit = getattr(condition, "max_head", None)
    return None if limit is None else np.full((times.size, wall.depths.size), float(limit))


def _held(wall: Wall, times: Vector, given: Records) -> None:
    given["unlimited"] = True


def _formula(wall: Wall, times: Vector, given: Records) -> None:
    assert wall.condition.flux
    given["flux"] = wall.condition.flux(wall.depths, times[:, None])


def _record(wall: Wall, times: Vector, given: Records) -> None:
    assert wall.condition.file
    given["flux"] = wall.condition.file(times)[:, None]


def _drainage(wall: Wall, times: Vector, given: Records) -> None:
    given["drains"] = True


# Each fills in the supply of its kind.
CONDITIONS: dict[str, Callable[[Wall, Vector, Records], None]] = {
    "theta": _held,
    "head": _held,
    "flux": _formula,
    "file": _record,
    "drainage": _drainage,
}


def given_on(case: Case, walls: Sequence[Wall], times: Vector) -> Records:
    """GIVEN[time, place], with the places of one wall after those of another."""
    result, first = np.zeros((times.size, sum(wall.depths.size for wall in walls)), GIVEN), 0
    for wall in walls:
        given, first = result[:, first : first + wall.depths.size], first + wall.depths.size
        look_up(CONDITIONS, wall.condition.kind, "boundary condition", "the solver")(wall, times, given)
        if (head := highest_head(case, wall, times)) is not None:
            given["has_max"], given["max_potential"] = True, head - wall.depths
            given["max_k"] = soil_curves(case, wall.depths).conductivity_at_head(head)
    return result
