"""What cracks do to cells: they cut bonds, hide walls, and have faces that the cut bonds feed.

Every crossing is found once. To open a crack only regroups those, however large the grid is.
"""

import numpy as np

from ...model import Case, InputError
from ...model.physics.cracks import Crack
from ..compiled.boundaries import CONTACT
from ..compiled.totals import Total
from ..numerics.arrays import Indices, Mask, Matrix, Points, Records, Vector
from ..physics.boundaries import Boundary, Wall, joined
from ..stepping.accepted import AcceptedStep, AfterStep, Response
from .grid import Grid
from .near_walls import refuse_cracks_along_walls
from .segments import Segment, hidden_from, nearest, segments_of
from .stencil import Stencil

_NEAREST = 0.1  # of a cell: a centre on a face is taken to be this far from it
_AT_ONCE = 1_000_000  # bonds that are tried against one segment

CROSSING = np.dtype(
    [
        ("crack", np.intp),
        ("segment", np.intp),
        ("node", np.intp),
        ("bond", np.intp),  # its place in the stencil
        ("cut", float),  # 1, or ½ through a tip
        ("part", float),  # of the bond, up to the crack
        ("share", float),  # weight·ξₙ
    ]
)


def with_cracks(
    case: Case, grid: Grid, stencil: Stencil, offsets: Indices, bonds: Matrix, walls: Boundary
) -> tuple[Boundary, AfterStep | None, list[str]]:
    """The whole boundary; the call that opens cracks during the run, if any do; and warnings."""
    xi = stencil.columns * grid.dx + 1j * stencil.rows * grid.heights[0]
    segments = segments_of(case, grid, np.abs(xi).max())
    refuse_cracks_along_walls(case, grid, segments, walls)
    crossings = np.concatenate([_crossings(grid, stencil, xi, *each) for each in enumerate(segments)])
    crossings = crossings[np.lexsort((crossings["part"], crossings["bond"], crossings["node"]))]
    opens = np.array([float(crack.opens) for crack in case.cracks])[crossings["crack"]]
    faces, contact_of = _faces(case, grid, segments, crossings)
    boundary = joined(walls, faces)
    on_walls, on_faces = np.split(boundary.contacts, [walls.contacts.size])
    places = np.concatenate([np.empty(0), *(wall.x + 1j * wall.depths for wall in walls.walls)])
    hidden = hidden_from(case, segments, grid.points[on_walls["node"]], places[on_walls["place"]])
    entries, weights = _entries(grid, stencil, offsets, crossings)
    whole = bonds.ravel()[entries]

    def open_cracks(time: float) -> None:
        (now,) = np.nonzero(opens <= time)
        cut = _first_met(crossings[now])
        bonds.ravel()[entries] = whole
        np.subtract.at(bonds.ravel(), entries[now], weights[now] * cut)
        bonds.ravel()[entries] *= bonds.ravel()[entries] > 1e-12 * whole  # no round-off may leak
        _share_among_visible(walls.contacts, hidden > time, on_walls)
        _share_faces(case, time, crossings[now], cut, contact_of[now], on_faces)
        boundary.contacts["share"] = boundary.contacts["area"] / grid.weights[0]

    def after_step(step: AcceptedStep) -> Response:
        if step.end not in openings:  # steps land on each of them
            return Response()
        open_cracks(step.end)
        return Response(changed=step.network)

    openings = case.openings
    for time in (*openings[::-1], 0.0):  # so that a face that no bond will meet is refused at once
        open_cracks(time)
    missed = sorted({*range(len(case.cracks))} - {*crossings["crack"].tolist()})
    warnings = [f"cracks[{n + 1}] cuts no bond, so it does nothing. Use more cells." for n in missed]
    return boundary, after_step if openings else None, warnings


def _crossings(grid: Grid, stencil: Stencil, xi: Points, number: int, segment: Segment) -> Records:
    reach, (a, b) = np.abs(xi).max() * (1 + 1e-6), (segment.a, segment.b)
    columns = np.flatnonzero(np.abs(grid.x - (a + b).real / 2) <= abs((b - a).real) / 2 + reach)
    rows = np.flatnonzero(np.abs(grid.depths - (a + b).imag / 2) <= abs((b - a).imag) / 2 + reach)
    nodes = (rows[:, None] * grid.across + columns).ravel()
    nodes = nodes[np.abs(segment.nearest(grid.points[nodes]) - grid.points[nodes]) <= reach]
    shares, found = stencil.weights * np.abs((xi * abs(b - a) / (b - a)).imag), []
    for some in np.array_split(nodes, nodes.size * xi.size // _AT_ONCE + 1):
        cut, part = segment.crossing(grid.points[some, None], xi)
        node, bond = np.nonzero(cut)
        columns = (segment.crack, number, some[node], bond, cut[node, bond], part[node, bond], shares[bond])
        found.append(np.rec.fromarrays(np.broadcast_arrays(*columns), dtype=CROSSING))
    return np.concatenate(found)


def _first_met(crossings: Records) -> Vector:
    """What each crossing cuts of what those before it on its bond have left."""
    is_first = (np.diff(crossings["node"], prepend=-1) != 0) | (np.diff(crossings["bond"], prepend=-1) != 0)
    before = np.cumsum(crossings["cut"]) - crossings["cut"]
    before -= np.maximum.accumulate(np.where(is_first, before, 0))
    return np.clip(1 - before, 0, crossings["cut"])


def _entries(grid: Grid, stencil: Stencil, offsets: Indices, crossings: Records) -> tuple[Indices, Vector]:
    """Where each crossed bond stands in `bonds`, and its weight there: 0 if it stands at its other end."""
    (row, column), bond = np.divmod(crossings["node"], grid.across), crossings["bond"]
    other, inside = grid.folded(column + stencil.columns[bond])
    offset = stencil.rows[bond] * grid.across + other - column
    inside &= (offset > 0) & (row + stencil.rows[bond] < grid.depths.size)
    entries = np.where(inside, offsets.searchsorted(offset), 0) * grid.size + crossings["node"]
    return entries, inside * stencil.weights[bond] * grid.weights[0]


def _faces(case: Case, grid: Grid, segments: list[Segment], crossings: Records) -> tuple[Boundary, Indices]:
    """A contact for each node and each segment that it may meet, and each crossing's contact, or −1."""
    parts, contact_of, count = [], np.full(crossings.size, -1), 0
    ends = np.array([(segment.a, segment.b) for segment in segments])
    for number, crack in enumerate(case.cracks):
        if crack.is_closed:
            continue
        own = crossings["crack"] == number
        pairs, which = np.unique(
            crossings["segment"][own] * grid.size + crossings["node"][own], return_inverse=True
        )
        (met, nodes), contact_of[own], count = np.divmod(pairs, grid.size), count + which, count + pairs.size
        places = nearest(ends[met, 0], ends[met, 1], grid.points[nodes])
        contacts = np.zeros(nodes.size, CONTACT)
        contacts["node"] = contacts["wall_node"] = nodes
        contacts["place"], contacts["total"] = np.arange(nodes.size), Total.CRACKS
        least = _NEAREST * min(grid.dx, grid.heights[0])
        contacts["per_distance"] = 1 / np.maximum(np.abs(places - grid.points[nodes]), least)
        # From an image back to the soil.
        x = np.abs((places.real + grid.width) % (2 * grid.width) - grid.width)
        wall = Wall(f"cracks[{number + 1}]", crack, Total.CRACKS, places.imag, np.zeros(0, np.intp), x)
        parts.append(Boundary((wall,), contacts))
    return joined(*parts), contact_of


def _share_among_visible(whole: Records, visible: Mask, contacts: Records) -> None:
    """Each place on a wall feeds the nodes that it can see. If it sees none, it feeds the nearest."""
    place, area = whole["place"], whole["area"]
    largest = np.zeros(place.max(initial=0) + 1)
    np.maximum.at(largest, place, area)
    seen = area * (visible | ((np.bincount(place, visible)[place] == 0) & (area == largest[place])))
    contacts["area"] = seen * (np.bincount(place, area)[place] / np.bincount(place, seen)[place])


def _share_faces(
    case: Case, time: float, crossings: Records, cut: Vector, contact_of: Indices, contacts: Records
) -> None:
    """The shares are scaled to the length of the faces, so that a flux delivers what it says."""
    shares, scales = crossings["share"] * cut, np.zeros(len(case.cracks))
    sums = np.bincount(crossings["crack"], shares, len(case.cracks))
    for number, crack in enumerate(case.cracks):
        if not crack.is_closed and float(crack.opens) <= time:
            if not sums[number]:
                raise InputError(
                    f"cracks[{number + 1}]: no bond reaches it, so its condition cannot act. It is too short "
                    "for the cells, or another crack hides it. Use more cells, or lengthen it, or move it."
                )
            scales[number] = _length_of_faces(case, crack) / sums[number]
    fed = contact_of >= 0
    contacts["area"] = np.bincount(contact_of[fed], (shares * scales[crossings["crack"]])[fed], contacts.size)


def _length_of_faces(case: Case, crack: Crack) -> float:
    """A part that runs along a wall or a mirror has only one."""
    total = 0.0
    for (x, z), (next_x, next_z) in crack.segments:
        on_edge = (x == next_x and x in (0, case.column.width)) or (
            z == next_z and z in (0, case.column.depth)
        )
        total += (1 if on_edge else 2) * np.hypot(float(next_x - x), float(next_z - z))
    return total
