"""Problems with no source and constant data, near water at rest. They need no exact solution."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev

from ....manufactured.resting import working_heads
from ....model import Case
from ....model.physics.kernels import Centred
from ..protocol.problem import Array, End, Problem
from .classical_column import classical_column
from .setting import setting_of, stable_step
from .trial import Conditions, is_classical, least_distance, no_source, problem_in

Shape = Callable[[Array], Array]  # from 0 to 1, over depth as a share of the column

_PLATEAU = (0.463, 0.533)  # two cells wide or more, and off every usual node
_THIN = 0.03  # of the usual suction: at rest, K/(dθ/dh) then varies by some per cent


def flat(x: Array) -> Array:
    return 0 * x


def plateau(x: Array) -> Array:
    return 1.0 * ((x >= _PLATEAU[0]) & (x < _PLATEAU[1]))


def spike(x: Array) -> Array:
    return np.exp(-(((x - 0.5) / 0.04) ** 2))


@dataclass(frozen=True, eq=False)
class Hydrostatic:
    """A column in which H = h − z is constant, and disturbances of it."""

    case: Case
    conditions: Conditions
    potential: float  # H at rest
    rise: float  # of H, in a disturbance

    def problem(self, end: float, shape: Shape = flat) -> Problem:
        """The ends' data are those of rest. Only free drainage disturbs it."""
        depth = float(self.case.column.depth)
        ends = {
            name: End(kind, Chebyshev([self.potential + z if kind == "head" else 0.0], [0, end]))
            for name, kind, z in (("top", self.conditions.top, 0), ("bottom", self.conditions.bottom, depth))
        }
        breaks = () if shape is flat else tuple(depth * x for x in (0.3, *_PLATEAU, 0.7))
        bare = problem_in(self.case, flat, no_source(depth, end), breaks=breaks, **ends)
        return replace(bare, start=partial(_water_content, bare, self.potential, self.rise, shape))

    @property
    def wetter(self) -> "Hydrostatic":
        return replace(self, potential=self.potential + self.rise)

    def with_conductivity(self, factor: int) -> "Hydrostatic":
        """Every soil conducts so many times as much."""
        soils = [layer.soil.as_given() | {"k_s": factor * layer.soil.k_s} for layer in self.case.strata]
        layers = [
            soil | {"bottom": layer.bottom} for soil, layer in zip(soils, self.case.strata, strict=True)
        ]
        tables = {"layers": layers} if is_classical(self.case) else {"soil": soils[0]}
        return replace(self, case=self.case.with_settings(tables))

    def with_kernel(self, factor: int) -> "Hydrostatic":
        """∫γ is so many times as large. A centred kernel is normalised, so it shrinks, with the column."""
        case = self.case
        if not isinstance(case.kernel, Centred):
            return replace(self, case=case.with_settings({"kernel.scale": factor * case.kernel_scale}))
        share = Fraction(factor**-0.5)
        shorter = {"kernel.horizon": share * case.kernel.horizon, "column.depth": share * case.column.depth}
        # The bottom, where the soil is wettest, keeps its head.
        potential = self.potential + float((1 - share) * case.column.depth)
        return replace(self, case=case.with_settings(shorter), potential=potential)

    def diffusivity(self, shape: Shape) -> float:
        """The largest K/(dθ/dh)."""
        problem = self.problem(1, shape)
        z = np.linspace(0, problem.depth, 401)[:, None]
        head = self.potential + z + self.rise * shape(z / problem.depth).max() * np.linspace(0, 1, 17)
        return float((problem.conductivity_at_head(head, z) / problem.capacity(head, z)).max())

    @property
    def brief_problem(self) -> Problem:
        """It lasts one stable step on a thousand cells."""
        return self.problem(self.explicit_step(np.linspace(0, float(self.case.column.depth), 1001), flat))

    def explicit_step(self, z: Array, shape: Shape) -> float:
        """About the longest that is stable for forward Euler on these nodes."""
        if is_classical(self.case):
            return least_distance(z) ** 2 / 2 / self.diffusivity(shape)
        depth = float(self.case.column.depth)
        theta = self.problem(1, shape).initial(np.linspace(0, depth, 101))
        dz = least_distance(np.r_[0, z, depth])
        return stable_step(self.case, (theta.min(), theta.max()), dz, "head" in self.conditions)


def _water_content(problem: Problem, potential: float, rise: float, shape: Shape, z: Any) -> Array:
    z = np.asarray(z, dtype=float)
    return problem.water_content(potential + z + rise * shape(z / problem.depth), z)


def hydrostatic_for(case: Case, conditions: Conditions) -> Hydrostatic:
    if is_classical(case):
        column = classical_column(case, _THIN)
        return Hydrostatic(column.case, conditions, column.head(0.35), column.head(-0.35) - column.head(0.35))
    setting = setting_of(case)
    dry, wet = working_heads(setting)
    rise = (wet - dry) / 4
    return Hydrostatic(setting, conditions, wet - rise - float(setting.column.depth), rise)
