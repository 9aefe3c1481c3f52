"""The textbook's curves of the three soils, in floats. They lose digits in very dry soil."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model import InputError
from ...model.physics.soils import Gardner, Haverkamp, Soil, VanGenuchten

Array = NDArray[np.float64]
Curve = Callable[[Array], Array]


@dataclass(frozen=True)
class Curves:
    water_content: Curve  # of the head
    conductivity: Curve  # of the head
    head: Curve  # of the water content, up to θs


# Each model gives, for the suction s = −h ≥ 0: Se(s), K(s)/k_s, and s(Se).
def _van_genuchten(soil: VanGenuchten) -> tuple[Curve, Curve, Curve]:
    alpha, n, mualem, entry = map(float, (soil.alpha, soil.n, soil.l, -soil.air_entry))
    m, x_entry = 1 - 1 / n, 1 / (1 + (alpha * entry) ** n)

    def saturation(suction: Array) -> Array:
        return (x_entry * (1 + (alpha * np.maximum(suction, entry)) ** n)) ** -m

    def pores(suction: Array | float) -> Array:
        power = (alpha * np.maximum(suction, entry)) ** n
        return 1 - (power / (1 + power)) ** m

    all_pores = pores(entry)
    return (
        saturation,
        lambda suction: saturation(suction) ** mualem * (pores(suction) / all_pores) ** 2,
        lambda se: (se ** (-1 / m) / x_entry - 1) ** (1 / n) / alpha,
    )


def _gardner(soil: Gardner) -> tuple[Curve, Curve, Curve]:
    alpha = float(soil.alpha)

    def saturation(suction: Array) -> Array:
        return np.exp(-alpha * suction)

    return saturation, saturation, lambda se: -np.log(se) / alpha


def _haverkamp(soil: Haverkamp) -> tuple[Curve, Curve, Curve]:
    alpha, beta, a, gamma = map(float, (soil.alpha, soil.beta, soil.a, soil.gamma))
    return (
        lambda suction: alpha / (alpha + suction**beta),
        lambda suction: a / (a + suction**gamma),
        lambda se: (alpha * (1 / se - 1)) ** (1 / beta),
    )


_MODELS: dict[type, Callable[[Any], tuple[Curve, Curve, Curve]]] = {
    VanGenuchten: _van_genuchten,
    Gardner: _gardner,
    Haverkamp: _haverkamp,
}


def curves_of(soil: Soil) -> Curves:
    """A positive head is saturated soil."""
    if type(soil) not in _MODELS:
        raise InputError(f"The references have no curves for {type(soil).__name__}. Add them to {__name__}.")
    saturation, relative_conductivity, suction = _MODELS[type(soil)](soil)
    dry, wet, k_s = map(float, (soil.theta_r, soil.theta_s, soil.k_s))
    return Curves(
        water_content=lambda head: dry + (wet - dry) * saturation(np.maximum(-head, 0)),
        conductivity=lambda head: k_s * relative_conductivity(np.maximum(-head, 0)),
        head=lambda theta: -suction((theta - dry) / (wet - dry)),
    )
