"""The table of Kirchhoff's potential Φ = ∫K dh, for the integral mean of K (`compiled/means.py`)."""

from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial.legendre import leggauss

from ...model import Case
from ...model.physics.soils import Soil
from ..compiled.jit import c_function
from ..compiled.means import FIRST_SUCTION, SPACING, kirchhoff, kirchhoff_at_head
from ..compiled.soil import STRATUM
from ..numerics.arrays import Matrix, Vector
from .soil import curves_of, for_each_soil

_REACH = 42  # the largest u in the table


def takes_integral_mean(case: Case) -> bool:
    space = case.space
    chosen = space.mean == "integral" if "mean" in space.model_fields_set else space.chooses_cells
    return chosen and space.method == "cells" and not case.kernel_support[1]


@for_each_soil
def kirchhoff_table(soil: Soil) -> Matrix:
    """Φ, and its change over one spacing at that slope."""
    curves, stratum = curves_of(soil)
    first = FIRST_SUCTION * stratum["length"]
    u = np.arange(0, _REACH, SPACING)

    def slope(u: Vector) -> Vector:
        return (
            curves.conductivity_at_head(stratum["entry"] - first * np.expm1(u)) * first * np.exp(u) * SPACING
        )

    x, w = leggauss(3)
    falls = slope(u[:-1, None] + SPACING * (1 + x) / 2) @ w / 2
    gentlest = np.minimum(np.append(falls, 0), np.append(np.inf, falls))
    # No cubic overshoots if its slopes are within three times its chord's (Fritsch and Carlson 1980).
    return np.array([np.append(falls[::-1].cumsum()[::-1], 0), -np.minimum(slope(u), 3 * gentlest)])


@cache
def compiled_kirchhoff() -> Any:
    return c_function(kirchhoff, np.empty((2, 1)), np.zeros(1, STRATUM)[0], *np.empty((3, 1)))


def kirchhoff_of(soil: Soil, head: Matrix) -> Matrix:
    phi, slope = np.empty((2, head.size))
    kirchhoff_at_head(kirchhoff_table(soil), curves_of(soil)[1], head.ravel(), phi, slope)
    return phi.reshape(head.shape)


def head_at_kirchhoff(soil: Soil, phi: Vector) -> Vector:
    values = kirchhoff_table(soil)[0]
    stratum = curves_of(soil)[1]
    logs = np.log(np.maximum(values, 1e-300))
    u = np.interp(-np.log(np.maximum(phi, 1e-300)), -logs, SPACING * np.arange(values.size))
    pressure = np.maximum(phi - values[0], 0) / stratum["k_s"]
    return stratum["entry"] - FIRST_SUCTION * stratum["length"] * np.expm1(u) + pressure
