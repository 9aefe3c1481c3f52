"""The integral mean at both ends of Kirchhoff's potential, in steady states of Gardner's soil.

With the downward flux q, K(z) = q + (K(Z) − q)·exp(α(z − Z)) up to where the soil is saturated. Above that,
Darcy's law makes the head linear.
"""

from math import exp, expm1, log
from typing import Any

import numpy as np

from .... import solver
from ....model import Case
from ...claim import Part
from ...references.soils import Array
from ..answers import Answers, agreement

_ALPHA, _K_S, _DEPTH, _CELLS = 0.05, 10, 20, 40
_END, _STEP = 50, 10  # days; the soil settles within one
_BOTTOM_HEAD = -8
_BOTTOM_K = _K_S * exp(_ALPHA * _BOTTOM_HEAD)
_GREATEST_EVAPORATION = _BOTTOM_K / expm1(_ALPHA * _DEPTH)  # at which K(0) = 0
_BOUND = 2 * (_ALPHA * _DEPTH / _CELLS) ** 2  # of order 2 in α·dz


def _head(flux: float, z: Array) -> Array:
    k = flux + (_BOTTOM_K - flux) * np.exp(_ALPHA * (z - _DEPTH))
    head = np.log(k / _K_S) / _ALPHA
    if flux <= _K_S:
        return head
    water_table = _DEPTH + log((flux - _K_S) / (flux - _BOTTOM_K)) / _ALPHA
    return np.where(z < water_table, (flux / _K_S - 1) * (water_table - z), head)


# The condition at the top, the flux, and the first depth at which the head is compared.
_STATES: dict[str, tuple[dict[str, Any], float, float]] = {
    "under a pond": ({"head": float(_head(25, np.zeros(1))[0])}, 25, 0),
    "a surface that is nearly dry": ({"flux": 0, "evaporation": 3.6, "min_head": -900}, -3.6, 0),
    "a surface past the driest head of the table": (
        {"flux": 0, "evaporation": 9, "min_head": -1e18},
        -_GREATEST_EVAPORATION,
        5,
    ),
}


def _steady(name: str) -> Answers:
    top, flux, first_depth = _STATES[name]
    depths = np.linspace(first_depth, _DEPTH, 5)
    case = Case(
        units={"time": "d"},
        column={"depth": _DEPTH},
        soil={"model": "gardner", "theta_r": 0.05, "theta_s": 0.4, "alpha": _ALPHA, "k_s": _K_S},
        kernel={"horizon": 0},
        initial={"head": f"{_BOTTOM_HEAD} + z - {_DEPTH}"},
        top=top,
        bottom={"head": _BOTTOM_HEAD},
        space={"method": "cells", "count": _CELLS, "mean": "integral"},
        time={"end": _END, "method": "backward-euler", "step": _STEP},
        output={"times": [_END - _STEP], "depths": depths.tolist()},
    )
    run = solver.solve(case)
    return {
        "head": (run.head[-1], _head(flux, depths)),
        "flux": (run.history.top[-1] - run.history.top[-2], flux * _STEP),
    }


KIRCHHOFF = agreement(
    "kirchhoff",
    "The integral mean holds from soil under pressure to the driest surface.",
    f"On {_CELLS} cells, the heads and the flux are those of exact steady states",
    _steady,
    list(_STATES),
    _BOUND,
    quantities="the heads and the flux",
    reference="those of exact steady states in Gardner's soil",
    part=Part.SOLVER,
)
