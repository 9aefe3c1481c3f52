"""Every model of soil in the table, against the oracle's curves."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from .... import oracle, solver
from ....model import Case
from ....model.physics.soils import SOILS
from ...claim import Part
from ..answers import Answers, agreement

_CELL, _CELLS_PER_LAYER, _STEP = 10, 4, Fraction(1, 10**4)  # cm and days
_BOUND = 1e-12  # some hundred ε: the solver finds h from θ again, which magnifies its rounding


def _one_step(models: Sequence[str]) -> Answers:
    """One explicit step between closed ends, which the curves alone decide."""
    thickness = _CELL * _CELLS_PER_LAYER
    soils = [{"model": name, **SOILS[name].example} for name in models]
    layers = [soil | {"bottom": number * thickness} for number, soil in enumerate(soils, 1)]
    case = Case(
        units={"time": "d"},
        column={"depth": len(models) * thickness},
        **({"layers": layers} if len(models) > 1 else {"soil": soils[0]}),
        kernel={"horizon": 0},
        initial={"head": "-70 + 30*sin(z/9)"},
        space={"method": "cells", "count": _CELLS_PER_LAYER * len(models)},
        time={"end": _STEP, "step": _STEP},
    )
    z = _CELL * (np.arange(case.space.count) + 0.5)
    head = -70 + 30 * np.sin(z / 9)
    theta = np.array([float(oracle.water_content(case, h, depth=at)) for h, at in zip(head, z, strict=True)])
    k = np.array([float(oracle.conductivity(case, head=h, depth=at)) for h, at in zip(head, z, strict=True)])
    upward = np.pad((k[:-1] + k[1:]) / 2 * np.diff(head - z) / _CELL, 1)
    run = solver.solve(case)
    return {
        "θ": (run.theta, [theta, theta + float(_STEP) * np.diff(upward) / _CELL]),
        "h": (run.head[0], head),
    }


SOIL_MODELS = agreement(
    "soil-models",
    "Each model of soil has the retention curve and the conductivity of its definition.",
    "For each model alone, and for all as layers, θ and h in one explicit step are those of the oracle's "
    "curves",
    _one_step,
    [*((name,) for name in SOILS), tuple(SOILS)],
    _BOUND,
    quantities="θ and h in one explicit step",
    reference="the values that the oracle's curves give",
    part=Part.SOLVER,
)
