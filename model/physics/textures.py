"""The twelve texture classes of Carsel and Parrish (1988), as tabulated in paulo-herrera/SoilsDB."""

import re
from fractions import Fraction

from ..schema import choose
from ..units import CENTIMETRES, SECONDS, Units

# θr, θs, α per cm, n, and k_s in cm per day.
TEXTURES = {
    "sand": "0.045 0.43 0.145 2.68 712.8",
    "loamy-sand": "0.057 0.41 0.124 2.28 350.16",
    "sandy-loam": "0.065 0.41 0.075 1.89 106.08",
    "loam": "0.078 0.43 0.036 1.56 24.96",
    "silt": "0.034 0.46 0.016 1.37 6.0",
    "silt-loam": "0.067 0.45 0.02 1.41 10.8",
    "sandy-clay-loam": "0.1 0.39 0.059 1.48 31.44",
    "clay-loam": "0.095 0.41 0.019 1.31 6.24",
    "silty-clay-loam": "0.089 0.43 0.01 1.23 1.68",
    "sandy-clay": "0.1 0.38 0.027 1.23 2.88",
    "silty-clay": "0.07 0.36 0.005 1.09 0.48",
    "clay": "0.068 0.38 0.008 1.09 4.8",
}


def texture(name: object, units: Units) -> dict[str, Fraction]:
    """A class's van Genuchten parameters, in the given units."""
    known = choose(re.sub(r"[\s_]+", "-", str(name).strip().lower()), *TEXTURES, key="name")
    theta_r, theta_s, alpha, n, k_s = map(Fraction, TEXTURES[known].split())
    length, days = CENTIMETRES[units.length], SECONDS[units.time] / SECONDS["d"]
    return {
        "theta_r": theta_r,
        "theta_s": theta_s,
        "alpha": alpha * length,
        "n": n,
        "k_s": k_s * days / length,
    }
