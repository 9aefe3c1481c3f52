"""What each kind of boundary condition gives the solver, at the places of a wall and at many times."""

from collections.abc import Callable, Sequence

import numpy as np

from ...model import Case
from ...model.errors import look_up
from ...model.physics.conditions import Bottom, Exposed
from ..compiled.boundaries import GIVEN
from ..compiled.totals import Total
from ..numerics.arrays import Matrix, Records, Vector
from ..physics.boundaries import Wall
from ..physics.means import kirchhoff_of, takes_integral_mean
from ..physics.soil import layers_at, soil_curves


def ends_of(case: Case, last_node: int | None = None) -> tuple[Wall, ...]:
    """The ends of a column that are not closed. `last_node` is given if the method has nodes on them."""

    ends = {"top": (Total.TOP, 0, 0), "bottom": (Total.BOTTOM, case.column.depth, last_node)}
    walls = []
    for name, condition in case.conditions.items():
        total, depth, node = ends[name]
        nodes = np.array([] if last_node is None else [node], dtype=np.intp)
        walls.append(Wall(name, condition, total, np.array([float(depth)]), nodes))
    return tuple(walls)


def highest_head(case: Case, wall: Wall, times: Vector) -> Matrix | None:
    """The head[time, place] that a wall is held at, or that its supply may raise it to."""
    condition, times = wall.condition, times[:, None]
    if condition.theta:
        return soil_curves(case, wall.depths).head(condition.theta(wall.depths, times, wall.x))
    if condition.head:
        return condition.head(wall.depths, times, wall.x)
    limit = condition.highest_head
    return None if limit is None else np.full((times.size, wall.depths.size), float(limit))


def _flux(wall: Wall, key: str, times: Vector) -> Matrix:
    """The condition's flux or evaporation[time, place]."""
    if key in wall.means:
        return wall.means[key](times)
    return getattr(wall.condition, key)(wall.depths, times[:, None], wall.x)


def _dirichlet(wall: Wall, times: Vector, given: Records) -> None:
    given["unlimited"] = True


def _neumann_formula(wall: Wall, times: Vector, given: Records) -> None:
    given["flux"] = _flux(wall, "flux", times)


def _neumann_record(wall: Wall, times: Vector, given: Records) -> None:
    assert wall.condition.file
    given["flux"] = wall.condition.file(times)[:, None]


def _drainage(wall: Wall, times: Vector, given: Records) -> None:
    condition = wall.condition
    assert isinstance(condition, Bottom)
    given["drains"] = condition.drainage == "free"
    if condition.drainage == "exponential":
        given["drain_rate"], given["drain_decay"] = float(condition.rate or 0), float(condition.decay or 0)
        given["drain_potential"] = float(condition.level or 0) - wall.depths


# Each fills in the supply of its kind.
CONDITIONS: dict[str, Callable[[Wall, Vector, Records], None]] = {
    "theta": _dirichlet,
    "head": _dirichlet,
    "flux": _neumann_formula,
    "file": _neumann_record,
    "drainage": _drainage,
}


def places_on(case: Case, walls: Sequence[Wall]) -> int:
    return sum(wall.depths.size for wall in walls) + bool(case.roots)


def given_on(case: Case, walls: Sequence[Wall], times: Vector) -> Records:
    """GIVEN[time, place], with the places of one wall after those of another.

    The last is the roots', if any.
    """
    result, first = np.zeros((times.size, places_on(case, walls)), GIVEN), 0
    for wall in walls:
        given, first = result[:, first : first + wall.depths.size], first + wall.depths.size
        condition = wall.condition
        look_up(CONDITIONS, condition.kind, "boundary condition", "the solver")(wall, times, given)
        if (head := highest_head(case, wall, times)) is not None:
            given["has_max"] = True
            _fill_limit(case, wall, head, given["highest"])
        if condition.min_head:
            given["has_min"] = True
            _fill_limit(case, wall, condition.min_head(wall.depths, times[:, None], wall.x), given["lowest"])
        if isinstance(condition, Exposed) and (condition.evaporation or condition.storage):
            if condition.evaporation:
                given["demand"] = _flux(wall, "evaporation", times)
            given["storage"] = float(condition.storage or 0)
    if case.roots:
        result["demand"][:, -1] = case.roots.transpiration(0.0, times)
    return result


def _fill_limit(case: Case, wall: Wall, head: Matrix, limit: Records) -> None:
    limit["potential"] = head - wall.depths
    limit["k"] = soil_curves(case, wall.depths).conductivity_at_head(head)
    if takes_integral_mean(case):
        limit["phi"] = kirchhoff_of(case.strata[layers_at(case, wall.depths)[0]].soil, head)
