"""The soil at each of a row of points, layer by layer."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...model import Case, InputError
from ..numerics.arrays import Indices, Matrix, Vector
from ..numerics.jit import compiled, inlined
from .curves import Curves, curves_of, from_head, from_water_content


class Soils(NamedTuple):
    """Runs of points that share a soil."""

    table: Matrix  # one run's Curves to a row
    starts: Indices  # and the end of the last run
    theta_r: Vector  # at each point
    theta_s: Vector


@inlined
def run_curves(soils: Soils, run: int) -> Curves:
    c = soils.table[run]
    return Curves(c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7], c[8], c[9], c[10])


@compiled
def at_water_content(soils: Soils, theta: Vector, head: Vector, conductivity: Vector) -> None:
    """Fill in h(θ) and K(θ)."""
    for run in range(len(soils.table)):
        own = slice(soils.starts[run], soils.starts[run + 1])
        from_water_content(run_curves(soils, run), theta[own], head[own], conductivity[own])


@compiled
def at_head(soils: Soils, head: Vector, water: Vector, capacity: Vector, k: Vector, k_slope: Vector) -> None:
    """Fill in θ − θr, dθ/dh, K and dK/dh."""
    for run in range(len(soils.table)):
        own = slice(soils.starts[run], soils.starts[run + 1])
        from_head(run_curves(soils, run), head[own], water[own], capacity[own], k[own], k_slope[own])


def water_content_of(soils: Soils, water: Vector) -> Vector:
    """θr + water, which at saturation is θs itself and not a rounding beside it."""
    full = water >= soils.theta_s - soils.theta_r
    return np.where(full, soils.theta_s, np.minimum(soils.theta_r + water, soils.theta_s))


@dataclass(frozen=True, eq=False)
class SoilCurves:
    """The curves as functions of arrays. A water content outside (θr, θs] gives NaN."""

    _table: Matrix
    _layers: Indices  # broadcasts against the arguments

    def head(self, theta: ArrayLike) -> Vector:
        return self._at_water_content(theta)[0]

    def conductivity(self, theta: ArrayLike) -> Vector:
        return self._at_water_content(theta)[1]

    def water_content(self, head: ArrayLike) -> Vector:
        return self._at_head(head)[0]

    def conductivity_at_head(self, head: ArrayLike) -> Vector:
        return self._at_head(head)[2]

    def _at_water_content(self, theta: ArrayLike) -> Matrix:
        soils, values, results = self._prepare(theta, 2)
        at_water_content(soils, values.ravel(), results[0], results[1])
        return results.reshape(2, *values.shape)

    def _at_head(self, head: ArrayLike) -> Matrix:
        soils, values, results = self._prepare(head, 4)
        at_head(soils, values.ravel(), results[0], results[1], results[2], results[3])
        results[0] = water_content_of(soils, results[0])
        return results.reshape(4, *values.shape)

    def _prepare(self, given: ArrayLike, outputs: int) -> tuple[Soils, Vector, Matrix]:
        values = np.array(np.add(given, 0.0 * self._layers), dtype=float, order="C")
        layers = (self._layers + np.zeros(values.shape, dtype=np.intp)).ravel()
        return _runs(self._table, layers), values, np.empty((outputs, values.size))


def _runs(table: Matrix, layers: Indices) -> Soils:
    starts = np.flatnonzero(np.concatenate([[True], layers[1:] != layers[:-1], [layers.size > 0]]))
    return Soils(table[layers[starts[:-1]]], starts, table[:, 1][layers], table[:, 2][layers])


def _table(case: Case) -> Matrix:
    return np.array([curves_of(layer.soil) for layer in case.strata])


def layers_at(case: Case, depths: ArrayLike) -> Indices:
    """A depth on an interface belongs to the layer below."""
    interfaces = np.array(case.interfaces, dtype=float)
    return np.asarray(interfaces.searchsorted(np.asarray(depths, dtype=float), side="right"))


def soils_at(case: Case, depths: Vector) -> Soils:
    return _runs(_table(case), layers_at(case, depths))


def heads_of(soils: Soils, theta: Matrix) -> Matrix:
    """h(θ), for rows of values at the points."""
    head, unused = np.empty_like(theta), np.empty(theta.shape[1])
    for row, values in zip(head, theta, strict=True):
        at_water_content(soils, values, row, unused)
    return head


def soil_curves(case: Case, depths: ArrayLike | None = None) -> SoilCurves:
    """The solver's curves for the case's soil. With layers, for the soil at `depths`, which broadcast."""
    if depths is None and len(case.layers) > 1:
        raise InputError("the case has layers. Say at which depths you want the soil's curves.")
    return SoilCurves(_table(case), layers_at(case, 0 if depths is None else depths))
