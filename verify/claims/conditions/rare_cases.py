"""Parts of the equations that the other claims' runs never enter. `make branches` finds such parts.

Most take one step of backward Euler, whose result must satisfy the equations as they are written here.
"""

import pickle
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .... import solver
from ....model import Case
from ....model.physics.soils import SOILS
from ...claim import Part
from ...references.soils import Array, Gardner, plain_soil
from ..answers import Answers, agreement

_SOIL = {"theta_r": 0.05, "theta_s": 0.4, "alpha": 0.03}
_IMPERMEABLE = 1e-40
_DEPTH, _CELLS, _STEP = 24, 8, 0.25
_DZ = _DEPTH / _CELLS
_BOUND = 1e-8  # Newton's method leaves up to 1e-11 in θ, of which a change of 1e-3 or more is compared


def _case(k_s: float = _IMPERMEABLE, **tables: Any) -> Case:
    usual = {
        "units": {"time": "d"},
        "column": {"depth": _DEPTH},
        "soil": {"model": "gardner", "k_s": k_s, **_SOIL},
        "kernel": {"horizon": 0},
        "initial": {"head": -30},
        "space": {"method": "cells", "count": _CELLS},
        "time": {"end": _STEP, "step": _STEP, "method": "backward-euler"},
    }
    return Case(**usual | tables)


def _rate(run: solver.Solution) -> Array:
    return (run.theta[-1] - run.theta[0]) / _STEP


def _drainage_above_its_level() -> Answers:
    run = solver.solve(_case(bottom={"drainage": "exponential", "rate": 0.9, "decay": 0.02, "level": -70}))
    outflow = 0.9 * np.exp(-0.02 * (run.head[-1, -1] + _DZ / 2 + 70))
    return {"∂θ/∂t": (_rate(run)[-1], -outflow / _DZ), "bottom": (run.water.bottom, -outflow * _STEP)}


def _feddes(demand: float, h3: float) -> Answers:
    stress = {"stress": "feddes", "heads": [-15, -25, -40, -70, -120], "rates": [0.6, 0.3]}
    run = solver.solve(
        _case(initial={"head": "-10 - 4*z"}, roots={"transpiration": demand, "density": 1, **stress})
    )
    share = np.interp(run.head[-1], [-120, h3, -25, -15], [0, 1, 1, 0])
    return {"∂θ/∂t": (_rate(run), -demand * share / _DEPTH)}


def _pond_without_evaporation() -> Answers:
    time = {"end": 1, "step": _STEP, "method": "backward-euler"}
    run = solver.solve(_case(top={"flux": 2, "storage": 1.2}, time=time, output={"every": _STEP}))
    rain = 2 * _STEP * np.arange(5)
    return {
        "pond": (run.history.pond, np.minimum(rain, 1.2)),
        "runoff": (run.history.runoff, np.maximum(rain - 1.2, 0)),
    }


def _crack_along_a_mirror() -> Answers:
    """Its first 8 cm have one face in the soil, and the last 5 cm have two."""
    crack = {"points": [(0, 2), (0, 10), (4, 13)], "flux": 0.1}
    run = solver.solve(_case(k_s=3, column={"depth": _DEPTH, "width": 12}, cracks=[crack]))
    water = 0.1 * (8 + 2 * 5) * _STEP
    return {"cracks": (run.water.cracks, water), "storage": (np.diff(run.history.storage), [water])}


def _smooth_flux_on_cosines() -> Answers:
    """Each line of nodes gains the flux at its own x, and not a mean around it."""
    run = solver.solve(
        _case(
            column={"depth": _DEPTH, "width": 12},
            kernel={"horizon": 4, "power": 0},
            top={"flux": "0.2 + 0.1*cos(pi*x/12)"},
            space={"degree": 12, "across": 16},
            time={"end": _STEP, "step": _STEP},
        )
    )
    gain = _rate(run)[:, 0]
    x = (np.arange(16) + 0.5) * 12 / 16
    return {
        "shares of the gain": (gain / gain.mean(), 1 + np.cos(np.pi * x / 12) / 2),
        "top": (run.water.top, 0.2 * 12 * _STEP),
    }


def _bonds_in_two_threads() -> Answers:
    """So many that each thread takes its cells in several blocks."""
    count, reach = 4200, 100
    dz = _DEPTH / count
    tables = {"initial": {"head": "-40 + 15*cos(z/2)"}, "space": {"method": "cells", "count": count}}
    run = solver.solve(_case(k_s=0.1, kernel={"horizon": reach * dz, "power": 0}, **tables))
    apart = np.arange(1, reach + 1)
    moments = apart**2 + 1 / 6  # ∫ξ² hat dξ, in cells
    moments[0] += 1 / 12  # the half of a hat at ξ = 0
    moments[-1] = reach**2 / 2 - reach / 3 + 1 / 12
    bonds = 3 / reach**3 * moments / (apart * dz) ** 2
    k = Gardner(k_s=0.1, **_SOIL).conductivity_at_head(run.head[-1])
    potential = run.head[-1] - run.depths
    rate = np.zeros(count)
    for n, bond in zip(apart, bonds, strict=True):
        upward = bond * (k[:-n] + k[n:]) / 2 * (potential[n:] - potential[:-n])
        rate[:-n] += upward
        rate[n:] -= upward
    return {"∂θ/∂t": (_rate(run), rate)}


def _curves_down_to_dry_soil() -> Answers:
    """As another process would receive them."""
    answers = {}
    for name, model in SOILS.items():
        case = _case(soil={"model": name, **model.example})
        curves = pickle.loads(pickle.dumps(solver.soil_curves(case)))
        plain = plain_soil(case.strata[0].soil)
        theta = np.array([0.1, 0.2, 0.3])
        answers[f"K(θ), {name}"] = (curves.conductivity(theta), plain.conductivity(theta))
        answers[f"K(θr), {name}"] = (curves.conductivity(plain.theta_r), 0)
        answers[f"K(−∞), {name}"] = (curves.conductivity_at_head(-np.inf), 0)
        answers[f"θ(−∞), {name}"] = (curves.water_content(-np.inf), plain.theta_r)
    return answers


_EXPERIMENTS: dict[str, Callable[[], Answers]] = {
    "drainage above its level": _drainage_above_its_level,
    "roots under a low demand": partial(_feddes, 0.2, -70),
    "roots under a high demand": partial(_feddes, 0.8, -40),
    "a pond without evaporation": _pond_without_evaporation,
    "a crack along a mirror": _crack_along_a_mirror,
    "a smooth flux on cosines": _smooth_flux_on_cosines,
    "bonds in two threads": _bonds_in_two_threads,
    "curves down to dry soil": _curves_down_to_dry_soil,
}


def _experiment(name: str) -> Answers:
    return _EXPERIMENTS[name]()


RARE_CASES = agreement(
    "rare-cases",
    "Drainage, roots, ponds, cracks, bonds and curves follow their equations in ranges that few runs enter.",
    "The rates, the totals and the curves are those of the equations, written out separately",
    _experiment,
    list(_EXPERIMENTS),
    _BOUND,
    quantities="the rates, totals and curves",
    reference="those of the equations",
    part=Part.SOLVER,
)
