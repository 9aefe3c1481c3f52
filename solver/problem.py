"""The system of ordinary differential equations that a stepper advances."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..model import Case, InputError
from ..model.numbers import show
from .arrays import Field, Indices, Matrix, Profile, Vector
from .data import water_content
from .discretisation import Discretisation


class Halt(NamedTuple):
    """Why a stepper could not go on: "dry", "wet", "undefined", "unstable", "unsolved" or "stalled"."""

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
    tolerance: float  # of an adaptive stepper

    @cached_property
    def given(self) -> Indices:
        """The end nodes whose value the case gives."""
        ends = ((0, self.case.top), (self.space.mesh.size - 1, self.case.bottom))
        return np.array([node for node, end in ends if end], dtype=np.intp)

    @cached_property
    def pinned(self) -> Indices:
        """The nodes that steps overwrite. Elements take the limit, in which a pin moves no other node."""
        return self.given[:0] if self.case.space.method == "elements" else self.given

    def source_at(self, times: Vector) -> Matrix:
        """S[time, node]; a single row if it is steady."""
        times = times[:1] if self.steady_source else times
        values = np.zeros((times.size, self.space.mesh.size))
        if self.source:
            values[:] = self.source(self.space.mesh.probes, times[:, None])
        return values

    def pins_at(self, times: Vector, nodes: Indices | None = None) -> Matrix:
        """θ[time, end], for the pinned ends or for those of `nodes`."""
        nodes = self.pinned if nodes is None else nodes
        values = np.empty((times.size, nodes.size))
        for column, node in enumerate(nodes):
            name, end = ("bottom", self.case.bottom) if node else ("top", self.case.top)
            assert end
            values[:, column] = water_content(self.case, name, end, self.space.nodes[node], times)
        return values

    def initial_state(self, initial: Profile | None) -> Vector:
        case, nodes = self.case, self.space.mesh.probes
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
        weights, water = self.space.weights, np.array([0, 0, self.space.weights @ from_source])
        water[np.minimum(self.pinned, 1)] = weights[self.pinned] * from_pins[self.pinned]
        return water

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


def make_problem(case: Case, space: Discretisation, source: Field | None, tolerance: float = 1) -> Problem:
    rate = case.source.rate if case.source else None
    steady = not (source or (rate and rate.uses("t")))
    return Problem(case, space, source or rate, steady, min(tolerance, float(case.time.tolerance)))
