"""The system of ordinary differential equations that a stepper advances."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model import Case, Formula, InputError
from ...model.tables.record.records import Series
from ..compiled.boundaries import GIVEN
from ..compiled.totals import Total
from ..inputs.at_nodes import misread_source_warnings
from ..inputs.conditions import given_on, places_on
from ..inputs.data import at_x, broadcast, initial_head, water_content
from ..inputs.on_cells import Faces, Start, faces_of, initial_means, source_means, unresolved_warnings
from ..inputs.schedule import Schedule, schedules, stops
from ..numerics.arrays import Field, Indices, Matrix, Profile, Records, Vector
from ..numerics.cell_means import CellMeans
from ..numerics.switches import ASIDE
from ..physics.boundaries import Wall
from ..physics.soil import heads_of
from .discretisation import Discretisation, Flow
from .stability import Product


class Halt(NamedTuple):
    """Why a stepper could not go on: dry, wet, full, undefined, unstable, unsolved, stalled, interrupted."""

    cause: str
    time: float
    node: int
    limit: float = np.nan  # of the step, when unstable


class Advance(NamedTuple):
    """The states that a stepper has reached since it last reported, one to a row. The last is its latest."""

    times: Vector
    theta: Matrix
    totals: Matrix  # since the start of the run
    steps: int  # since it last reported
    halt: Halt | None = None
    head: Matrix | None = None  # from a stepper that knows more than θ tells


def reached(time: float, theta: Vector, totals: Vector, steps: int, halt: Halt | None = None) -> Advance:
    return Advance(np.array([time]), theta[None], totals[None], steps, halt)


def _on_nodes(wall: Wall) -> Wall:
    """Without its places that have no node."""
    if (own := wall.nodes >= 0).all():
        return wall
    return wall._replace(nodes=wall.nodes[own], depths=wall.depths[own], x=(wall.x + 0 * wall.depths)[own])


@dataclass(frozen=True, eq=False)
class Problem:
    """dθ/dt = L(θ) + the boundary's terms + S at the nodes, with pinned nodes overwritten."""

    case: Case
    space: Discretisation
    custom_source: Field | None = None
    initial: Profile | None = None
    tolerance: float | None = None  # of an adaptive stepper, if not its default
    pause: float = np.inf  # a stepper reports at least this often, if its steps allow

    @cached_property
    def pinning_walls(self) -> list[Wall]:
        """Those with a Dirichlet condition on their nodes, which are called pinned."""
        walls = self.space.boundary.walls
        return [_on_nodes(wall) for wall in walls if wall.nodes.size and wall.condition.holds_a_value]

    @cached_property
    def pinned(self) -> Indices:
        """The nodes that steps overwrite."""
        return np.concatenate([np.empty(0, np.intp), *(wall.nodes for wall in self.pinning_walls)])

    @property
    def contacts(self) -> Records:
        return self.space.boundary.contacts

    @cached_property
    def stops(self) -> list[float]:
        return stops(self.case, self.space.boundary.walls)

    @property
    def schedules(self) -> Iterator[Schedule]:
        assert self.case.time.step
        return schedules(self.stops, float(self.case.time.step))

    @cached_property
    def theta_r(self) -> Vector:
        return self.space.soil.theta_r

    @cached_property
    def theta_s(self) -> Vector:
        return self.space.soil.theta_s

    @cached_property
    def steady_source(self) -> bool:
        return not (self.custom_source or (self.case.source and self.case.source.rate.uses("t")))

    @cached_property
    def stepwise_boundary(self) -> bool:
        """Whether the boundary's data are constant from one change of a record to the next."""
        given = (value for key, value in self.case.forcing.items() if key != "source.rate")
        return not any(isinstance(each, Formula) and each.uses("t") for each in given)

    @cached_property
    def _faces(self) -> Faces | None:
        """None for a method whose unknowns are values at points."""
        if self.case.space.method != "cells":
            return None
        return faces_of(self.case, self.space.nodes, self.space.weights)

    @cached_property
    def _source_means(self) -> CellMeans | None:
        return source_means(self.case, self._faces) if self._faces and not self.custom_source else None

    @cached_property
    def _initial_means(self) -> Start | None:
        if self.initial or not self._faces:
            return None
        x = self.space.x
        return initial_means(self.case, self._faces, self.space.nodes, 0.0 if x is None else x)

    def data_warnings(self) -> list[str]:
        """Of the formulas whose integrals were missed, at the times read so far."""
        means = {"initial": self._initial_means, "source.rate": self._source_means}
        for wall in self.space.boundary.walls:
            means |= {f"{wall.name}.{key}": each for key, each in wall.means.items()}
        warnings = unresolved_warnings({key: each.resolved for key, each in means.items() if each})
        if self.case.space.method == "chebyshev" and not self.custom_source:
            warnings += misread_source_warnings(self.case, self.source_at, self.space.weights)
        return warnings

    def source_at(self, times: Vector) -> Matrix:
        """S[time, node]; a single row if it is steady."""
        return self._steady_source.copy() if self.steady_source else self._source_at(times)

    @cached_property
    def _steady_source(self) -> Matrix:
        return self._source_at(np.zeros(1))

    def _source_at(self, times: Vector) -> Matrix:
        rate, z, x = self.case.source and self.case.source.rate, self.space.mesh.probes, self.space.x
        if self.custom_source:
            values = at_x(self.custom_source, x)(z, times[:, None])
        elif self._source_means:
            values = self._source_means(times)
        elif isinstance(rate, Series) and self.case.time.method == "backward-euler":
            values = rate(z, times[:, None] * (1 - ASIDE))  # a step's end belongs to the row that it ends
        else:
            values = rate(z, times[:, None], 0.0 if x is None else x) if rate else 0.0
        return broadcast("source", values, (times.size, z.size))

    def pins_at(self, times: Vector) -> Matrix:
        """θ[time, pinned node]."""
        pins, first = np.empty((times.size, self.pinned.size)), 0
        for wall in self.pinning_walls:
            own, first = slice(first, first + wall.nodes.size), first + wall.nodes.size
            pins[:, own] = water_content(
                self.case, wall.name, wall.condition, wall.depths, times[:, None], wall.x
            )
        return pins

    @property
    def given_places(self) -> int:
        return places_on(self.case, self.space.boundary.walls)

    def given_at(self, times: Vector) -> Records:
        """The boundary's data, as GIVEN[time, place]."""
        if not (self.contacts.size or self.case.roots):
            return np.zeros((times.size, 0), GIVEN)
        return given_on(self.case, self.space.boundary.walls, times)

    def flow(self, theta: Vector, given: Records) -> Flow:
        return self.space.flow(theta, self.contacts, given)

    def jacobian(self, theta: Vector, given: Records) -> Matrix:
        """A pinned node is no unknown, so it has no row and no column."""
        jacobian = self.space.flow_slopes(theta, self.contacts, given)
        jacobian[self.pinned, :] = jacobian[:, self.pinned] = 0
        return jacobian

    def linearised(self, theta: Vector, given: Records) -> Matrix | Product:
        """The same, or only its product with a vector where the matrix would be too large."""
        product = self.space.slopes_as_product(theta, self.contacts, given)
        if product is None:
            return self.jacobian(theta, given)
        free = np.ones(theta.size)
        free[self.pinned] = 0
        return Product(theta.size, lambda change: free * product(free * change))

    def initial_state(self) -> Vector:
        case, nodes, soil, x = self.case, self.space.mesh.probes, self.space.soil, self.space.x
        if self.initial:
            given = at_x(self.initial, x)(nodes)
        else:
            given = water_content(case, "initial", case.initial, nodes, 0.0, 0.0 if x is None else x)
        theta = broadcast("initial", given, nodes.shape)
        if start := self._initial_means:
            theta = np.where(start.is_mean, np.minimum(start.theta, self.theta_s), theta)
        theta[self.pinned] = self.pins_at(np.zeros(1))[0]
        halt, from_head = self.outside_range(theta, 0.0), case.initial.head and not self.initial
        # Steps on the head can start from soil so dry that θ rounds to θr.
        if halt and not (halt.cause == "dry" and from_head and case.steps_the_head):
            raise InputError(
                f"initial: the water content at z = {nodes[halt.node]:.6g} is {theta[halt.node]:.6g}. "
                f"Keep it above theta_r = {self.theta_r[halt.node]:.6g}, "
                f"up to theta_s = {self.theta_s[halt.node]:.6g}."
            )
        if not from_head and not np.isfinite(head := heads_of(soil, theta[None])[0]).all():
            raise InputError(
                f"initial: the head at z = {nodes[np.isfinite(head).argmin()]:.6g} is too large for a float. "
                "Check the soil's n, which is very near 1, or start wetter."
            )
        return theta

    def initial_heads(self) -> Vector:
        """Those of `initial_state`. Under pressure, and in very dry soil, θ does not tell them."""
        head = initial_head(self.case, self.initial, self.space.nodes, self.space.x)
        if not (start := self._initial_means):
            return head
        of_means = heads_of(self.space.soil, self.initial_state()[None])[0]
        return np.where(start.is_mean & np.isfinite(of_means), of_means, head)

    def gained(self, from_pins: Vector, from_source: Vector, through_boundary: Vector) -> Vector:
        """What some steps add to the totals, given what the pins and the source added to θ at the nodes."""
        weights, gained = self.space.weights, through_boundary.copy()
        gained[Total.SOURCE] = weights @ from_source
        for wall in self.pinning_walls:
            gained[wall.total] += weights[wall.nodes] @ from_pins[wall.nodes]
        return gained

    def outside_range(self, theta: Vector, time: float) -> Halt | None:
        """The node that is furthest outside the soil's range, if any is."""
        water, air = theta - self.theta_r, self.theta_s - theta
        if water.min() > 0 and air.min() >= 0:
            return None
        if not np.isfinite(theta).all():
            return Halt("undefined", time, int(np.isfinite(theta).argmin()))
        if water.min() <= 0:
            return Halt("dry", time, int(water.argmin()))
        return Halt("wet", time, int(air.argmin()))
