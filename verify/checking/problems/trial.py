"""A problem together with its exact solution, and how an answer is measured against that."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ....manufactured import Source
from ....manufactured.tables import Table
from ....model import Case
from ....model.physics.kernels import Centred
from ...references.kernels import plain_kernel
from ...references.soils import plain_soil
from ..protocol.problem import Array, PlaneProblem, Problem

FLOOR = 1e-10  # in θ: a hundred times the tolerance of a careful iteration, and 1/100 of single precision
LIMIT_FLOOR = 100 * FLOOR  # after extrapolation in time, which magnifies the noise some ten times


class Conditions(NamedTuple):
    """What the user asks the problems to have."""

    top: str = "closed"
    bottom: str = "closed"
    source: bool = True


@dataclass(frozen=True, eq=False)
class Trial:
    problem: Problem
    exact: Callable[[Any, float], Array]  # θ at the solver's nodes and a time
    # The mean, where sound rules lose an order in single cells: at an end or an interface, or a horizon away.
    norm: str = "mean"
    stable_step: Callable[[Array], float] | None = None  # on given nodes, if four steps may be too few
    # So that each layer's error counts alike.
    layer_weight: Callable[[Array], Array] = lambda z: np.ones(z.shape[-1])
    uncertainty: float = 0.0  # the error in θ that `exact` itself may have

    def weights(self, z: Array) -> Array:
        if self.problem.width:
            return _shares(z[0], self.problem.width) * _shares(z[1], self.problem.depth) * z.shape[1]
        return self.layer_weight(z) * lengths(z, self.problem.depth) / self.problem.depth

    def size(self, z: Array, values: Array) -> float:
        return float(np.abs(values).max() if self.norm == "largest" else np.abs(values) @ self.weights(z))

    def error(self, z: Array, theta: Array) -> float:
        return self.size(z, theta - self.exact(z, self.problem.end))


@dataclass(frozen=True, eq=False)
class Trials:
    """The problems of one check, and the resolutions at which they are solved."""

    linear: Trial  # in time where that can be had, so that most steppers add no error
    curved: Trial  # in time, for the order in time
    resolutions: tuple[int, ...]  # each about twice the one before
    change_by_flow: float = 0.0  # with a kernel, how much L alone would change θ in the run
    steady: Trial | None = None
    upward: Trial | None = None

    @property
    def coarsest(self) -> int:
        return self.resolutions[0]


def lengths(z: Array, depth: float) -> Array:
    """The part of the column that is nearest to each node."""
    order, result = np.argsort(z), np.empty(z.size)
    result[order] = np.diff(np.r_[0, (z[order][1:] + z[order][:-1]) / 2, depth])
    return result


def _shares(coordinates: Array, length: float) -> Array:
    """Along one axis of a plane. On a grid, their product is each node's area; on any other mesh, near it."""
    distinct, which, counts = np.unique(
        np.round(coordinates / length, 9), return_inverse=True, return_counts=True
    )
    return (lengths(distinct, 1) / counts)[which]


def depths_of(nodes: Array) -> Array:
    return np.atleast_2d(nodes)[-1]


def nodes_along(nodes: Array) -> int:
    """About how many there are along one axis."""
    return round(nodes.shape[-1] ** (1 / nodes.ndim))


def least_distance(z: Array) -> float:
    gaps = np.diff(np.sort(z))
    return float(gaps[gaps > 1e-9 * z.max()].min())


def is_classical(case: Case) -> bool:
    return isinstance(case.kernel, Centred) and not case.kernel.horizon


def no_source(depth: float, end: float) -> Source:
    return Source(depth, end, 0.0, 0.0, Table(np.array([0, depth]), (np.zeros((1, 1)),)))


def problem_in(case: Case, start: Callable[..., Array], forcing: Any, **others: Any) -> Problem:
    """In the case's column, soils and kernel, for as long as the source lasts."""
    top, *lower = (plain_soil(layer.soil) for layer in case.strata)
    soils = tuple(
        {key: value if key == "model" else float(value) for key, value in layer.soil if key != "name"}
        | {"bottom": float(layer.bottom)}
        for layer in case.strata
    )
    kernel = None if is_classical(case) else plain_kernel(case)
    interfaces = tuple(map(float, case.interfaces))
    kind, plane = (PlaneProblem, {"width": float(case.column.width)}) if case.column.width else (Problem, {})
    return kind(
        float(case.column.depth), forcing.end, kernel, top, start, forcing, interfaces=interfaces,
        soils=soils, lower_soils=tuple(lower), **plane, **others,
    )  # fmt: skip
