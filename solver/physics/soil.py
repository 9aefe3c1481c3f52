"""The soil at each of a row of points, layer by layer."""

import copyreg
import weakref
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from ...model import Case, InputError
from ...model.errors import look_up
from ...model.physics.soils import Soil
from ..compiled.jit import c_function
from ..compiled.soil import STRATUM, Soils, at_head, at_water_content
from ..numerics.arrays import Indices, Matrix, Records, Vector
from .curves import SOIL_MODELS

Result = TypeVar("Result")

_MOST_CONSTANTS = 8


@cache
def _compiled_model(number: int) -> tuple[Any, Any]:
    model = list(SOIL_MODELS.values())[number]
    return c_function(model.of_head, *np.empty((6, 1))), c_function(model.of_saturation, *np.empty((3, 1)))


def _addresses(number: int) -> list[int]:
    return [function.address for function in _compiled_model(number)]


def _with_addresses(strata: Records, constants: Matrix) -> Soils:
    strata = strata.copy()
    for stratum in strata:
        stratum["of_head"], stratum["of_saturation"] = _addresses(int(stratum["model"]))
    return Soils(strata, constants)


# An address means nothing in another process.
copyreg.pickle(Soils, lambda soils: (_with_addresses, tuple(soils)))


def _one_point_each(soils: Sequence[Soil]) -> Soils:
    rows = []
    constants = np.zeros((len(soils), _MOST_CONSTANTS))
    for place, soil in enumerate(soils):
        own = look_up(SOIL_MODELS, soil.model, "soil", "the solver").constants(soil)
        number = list(SOIL_MODELS).index(soil.model)
        constants[place, : len(own)] = own
        numbers = map(float, (soil.theta_r, soil.theta_s, soil.k_s, soil.entry_head))
        length = 1 / own[0] if own[0] else np.inf
        rows.append((place, place + 1, number, *_addresses(number), *numbers, length, soil.has_cusp))
    return Soils(np.array(rows, STRATUM), constants)


def spread(soils: Soils, chosen: Indices) -> Soils:
    """The soils of a row of points, each of which lies in the stratum that `chosen` gives it."""
    if len(soils.strata) == 1:
        strata = np.frombuffer(bytearray(soils.strata.tobytes()), STRATUM)  # `copy` goes field by field
        strata["stop"] = chosen.size
        return Soils(strata, soils.constants)
    edges = np.flatnonzero(np.concatenate([[True], chosen[1:] != chosen[:-1], [chosen.size > 0]]))
    strata = soils.strata[firsts := chosen[edges[:-1]]]
    strata["start"] = edges[:-1]
    strata["stop"] = edges[1:]
    return Soils(strata, soils.constants[firsts])


def water_content_of(soils: Soils, water: Vector) -> Vector:
    """θr + water, which at saturation is θs itself and not a rounding beside it."""
    dry, wet = soils.theta_r, soils.theta_s
    return np.where(water >= wet - dry, wet, np.minimum(dry + water, wet))


@dataclass(frozen=True, eq=False)
class SoilCurves:
    """The curves as functions of arrays. A water content outside [θr, θs] gives NaN."""

    _soils: Soils  # one point for each layer
    _layers: Indices  # broadcasts against the arguments

    def head(self, theta: ArrayLike) -> Vector:
        """h(θ), which is −∞ at θr."""
        return self._at_water_content(theta)[0]

    def conductivity(self, theta: ArrayLike) -> Vector:
        """K(θ), which is 0 at θr."""
        return self._at_water_content(theta)[1]

    def water_content(self, head: ArrayLike) -> Vector:
        """θ(h)."""
        soils, results = self._at_head(head)
        return water_content_of(soils, results[0].ravel()).reshape(results.shape[1:])[()]

    def conductivity_at_head(self, head: ArrayLike) -> Vector:
        """K(h)."""
        return self._at_head(head)[1][2]

    def _at_water_content(self, theta: ArrayLike) -> Matrix:
        soils, values, results = self._prepare(theta, 2)
        at_water_content(soils, values.ravel(), results[0], results[1])
        results[:, values.ravel() == soils.theta_r] = [[-np.inf], [0]]
        return results.reshape(2, *values.shape)

    def _at_head(self, head: ArrayLike) -> tuple[Soils, Matrix]:
        soils, values, results = self._prepare(head, 4)
        at_head(soils, values.ravel(), results[0], results[1], results[2], results[3])
        if values.min(initial=0) == -np.inf:
            results[:, values.ravel() == -np.inf] = 0
        return soils, results.reshape(4, *values.shape)

    def _prepare(self, given: ArrayLike, outputs: int) -> tuple[Soils, Vector, Matrix]:
        values = np.asarray(np.add(given, np.zeros(self._layers.shape)), dtype=float, order="C")
        layers = np.empty(values.shape, np.intp)
        layers[...] = self._layers
        return spread(self._soils, layers.ravel()), values, np.empty((outputs, values.size))


def for_each_soil(function: Callable[[Soil], Result]) -> Callable[[Soil], Result]:
    """Keep its results. A type checker cannot see that a frozen section has a hash."""
    return cast(Any, lru_cache(maxsize=256)(function))


@for_each_soil
def curves_of(soil: Soil) -> tuple[SoilCurves, Any]:
    """One soil's curves, and its STRATUM."""
    soils = _one_point_each([soil])
    return SoilCurves(soils, np.zeros((), np.intp)), soils.strata[0]


def layers_at(case: Case, depths: ArrayLike) -> Indices:
    """A depth on an interface belongs to the layer below."""
    if len(case.layers) < 2:
        return np.zeros(np.shape(depths), np.intp)
    interfaces = np.array(case.interfaces, dtype=float)
    return np.asarray(interfaces.searchsorted(np.asarray(depths, dtype=float), side="right"))


_OF_CASES: dict[int, Soils] = {}


def _layer_soils(case: Case) -> Soils:
    """Kept for as long as the case lives, since a run asks for them many times."""
    if (soils := _OF_CASES.get(id(case))) is None:
        soils = _OF_CASES[id(case)] = _one_point_each([layer.soil for layer in case.strata])
        weakref.finalize(case, _OF_CASES.pop, id(case), None)
    return soils


def soils_at(case: Case, depths: Vector) -> Soils:
    return spread(_layer_soils(case), layers_at(case, depths))


def heads_of(soils: Soils, theta: Matrix) -> Matrix:
    """h(θ), for rows of values at the points."""
    head = np.empty_like(theta)
    unused = np.empty(theta.shape[1])
    for row, values in zip(head, theta, strict=True):
        at_water_content(soils, values, row, unused)
    return head


def soil_curves(case: Case, depths: ArrayLike | None = None) -> SoilCurves:
    """The solver's curves for the case's soil. With layers, for the soil at `depths`, which broadcast."""
    if depths is None and len(case.layers) > 1:
        raise InputError("the case has layers. Say at which depths you want the soil's curves.")
    return SoilCurves(_layer_soils(case), layers_at(case, 0 if depths is None else depths))
