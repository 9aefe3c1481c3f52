"""The texture classes, by the water that they hold and pass at a unit gradient."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

import numpy as np

from .... import solver
from ....model import Case
from ...claim import Claim, Part, Row
from ..answers import LENGTHS, TIMES, UNIT_SYSTEMS, Answers, compared, judged

# Carsel and Parrish (1988), in cm and days. A second copy on purpose: the model's is under test.
_KEYS = ("theta_r", "theta_s", "alpha", "n", "k_s")
_CLASSES = {
    "sand": (0.045, 0.43, 0.145, 2.68, 712.8),
    "loamy-sand": (0.057, 0.41, 0.124, 2.28, 350.16),
    "sandy-loam": (0.065, 0.41, 0.075, 1.89, 106.08),
    "loam": (0.078, 0.43, 0.036, 1.56, 24.96),
    "silt": (0.034, 0.46, 0.016, 1.37, 6.0),
    "silt-loam": (0.067, 0.45, 0.02, 1.41, 10.8),
    "sandy-clay-loam": (0.1, 0.39, 0.059, 1.48, 31.44),
    "clay-loam": (0.095, 0.41, 0.019, 1.31, 6.24),
    "silty-clay-loam": (0.089, 0.43, 0.01, 1.23, 1.68),
    "sandy-clay": (0.1, 0.38, 0.027, 1.23, 2.88),
    "silty-clay": (0.07, 0.36, 0.005, 1.09, 0.48),
    "clay": (0.068, 0.38, 0.008, 1.09, 4.8),
}
_OVERRIDES = {"theta_r": 0.02, "theta_s": 0.5, "alpha": 0.03, "n": 1.7, "k_s": 15.0}  # no class has these
_HEAD, _CELL, _STEP = -20, 10, Fraction(1, 1000)  # cm and days
_CELLS_PER_LAYER = 3
_BOUND = 1e-12  # some hundred ε: the textbook's K raises rounded numbers to powers and cancels

_Layer = tuple[str, str | None]  # a class, and the key that is given beside its name


def _curves(name: str, override: str | None) -> tuple[float, float]:
    """θ, and K in cm per day, as van Genuchten and Mualem wrote them."""
    theta_r, theta_s, alpha, n, k_s = (
        _OVERRIDES[key] if key == override else value
        for key, value in zip(_KEYS, _CLASSES[name], strict=True)
    )
    m = 1 - 1 / n
    saturation = (1 + (-alpha * _HEAD) ** n) ** -m
    conductivity = k_s * saturation**0.5 * (1 - (1 - saturation ** (1 / m)) ** m) ** 2
    return theta_r + (theta_s - theta_r) * saturation, conductivity


def _case(layers: Sequence[_Layer], length: str, time: str) -> Case:
    cm, day = 1 / LENGTHS[length], TIMES["d"] / TIMES[time]
    sizes = {"alpha": 1 / cm, "k_s": cm / day}
    thickness = _CELLS_PER_LAYER * _CELL * cm
    soils = [
        {"name": name} | ({key: _OVERRIDES[key] * sizes.get(key, 1)} if key else {}) for name, key in layers
    ]
    strata = [soil | {"bottom": number * thickness} for number, soil in enumerate(soils, 1)]
    return Case(
        units={"length": length, "time": time},
        column={"depth": len(layers) * thickness},
        **({"layers": strata} if len(layers) > 1 else {"soil": soils[0]}),
        kernel={"horizon": 0},
        initial={"head": _HEAD * cm},
        bottom={"drainage": "free"},
        space={"method": "cells", "count": _CELLS_PER_LAYER * len(layers)},
        time={"end": _STEP * day, "step": _STEP * day},
    )


def _drainage(layers: Sequence[_Layer], length: str, time: str) -> Answers:
    """One explicit step from a uniform head: gravity alone moves water, at the mean K of two cells."""
    run = solver.solve(_case(layers, length, time))
    theta, k = np.repeat([_curves(*layer) for layer in layers], _CELLS_PER_LAYER, axis=0).T
    passed = float(_STEP) * np.concatenate([[0], (k[:-1] + k[1:]) / 2, k[-1:]])
    return {
        "θ": (run.theta, [theta, theta - np.diff(passed) / _CELL]),
        "drainage": (run.water.bottom * float(LENGTHS[length]), -passed[-1]),
    }


def measure(units: tuple[str, str]) -> list[Row]:
    shift = UNIT_SYSTEMS.index(units)  # so that over all units each class has each key overridden
    plain: list[_Layer] = [(name, None) for name in _CLASSES]
    changed = [(name, _KEYS[(shift + number) % len(_KEYS)]) for number, name in enumerate(_CLASSES)]
    columns = {
        **{name: [(name, None)] for name in _CLASSES},
        "{} with its own {}".format(*changed[shift]): [changed[shift]],
        "twelve layers": plain,
        "twelve layers with their own keys": changed,
    }
    return [
        compared(f"{name}, in {' and '.join(units)}", _drainage, layers, *units)
        for name, layers in columns.items()
    ]


TEXTURES = Claim(
    id="textures",
    part=Part.SOLVER,
    statement="A texture class is Carsel and Parrish's soil, in any units, but for the keys given beside it.",
    criterion=(
        f"One step of drainage from a head of {_HEAD} cm gives the θ and the outflow of the published "
        f"parameters, to {_BOUND:g} of their size: for each class alone, and for all as layers."
    ),
    levels=UNIT_SYSTEMS,
    measure=measure,
    judge=partial(
        judged,
        bound=_BOUND,
        quantities="θ and the drainage after one step",
        reference="the values for Carsel and Parrish's parameters",
    ),
)
