"""The two infiltration problems of Celia, Bouloutas and Zarba (1990).

The reference values are not from that paper. They were computed for this project, and `make references`
computes them again without the solver.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from .... import solver
from ....model import load_case
from ...claim import Claim, Figure, Finding, Part, Plot, Row, column, error_figure, verdict
from ...references.from_oracle import distance
from ..figures import stepped_error_figure


class Reference(NamedTuple):
    gain: float  # of storage, in cm
    gain_accuracy: float  # half of its last digit
    rise: float  # of θ, from the initial state to the surface
    theta: Mapping[float, float]  # by depth, at the end time


REFERENCES = {
    "celia-haverkamp": Reference(
        2.3680, 5e-5, 0.168, {4: 0.26435, 8: 0.25701, 12: 0.23505, 14: 0.20506, 16: 0.14989, 18: 0.10928}
    ),
    "celia-new-mexico": Reference(
        4.113, 5e-4, 0.090, {10: 0.19829, 30: 0.18857, 45: 0.16916, 50: 0.15638, 54: 0.13942}
    ),
}
_READING = (
    "The soil, the initial state and the boundary conditions are read from public code that reproduces "
    "Celia, Bouloutas and Zarba (1990), not from that paper. The reference values are not the paper's."
)
_SHARE = 1e-3  # of the gain, and of the rise
THETA_ACCURACY = 2e-5
_ROUND_OFF = 1e-13  # ten times what Newton's method leaves in θ before an output
_SNAPSHOTS = 10_000  # nearly every step
_SHOWN_DEPTHS = 25
_GAIN_LIMIT, _THETA_LIMIT = "shipped grid's limit (gain)", "shipped grid's limit (θ)"


def _allowed(name: str) -> float:
    return _SHARE * REFERENCES[name].rise + THETA_ACCURACY


def measure(name: str, refinement: float) -> list[Row]:
    """With this many times the shipped cells."""
    reference = REFERENCES[name]
    case = load_case(name)
    shown = np.linspace(0, float(case.column.depth), _SHOWN_DEPTHS + 1).round(12)
    depths = sorted({*reference.theta, *shown.tolist()})
    settings = {"space.count": round(refinement * case.space.count), "output.depths": depths}
    run = solver.solve(case.with_settings(settings), snapshots=_SNAPSHOTS)
    theta = dict(zip(depths, run.theta[-1], strict=True))
    states = run.history.theta
    gain = (states[-1] - states[0]).mean() * float(case.column.depth)
    found, expected = np.array([(theta[z], value) for z, value in reference.theta.items()]).T
    summary = {
        "cells": run.unknowns,
        "shipped": refinement == 1,
        "gain": gain,
        "gain's relative error": abs(gain / reference.gain - 1),
        _GAIN_LIMIT: _SHARE,
        "error in θ": distance(found, expected),
        _THETA_LIMIT: _allowed(name),
        "undershoot": (states[0] - states).max(),
    }
    profile = [
        {"depth (cm)": z, "θ": theta[z]}
        | ({"reference θ": reference.theta[z]} if z in reference.theta else {})
        for z in depths
    ]
    return [summary, *profile] if refinement == 1 else [summary]


def judge(name: str, rows: Sequence[Row]) -> Finding:
    (shipped,) = (row for row in rows if row.get("shipped"))
    in_gain, in_theta = shipped["gain's relative error"], shipped["error in θ"]
    undershoot = max(column(rows, "undershoot"))
    return Finding(
        verdict(in_gain <= _SHARE, in_theta <= _allowed(name), undershoot <= _ROUND_OFF),
        f"On {shipped['cells']} cells, the gain of storage is {in_gain:.3%} and θ at most {in_theta:.0e} "
        f"from a finite-volume reference; on {len(column(rows, 'cells'))} grids, θ falls at most "
        f"{undershoot:.1g} below its initial value.",
        {
            # A hundredth of the steps' tolerance moves the gain by under 1e-5 of itself.
            "gain's relative error": error_figure(in_gain, 2e-5),
            "error in θ": stepped_error_figure(in_theta),
            "undershoot": Figure(undershoot, "lower", absolute=_ROUND_OFF),
        },
    )


def _claim(name: str, soil: str) -> Claim:
    return Claim(
        id=name,
        part=Part.PUBLISHED,
        statement=f"At horizon 0, cells solve Celia's problem of infiltration into {soil}.",
        criterion=f"The shipped case gains {REFERENCES[name].gain:g} cm to within {_SHARE:.1%}, and θ "
        f"is within {_allowed(name):.1e} of a reference profile. Both references were computed for this "
        f"project. On no grid does θ fall more than {_ROUND_OFF:g} below its initial value.",
        readings=(_READING,),
        levels=[0.1, 0.25, 0.5, 1],
        full_levels=[0.1, 0.25, 0.5, 1, 2, 4],
        measure=partial(measure, name),
        judge=partial(judge, name),
        plots=(
            Plot("depth (cm)", ("θ", "reference θ"), scale="linear", quantity="water content θ"),
            Plot("cells", ("gain's relative error",), bound=_GAIN_LIMIT),
            Plot("cells", ("error in θ",), bound=_THETA_LIMIT),
        ),
    )


CELIA_HAVERKAMP = _claim("celia-haverkamp", "Haverkamp's sand")
CELIA_NEW_MEXICO = _claim("celia-new-mexico", "dry New Mexico soil")
