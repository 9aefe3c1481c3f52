"""Planes that must equal something simpler: a column, two planes, or half of a symmetric one."""

from functools import partial

import numpy as np

from .... import solver
from ..answers import Answers, agreement
from .planes import cells, gardner

_ENDS = {"top": {"flux": "0.5 + t"}, "bottom": {"head": -60}}
_STEPS = {"end": 0.5, "method": "backward-euler", "step": 0.125}
_UNEVEN = "-70 + 15*sin(x/3 + z/4)"


def _column(on_cells: bool) -> Answers:
    """The uniform kernel of power 0, summed over x, has the weight √(1 − r²)."""
    tables = {"initial": {"head": "-70 + 10*cos(z/4)"}, **_ENDS}
    tables |= {"space": cells(12), "time": _STEPS} if on_cells else {"time": {"end": 0.02, "step": 1e-3}}
    tables |= {} if on_cells else {"space": {"degree": 12}}
    horizon = 0 if on_cells else 4
    plane = solver.solve(gardner(5, 12, kernel={"horizon": horizon, "power": 0}, **tables))
    column = solver.solve(
        gardner(None, 12, kernel={"horizon": horizon, "power": 0, "weight": "sqrt(1 - r**2)"}, **tables)
    )
    return {
        "the change of θ": (np.diff(plane.theta, axis=0)[0], np.diff(column.theta, axis=0).repeat(5, axis=0)),
        "bottom": (plane.water.bottom, 5 * column.water.bottom),
    }


def _two_planes() -> Answers:
    tables = {"kernel": {"horizon": 2.5}, "space": cells(8), "time": _STEPS, **_ENDS}
    whole = gardner(12, 8, initial={"head": _UNEVEN}, cracks=[{"points": [[5, 0], [5, 3], [5, 8]]}], **tables)
    left = gardner(5, 8, initial={"head": _UNEVEN}, right={"flux": 0}, **tables)
    right = gardner(7, 8, initial={"head": _UNEVEN.replace("x", "(x + 5)")}, left={"flux": 0}, **tables)
    parts = np.concatenate([solver.solve(each).theta for each in (left, right)], axis=1)
    return {"θ": (solver.solve(whole).theta, parts)}


def _half() -> Answers:
    """A mirror repeats the state, a crack that touches it and one that comes near."""
    tables = {"kernel": {"horizon": 2.5}, "space": cells(8), "time": _STEPS, **_ENDS}
    lines = [[(0, 2.2), (3.1, 4.3)], [(1.2, 5.4), (0.8, 7.3)]]
    wet = {"head": "-40 - z"}
    cracks = [{"points": each, **wet} for each in lines]
    half = gardner(6, 8, initial={"head": _UNEVEN}, cracks=cracks, right=wet, **tables)
    both = [{"points": [(6 + sign * x, z) for x, z in each], **wet} for each in lines for sign in (-1, 1)]
    start = {"head": _UNEVEN.replace("x", "abs(x - 6)")}
    whole = gardner(12, 8, initial=start, cracks=both, left=wet, right=wet, **tables)
    return {"θ": (solver.solve(half).theta, solver.solve(whole).theta[:, 6:])}


_EXPERIMENTS = {
    "cells and a column": partial(_column, True),
    "cosines and a column": partial(_column, False),
    "a crack right through": _two_planes,
    "a mirror": _half,
}


def _experiment(name: str) -> Answers:
    return _EXPERIMENTS[name]()


PLANE_REDUCTIONS = agreement(
    "plane-reductions",
    "A plane that is uniform in x equals a column, a crack through the whole depth makes two separate "
    "planes, and a mirror side gives half of a symmetric plane.",
    "θ and the totals are those of the simpler problems",
    _experiment,
    list(_EXPERIMENTS),
    1e-9,  # Newton's method leaves 1e-14 in θ, of which a change of 1e-3 is compared
    quantities="θ and the boundary flows",
    reference="those of the equivalent column or planes",
)
