"""The system of ordinary differential equations that a stepper advances."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model import Case, InputError
from ...model.physics.conditions import End
from ...model.physics.kernels import Distributed
from ..inputs.data import broadcast, end_values, water_content
from ..numerics.arrays import Field, Indices, Matrix, Profile, Vector
from ..physics.boundaries import SOURCE
from ..physics.soil import heads_of
from ..space.discretisation import Discretisation


class Halt(NamedTuple):
    """Why a stepper could not go on: dry, wet, full, undefined, unstable, unsolved or stalled."""

    cause: str
    time: float
    node: int
    limit: float = np.nan  # of the step, when unstable


class Advance(NamedTuple):
    """What some steps achieved. `theta` is the last good state."""

    theta: Vector
    time: float
    steps: int
    water: Vector  # through the top, the bottom and the source, and what ran off
    halt: Halt | None = None
    head: Vector | None = None  # from a stepper that knows more than θ tells


def halted(theta: Vector, time: float, halt: Halt) -> Advance:
    return Advance(theta, time, 0, np.zeros(4), halt)


@dataclass(frozen=True, eq=False)
class Problem:
    """dθ/dt = L(θ) + the ends' terms + S at the nodes, with pinned ends overwritten."""

    case: Case
    space: Discretisation
    custom_source: Field | None = None
    initial: Profile | None = None
    tolerance: float | None = None  # of an adaptive stepper, if not its default
    pause: float = np.inf  # a stepper reports at least this often, if its steps allow

    @cached_property
    def given(self) -> Indices:
        """The end nodes whose value the case gives."""
        ends = ((0, self.case.top), (self.space.mesh.size - 1, self.case.bottom))
        nodes = [
            node for node, end in ends if end and end.holds_a_value and self.case.space.method != "cells"
        ]
        return np.array(nodes, dtype=np.intp)

    @cached_property
    def pinned(self) -> Indices:
        """The nodes that steps overwrite. Elements take the limit, where a mere pin moves no other node."""
        inert = self.case.space.method == "elements" and isinstance(self.case.kernel, Distributed)
        return self.given[:0] if inert else self.given

    @cached_property
    def acting(self) -> bool:
        return bool(self.space.ends.kinds.any())

    @cached_property
    def steady_source(self) -> bool:
        return not (self.custom_source or (self.case.source and self.case.source.rate.uses("t")))

    @cached_property
    def stepwise_ends(self) -> bool:
        """Whether the ends that steps feel are constant from one change of a record to the next."""
        felt = (self.case.top, self.case.bottom) if self.acting or self.pinned.size else ()
        return not any(end.formula.uses("t") for end in felt if end and end.formula)

    def source_at(self, times: Vector) -> Matrix:
        """S[time, node]; a single row if it is steady."""
        times = times[:1] if self.steady_source else times
        source, z = self.custom_source or (self.case.source and self.case.source.rate), self.space.mesh.probes
        return broadcast("source", source(z, times[:, None]) if source else 0.0, (times.size, z.size))

    def pins_at(self, times: Vector, nodes: Indices | None = None) -> Matrix:
        """θ[time, end], for the pinned ends or for those of `nodes`."""
        nodes = self.pinned if nodes is None else nodes
        values = np.empty((times.size, nodes.size))
        for column, node in enumerate(nodes):
            name, end = ("bottom", self.case.bottom) if node else ("top", self.case.top)
            assert isinstance(end, End)
            values[:, column] = water_content(self.case, name, end, self.space.nodes[node], times)
        return values

    def ends_at(self, times: Vector) -> Matrix:
        """q, K_b and H_b, as [time, end, quantity]."""
        return end_values(self.case, times) if self.acting else np.zeros((times.size, 2, 3))

    def rate(self, theta: Vector, given: Matrix) -> tuple[Vector, Vector]:
        """L with the ends' terms, and the ends' flows."""
        return (
            self.space.flow(theta, self.space.ends, given)
            if self.acting
            else (self.space.rate(theta), np.zeros(4))
        )

    def jacobian(self, theta: Vector, given: Matrix) -> Matrix:
        """A pinned node is no unknown, so it has no row and no column."""
        space = self.space
        jacobian = space.flow_slopes(theta, space.ends, given) if self.acting else space.jacobian(theta)
        jacobian[self.pinned, :] = jacobian[:, self.pinned] = 0
        return jacobian

    def initial_state(self) -> Vector:
        case, nodes, soil = self.case, self.space.mesh.probes, self.space.soil
        given = (
            self.initial(nodes) if self.initial else water_content(case, "initial", case.initial, nodes, 0.0)
        )
        theta = broadcast("initial", given, nodes.shape)
        theta[self.pinned] = self.pins_at(np.zeros(1))[0]
        halt, from_head = self.outside_range(theta, 0.0), case.initial.head and not self.initial
        # Steps on the head can start from soil so dry that θ rounds to θr.
        if halt and not (halt.cause == "dry" and from_head and case.steps_the_head):
            raise InputError(
                f"initial: the water content at z = {nodes[halt.node]:.6g} is {theta[halt.node]:.6g}. "
                f"Keep it above theta_r = {soil.theta_r[halt.node]:.6g}, "
                f"up to theta_s = {soil.theta_s[halt.node]:.6g}."
            )
        if not from_head and not np.isfinite(head := heads_of(soil, theta[None])[0]).all():
            raise InputError(
                f"initial: the head at z = {nodes[np.isfinite(head).argmin()]:.6g} is too large for a float. "
                "Check the soil's n, which is very near 1, or start wetter."
            )
        return theta

    def water(self, from_pins: Vector, from_source: Vector, through_ends: Vector) -> Vector:
        """The flows' integrals, with what the pins and the source added to θ at the nodes."""
        weights, water = self.space.weights, through_ends.copy()
        water[SOURCE] = weights @ from_source
        water[np.minimum(self.pinned, 1)] += weights[self.pinned] * from_pins[self.pinned]
        return water

    def outside_range(self, theta: Vector, time: float) -> Halt | None:
        """The node that is furthest outside the soil's range, if any is."""
        water, air = theta - self.space.soil.theta_r, self.space.soil.theta_s - theta
        if water.min() > 0 and air.min() >= 0:
            return None
        if not np.isfinite(theta).all():
            return Halt("undefined", time, int(np.isfinite(theta).argmin()))
        return (
            Halt("dry", time, int(water.argmin()))
            if water.min() <= 0
            else Halt("wet", time, int(air.argmin()))
        )
