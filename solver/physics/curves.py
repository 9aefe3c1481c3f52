"""The constants of each model of soil, and the table that pairs them with its compiled curves."""

from collections.abc import Callable
from math import exp, expm1, inf, log, log1p
from typing import Any, NamedTuple

from ...model.physics.soils import BrooksCorey, Gardner, Haverkamp, VanGenuchten
from ..compiled.curves import (
    Mualem,
    brooks_corey_of_head,
    brooks_corey_of_saturation,
    gardner_of_head,
    gardner_of_saturation,
    haverkamp_of_head,
    haverkamp_of_saturation,
    van_genuchten_of_head,
    van_genuchten_of_saturation,
)
from ..numerics.arrays import Vector


class SoilModel(NamedTuple):
    constants: Callable[[Any], tuple[float, ...]]  # the first is always α, as an inverse length
    of_head: Callable[[Vector, Vector, Vector, Vector, Vector, Vector], None]
    of_saturation: Callable[[Vector, Vector, Vector], None]


def _exp(x: float) -> float:
    return exp(x) if x < 709 else inf


# Van Genuchten's curves are written in x = 1/(1 + |αh|ⁿ), through the logarithms of x and of the rest, 1 − x.


def _van_genuchten(soil: VanGenuchten) -> Mualem:
    alpha, n, m, connectivity = map(float, (soil.alpha, soil.n, (soil.n - 1) / soil.n, soil.l))
    power = n * log(-alpha * soil.air_entry) if soil.air_entry else -inf
    log_x, log_rest = (-max(each, 0) - log1p(exp(-abs(each))) for each in (power, -power))
    filled = expm1(m * log_rest) ** 2
    factor = _exp(-connectivity * m * log_x) / filled if filled else inf
    return Mualem(alpha, n, m, connectivity, float(soil.k_s) * factor, log_x)


def _gardner(soil: Gardner) -> tuple[float, ...]:
    return float(soil.alpha), float(soil.k_s)


def _haverkamp(soil: Haverkamp) -> tuple[float, ...]:
    """With α made an inverse length, Se = 1/(1 + |αh|^β) and K = k_s/(1 + resistance·|αh|^γ)."""
    beta, gamma, log_alpha = float(soil.beta), float(soil.gamma), log(soil.alpha)
    return _exp(-log_alpha / beta), float(soil.k_s), beta, gamma, _exp(gamma / beta * log_alpha - log(soil.a))


def _brooks_corey(soil: BrooksCorey) -> tuple[float, ...]:
    return float(soil.alpha), float(soil.k_s), float(soil.n), float(2 / soil.n + soil.l + 2)


SOIL_MODELS = {
    "van-genuchten": SoilModel(_van_genuchten, van_genuchten_of_head, van_genuchten_of_saturation),
    "gardner": SoilModel(_gardner, gardner_of_head, gardner_of_saturation),
    "haverkamp": SoilModel(_haverkamp, haverkamp_of_head, haverkamp_of_saturation),
    "brooks-corey": SoilModel(_brooks_corey, brooks_corey_of_head, brooks_corey_of_saturation),
}
