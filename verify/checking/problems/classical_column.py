"""The column in which a solver of the classical equation is tried, and exact heads in it as series."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import lcm
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.polynomial.chebyshev import chebder, chebpts1, chebval, chebvander

from ....manufactured import Source
from ....manufactured.resting import working_range
from ....manufactured.tables import Table
from ....model import Case, InputError
from ...references.soils import Soil, plain_soil
from ..protocol.problem import Array

_FACES = 20  # interfaces move to the nearest of so many faces, unless fewer will do
_COARSEST = 16
X, TAU = chebpts1(40), chebpts1(24)  # where a head is sampled, in each layer and in time
_IN_DEPTH, _IN_TIME = (np.linalg.inv(chebvander(points, points.size - 1)) for points in (X, TAU))


@dataclass(frozen=True, eq=False)
class ClassicalColumn:
    """The case's soils and proportions. Its depth is chosen so that gravity and capillarity both count."""

    case: Case
    entry: float  # the greatest suction at which a layer is saturated
    excess: float  # the usual suction beyond that
    coarsest: int  # cells, which put a face on each interface

    @cached_property
    def soils(self) -> list[Soil]:
        return [plain_soil(layer.soil) for layer in self.case.strata]

    @cached_property
    def edges(self) -> Array:
        return np.array([0, *(layer.bottom for layer in self.case.strata)], dtype=float)

    @property
    def depth(self) -> float:
        return float(self.edges[-1])

    @property
    def depths(self) -> Array:
        """z[layer, point]."""
        return self.edges[:-1, None] + np.diff(self.edges)[:, None] * (1 + X) / 2

    def head(self, dryness: Any) -> Any:
        """Unsaturated in every layer for any dryness. The trials keep that within about ±1."""
        return -self.entry - self.excess * np.exp(dryness)

    def by_layer(self, curve: str, heads: Array) -> Array:
        return np.array([getattr(soil, curve)(each) for soil, each in zip(self.soils, heads, strict=True)])

    def diffusivity(self, heads: Array) -> float:
        """The largest K/(dθ/dh) among heads[layer, …]."""
        return float((self.by_layer("conductivity_at_head", heads) / self.by_layer("capacity", heads)).max())

    def slope(self, values: Array) -> Array:
        """∂/∂z of values[layer, depth, time], at the same points."""
        return chebvander(X, X.size - 2) @ self._slope_series(values)

    def slope_at(self, values: Array, side: int) -> Array:
        """The same at the top (0) or the bottom (−1)."""
        return np.asarray(chebval(1 if side else -1, self._slope_series(values)[side]))

    def _slope_series(self, values: Array) -> Array:
        return chebder(_chopped(_IN_DEPTH @ values), axis=1) * (2 / np.diff(self.edges))[:, None, None]

    def series(self, values: Array, end: float) -> Source:
        """values[layer, depth, time] as a function of depth and time."""
        blocks = _chopped(_IN_DEPTH @ values @ _IN_TIME.T)
        return Source(self.depth, end, 1e-11, float(np.abs(values).max()), Table(self.edges, tuple(blocks)))


def _chopped(coefficients: Array) -> Array:
    """Without round-off, which differentiation would magnify."""
    return np.where(np.abs(coefficients) > 2e-15 * np.abs(coefficients).max(), coefficients, 0)


def at_end(values: Array, side: int) -> Array:
    """values[layer, depth, time] at the top (0) or the bottom (−1)."""
    return np.asarray(chebval(1 if side else -1, _IN_DEPTH @ values[side]))


def in_time(values: Array, end: float) -> Chebyshev:
    series = Chebyshev(_IN_TIME @ values, [0, end])
    return series.trim(2e-15 * np.abs(values).max())


def rate_of(values: Array, end: float) -> Array:
    """∂/∂t along the last axis."""
    return chebder(_chopped(values @ _IN_TIME.T), scl=2 / end, axis=-1) @ chebvander(TAU, TAU.size - 2).T


def classical_column(case: Case, lengths: float) -> ClassicalColumn:
    """Its depth is `lengths` times the usual suction."""
    return column_of_depth(case, lengths * usual_excess(case))


def column_of_depth(case: Case, about: float) -> ClassicalColumn:
    entry = -float(min(layer.soil.entry_head for layer in case.strata))
    excess = usual_excess(case)
    depth, shares = Fraction(f"{about:.1e}"), _shares(case)
    layers = [
        layer.soil.as_given() | {"bottom": share * depth}
        for layer, share in zip(case.strata, shares, strict=True)
    ]
    column = Case(
        units=case.units.as_given(),
        column={"depth": depth},
        layers=layers,
        kernel={"horizon": 0},
        initial={"head": -excess},
        time={"end": 1, "step": 1},
    )
    cells = lcm(*(share.denominator for share in shares))
    return ClassicalColumn(column, entry, excess, cells * -(-_COARSEST // cells))


def usual_excess(case: Case) -> float:
    """The coarsest soil decides, since at the others' suctions it would conduct nothing."""
    return min(_usual_excess(layer.soil) for layer in case.strata)


def _usual_excess(soil: Any) -> float:
    """Near the wet end of the bend in the retention curve."""
    return 1.5 * (float(soil.entry_head) - plain_soil(soil).head(working_range(soil)[1]))


def _shares(case: Case) -> list[Fraction]:
    shares = [layer.bottom / case.column.depth for layer in case.strata]
    if lcm(*(share.denominator for share in shares)) > _FACES:
        shares = [Fraction(round(share * _FACES), _FACES) for share in shares]
    if min(lower - upper for upper, lower in pairwise((0, *shares))) < Fraction(1, 10):
        raise InputError(
            "layers: check needs each to be a tenth of the column or more. Thicken or drop the thin ones."
        )
    return shares
