"""What a run of implicit steps on the head carries from step to step, and why it may be unable to go on."""

from collections.abc import Callable

import numpy as np

from ...model.units import CENTIMETRES
from ..compiled.soil import at_head
from ..compiled.state import Accepted
from ..compiled.system import TINY, Iterate, Network
from ..compiled.totals import TOTALS, Total
from ..numerics.arrays import Indices, Vector
from ..numerics.callback import Callback
from ..physics.soil import water_content_of
from .accepted import AcceptedStep, AfterStep, Response
from .problem import Advance, Halt, Problem

_DRIEST_CM = -1e12  # oven-dry soil is at −1e7 cm


class HeadRun:
    """Starts from the iterate's head. `in_python` has the functions that fields of LINEAR_SYSTEM point to."""

    def __init__(
        self,
        problem: Problem,
        network: Network,
        iterate: Iterate,
        in_python: dict[str, Callable[[], None]],
        after_step: AfterStep | None,
    ) -> None:
        self.problem = problem
        self.network = network
        self.iterate = iterate
        self.after_step = after_step
        head = iterate.head
        amounts, *work = np.zeros((6, iterate.rates.size))
        amounts[: head.size] = self._water(head)
        if network.ponds:
            amounts[head.size : -TOTALS] = ponds = _initial_ponds(problem, network)
            amounts[-TOTALS + Total.POND] = network.contacts["area"] @ ponds
        self.last = Accepted(head.copy(), np.zeros(head.size), amounts, *work, fallback=head.copy())
        self._before = Accepted(*map(np.copy, self.last)) if after_step else self.last
        self.callbacks = {name: Callback(function) for name, function in in_python.items()}
        for name, callback in self.callbacks.items():
            iterate.system[name] = callback.address
        # For n near 1 a modest water content may already lie far beyond the usual limit.
        self.lowest_head = min(float(_DRIEST_CM / CENTIMETRES[problem.case.units.length]), 1e6 * head.min())

    def _water(self, head: Vector) -> Vector:
        water, *unused = np.empty((4, head.size))
        at_head(self.network.soil, head, water, *unused)
        return water

    def check_callbacks(self) -> None:
        for callback in self.callbacks.values():
            callback.reraise()

    def accept(self, start: float, reached: Advance) -> Response:
        """Call `after_step` for the step from `start`. Then undo the step, or take up what has changed."""
        assert self.after_step and reached.head is not None
        end = float(reached.times[-1])
        areas = self.network.contacts["area"][: self.network.ponds].copy()
        response = self.after_step(
            AcceptedStep(start, end, reached.theta[-1], reached.head[-1], self.network)
        )
        if response.end_at < end:
            if response.changed or response.end_at <= start:
                raise ValueError("a step that ends early must end after its start, and change nothing")
            _copy_state(self._before, self.last)
            return response
        if response.changed:
            self.network = response.changed
            self.last.trend[:] = 0
            self._move_ponds(areas)
        _copy_state(self.last, self._before)
        return response

    def _move_ponds(self, areas_before: Vector) -> None:
        """A pond spreads where its contact's area has grown, and spills where it has shrunk."""
        contacts = self.network.contacts[: self.network.ponds]
        ponds = self.last.amounts[self.last.head.size : -TOTALS]
        totals = self.last.amounts[-TOTALS:]
        spilt = ponds * np.maximum(areas_before - contacts["area"], 0)
        ponds *= np.minimum(areas_before, contacts["area"]) / np.maximum(contacts["area"], TINY)
        totals[Total.POND] -= spilt.sum()
        totals[Total.RUNOFF] += spilt[contacts["total"] == Total.TOP].sum()

    def present(self, time: float, steps: int, halt: Halt | None) -> Advance:
        head = self.last.head.copy()
        totals = self.last.amounts[-TOTALS:].copy()
        theta = water_content_of(self.network.soil, self._water(head))
        return Advance(np.array([time]), theta[None], totals[None], steps, halt, head[None])

    def too_dry(self, time: float) -> Halt | None:
        driest = int(self.last.head.argmin())
        return Halt("dry", time, driest) if self.last.head[driest] < self.lowest_head else None

    def why_stuck(self, time: float, ahead: float) -> Halt:
        """What stopped Newton's method, judged by what the data would do in the time `ahead`."""
        problem = self.problem
        later = np.array([time + ahead])
        volumes = self.network.volumes
        source = problem.source_at(later)[0]
        contacts = self.network.contacts
        given = problem.given_at(later)[0][contacts["place"]]
        given = given[contacts["share"] > 0]
        contacts = contacts[contacts["share"] > 0]
        if not all(
            np.isfinite(each).all() for each in (source, given["flux"], given["highest"]["potential"])
        ):
            return Halt("undefined", time, int(np.isfinite(source).argmin()))
        supply = given["flux"] - given["demand"] - given["drain_rate"]
        forced = np.where(np.where(supply > 0, given["has_max"], given["has_min"]), 0, supply)
        np.add.at(source, contacts["wall_node"], forced * contacts["area"] / volumes[contacts["wall_node"]])
        water = self.last.amounts[: source.size]
        span = problem.theta_s - problem.theta_r
        left = (water + ahead * np.minimum(source, 0)) / span
        if left[source < 0].min(initial=1) < 1e-4:
            return Halt("dry", time, int(np.where(source < 0, left, 1).argmin()))
        piece = _pieces(self.network)
        room, forced_in = (np.bincount(piece, volumes * each) for each in (span - water, ahead * source))
        is_full = (room <= forced_in) & (forced_in > 0)
        is_full[piece[contacts["node"][given["has_max"]]]] = False
        if is_full.any():
            return Halt("full", time, int(np.where(is_full[piece], source, -np.inf).argmax()))
        return Halt("unsolved", time, int(np.abs(np.nan_to_num(self.iterate.residual)).argmax()))


def _initial_ponds(problem: Problem, network: Network) -> Vector:
    """The depth at each contact. A positive initial head at the top is a pond, as far as `storage` allows."""
    contacts = network.contacts
    if problem.initial or not problem.case.initial.head:
        return np.zeros(contacts.size)
    x = 0.0 if problem.space.x is None else problem.space.x[contacts["wall_node"]]
    head = problem.case.initial.head(np.zeros(contacts.size), 0.0, x)
    given = problem.given_at(np.zeros(1))[0][contacts["place"]]
    depth = head - np.maximum(given["highest"]["potential"], 0)
    return np.where((contacts["total"] == Total.TOP) & (depth > 0), np.minimum(depth, given["storage"]), 0)


def _copy_state(source: Accepted, target: Accepted) -> None:
    for values, place in zip(source, target, strict=True):
        place[:] = values


def _pieces(network: Network) -> Indices:
    """For each cell, the number of its piece of soil. Cracks may shut one off from the rest."""
    from scipy.sparse import coo_array, csgraph

    bond, cell = network.bonds.nonzero()
    other = cell + network.offsets[bond]
    size = network.depths.size
    cell = cell[other < size]
    other = other[other < size]
    joined = coo_array((np.ones(cell.size), (cell, other)), shape=(size, size))
    return csgraph.connected_components(joined, directed=False)[1]
