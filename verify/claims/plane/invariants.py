"""What holds on any grid: water at rest, the balance, and the fall of the free energy."""

from typing import Any

import numpy as np

from .... import solver
from ....model import Case
from ..answers import Answers, agreement
from .planes import GARDNER, cells, gardner

# They cross, run through centres and along faces, end on a mirror and a wall, and shut in one cell.
CRACKS = [
    [[0, 3], [9, 12], [15, 9]],
    [[11, 0], [11, 14]],
    [[14, 2], [16, 2], [16, 4], [14, 4], [14, 2]],
]


def cracked(points: list[Any], horizon: float, faces: dict[str, Any], **tables: Any) -> Case:
    usual = {"space": cells(8), "time": {"end": 1, "method": "adaptive"}, "output": {"every": 0.125}}
    cracks = [{"points": each, "opens": number / 8, **faces} for number, each in enumerate(points)]
    return gardner(20, 16, kernel={"horizon": horizon}, cracks=cracks, **usual | tables)


def moved_from_rest(points: list[Any], horizon: float) -> float:
    """Over a water table, with the cracks and a wall held at the same level."""
    level = {"head": "z - 10"}
    run = solver.solve(cracked(points, horizon, level, initial=level, right=level))
    return float(np.abs(run.head - (run.depths - 10)).max())


def under_a_storm(points: list[Any], horizon: float) -> solver.Solution:
    ponding = {"flux": "where(t < 0.5, 40, 0)", "evaporation": 1, "min_head": -500, "storage": 0.5}
    time = {"end": 1, "method": "adaptive", "tolerance": 1e-3}  # the balance must close at any tolerance
    case = cracked(points, horizon, ponding, top=ponding, bottom={"drainage": "free"}, time=time)
    return solver.solve(case)


def free_energies(points: list[Any], horizon: float) -> np.ndarray:
    """Σ(∫h dθ − zθ) after each backward Euler step in a closed plane."""
    steps = {"end": 1, "method": "backward-euler", "step": 0.125}
    run = solver.solve(cracked(points, horizon, {}, initial={"head": "-50 + 30*sin(x*z/30)"}, time=steps))
    water = run.theta - GARDNER["theta_r"]
    return (water * (run.head - 1 / GARDNER["alpha"]) - run.depths * run.theta).sum(axis=(1, 2))


def _experiment(horizon: float) -> Answers:
    storm = under_a_storm(CRACKS, horizon)
    with_flux = solver.solve(cracked(CRACKS[:2], horizon, {"flux": 0.05}))
    inflow = storm.water.top + storm.water.cracks
    spectral = 0.0
    if horizon:
        steps, start = {"end": 0.01, "step": 0.001}, {"head": "z - 40"}
        run = solver.solve(
            gardner(20, 16, kernel={"horizon": horizon}, initial=start, space={"degree": 12}, time=steps)
        )
        spectral = np.abs(run.head - (run.depths - 40)).max()
    return {
        "the head at rest": (10 + moved_from_rest(CRACKS, horizon), 10),
        "the head at rest, by cosines": (40 + spectral, 40),
        "the balance": (inflow + np.abs(storm.history.imbalance).max(), inflow),
        "it ponds": (bool(storm.water.runoff > 0 and storm.history.pond.max() > 0), True),
        "a crack's flux": (with_flux.water.cracks, 2 * 0.05 * (9 * 2**0.5 + 45**0.5 + 14 * 7 / 8)),
        "the energy falls": (bool((np.diff(free_energies(CRACKS, horizon)) < 0).all()), True),
    }


PLANE_INVARIANTS = agreement(
    "plane-invariants",
    "With cracks, water at rest stays so, the balance closes, and the free energy falls.",
    "With and without a horizon, the energy falls at each step. The head at rest, the balance under ponding "
    "and the inflow through cracks are exact",
    _experiment,
    [0, 5],
    1e-10,
    quantities="the head at rest, the water balance, the inflow through cracks and the sign of each change "
    "of energy",
    reference="their exact values",
)
