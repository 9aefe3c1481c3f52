"""The soil's curves at a row of points, stratum by stratum."""

from math import nan
from typing import Any, NamedTuple

import numpy as np

from ..numerics.arrays import Matrix, Records, Vector
from .elementary import logarithm
from .jit import compiled, record_type, subroutine
from .pointers import call

# Neighbouring points that share a soil.
STRATUM = record_type(
    [
        ("start", np.intp),
        ("stop", np.intp),
        ("model", np.intp),  # its place in SOIL_MODELS
        ("of_head", np.intp),  # the addresses of the model's compiled functions
        ("of_saturation", np.intp),
        ("theta_r", float),
        ("theta_s", float),
        ("k_s", float),
        ("entry", float),  # the lowest head of saturated soil
        ("length", float),  # 1/α: the change of head over which the curves bend
        ("has_cusp", bool),
    ],
)


class Soils(NamedTuple):
    strata: Records
    constants: Matrix  # one row for each stratum

    @property
    def theta_r(self) -> Vector:
        """At each point."""
        return self.strata["theta_r"].repeat(self.strata["stop"] - self.strata["start"])

    @property
    def theta_s(self) -> Vector:
        return self.strata["theta_s"].repeat(self.strata["stop"] - self.strata["start"])


@compiled
def at_water_content(soils: Soils, theta: Vector, head: Vector, conductivity: Vector) -> None:
    """Fill in h(θ) and K(θ). NaN outside the soil's range: nothing is clipped."""
    for number in range(len(soils.strata)):
        soil = soils.strata[number]
        own = slice(soil.start, soil.stop)
        dry = soil.theta_r
        wet = soil.theta_s
        given = theta[own]
        log_saturation = head[own]
        per_span = 1 / (wet - dry)
        for i in range(given.size):
            water = given[i] - dry
            air = wet - given[i]
            value = logarithm(water * per_span, -air * per_span)
            log_saturation[i] = value if (water > 0) & (air >= 0) else nan
        call(soil.of_saturation, (soils.constants[number], log_saturation, conductivity[own]))


@subroutine
def stratum_at_head(
    soil: Any, constants: Vector, head: Vector, water: Vector, capacity: Vector, k: Vector, k_slope: Vector
) -> None:
    call(soil.of_head, (constants, head, water, capacity, k, k_slope))
    span = soil.theta_s - soil.theta_r
    entry = soil.entry
    any_saturated = False
    for i in range(head.size):
        water[i] *= span
        capacity[i] *= span
        any_saturated |= head[i] >= entry
    for i in range(head.size if any_saturated else 0):  # apart, so that the loop above is vectorised
        if head[i] >= entry:
            water[i] = span
            k[i] = soil.k_s
            capacity[i] = k_slope[i] = 0.0


@compiled
def at_head(soils: Soils, head: Vector, water: Vector, capacity: Vector, k: Vector, k_slope: Vector) -> None:
    """Fill in the mobile water θ − θr, dθ/dh, K and dK/dh."""
    for number in range(len(soils.strata)):
        soil = soils.strata[number]
        own = slice(soil.start, soil.stop)
        stratum_at_head(
            soil, soils.constants[number], head[own], water[own], capacity[own], k[own], k_slope[own]
        )
