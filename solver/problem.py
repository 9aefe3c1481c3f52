"""The system of ordinary differential equations that a stepper advances."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..model import Case, InputError
from ..model.conditions import End, Initial
from ..model.numbers import show
from .arrays import Field, Indices, Matrix, Profile, Vector
from .discretisation import Discretisation
from .soil import soil_curves


class Halt(NamedTuple):
    """Why a stepper could not go on: "dry", "wet", "undefined", "unstable" or "unsolved"."""

    cause: str
    time: float
    node: int
    limit: float = np.nan  # of the step, when unstable


class Advance(NamedTuple):
    """What some steps achieved. `theta` is the last good state."""

    theta: Vector
    time: float
    steps: int
    water: Vector  # what entered through the top, the bottom and the source
    halt: Halt | None = None


@dataclass(frozen=True, eq=False)
class Problem:
    """dθ/dt = L(θ) + S at the nodes, with pinned ends overwritten."""

    case: Case
    space: Discretisation
    source: Field | None
    steady_source: bool

    @cached_property
    def pinned(self) -> Indices:
        ends = ((0, self.case.top), (self.space.mesh.size - 1, self.case.bottom))
        return np.array([node for node, end in ends if end], dtype=np.intp)

    def source_at(self, times: Vector) -> Matrix:
        """S[time, node]; a single row if it is steady."""
        times = times[:1] if self.steady_source else times
        values = np.zeros((times.size, self.space.mesh.size))
        if self.source:
            values[:] = self.source(self.space.nodes, times[:, None])
        return values

    def pins_at(self, times: Vector) -> Matrix:
        """θ[time, pinned end]."""
        values = np.empty((times.size, self.pinned.size))
        for column, node in enumerate(self.pinned):
            name, end = ("bottom", self.case.bottom) if node else ("top", self.case.top)
            assert end
            values[:, column] = water_content(self.case, name, end, self.space.nodes[node], times)
        return values

    def initial_state(self, initial: Profile | None) -> Vector:
        case, nodes = self.case, self.space.nodes
        theta = np.empty(nodes.size)
        theta[:] = initial(nodes) if initial else water_content(case, "initial", case.initial, nodes, 0.0)
        theta[self.pinned] = self.pins_at(np.zeros(1))[0]
        if halt := self.outside_range(theta, 0.0):
            raise InputError(
                f"initial: the water content at z = {nodes[halt.node]:.6g} is {theta[halt.node]:.6g}. Keep "
                f"it above theta_r = {show(case.soil.theta_r)}, up to theta_s = {show(case.soil.theta_s)}."
            )
        return theta

    def water(self, from_pins: Vector, from_source: Vector) -> Vector:
        """The water of the top, the bottom and the source, from what each added to θ at the nodes."""
        weights = self.space.weights
        top = weights[0] * from_pins[0] if self.case.top else 0.0
        bottom = weights[-1] * from_pins[-1] if self.case.bottom else 0.0
        return np.array([top, bottom, weights @ from_source])

    def outside_range(self, theta: Vector, time: float) -> Halt | None:
        """The node that is furthest outside the soil's range, if any is."""
        soil = self.space.bonds.soil
        if not np.isfinite(theta).all():
            return Halt("undefined", time, int(np.isfinite(theta).argmin()))
        if theta.min() <= soil.theta_r:
            return Halt("dry", time, int(theta.argmin()))
        if theta.max() > soil.theta_s:
            return Halt("wet", time, int(theta.argmax()))
        return None


def water_content(
    case: Case, name: str, table: Initial | End, z: Vector | float, t: Vector | float
) -> Vector:
    """θ from a table that gives either θ or the head."""
    if table.theta:
        return table.theta(z, t)
    assert table.head
    head = table.head(z, t)
    if (head > 0).any():
        raise InputError(
            f"{name}.head: the head reaches {head.max():.6g}, which is saturated soil under pressure. "
            f"The {case.space.method} method steps the water content, so keep the head below 0."
        )
    return soil_curves(case).water_content(head)


def make_problem(case: Case, space: Discretisation, source: Field | None) -> Problem:
    if source:
        return Problem(case, space, source, steady_source=False)
    rate = case.source.rate if case.source else None
    return Problem(case, space, rate, steady_source=not (rate and rate.uses("t")))
