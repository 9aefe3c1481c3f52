"""Imported projects with evaporation, roots and a pond, solved to a tolerance."""

from collections.abc import Iterator
from pathlib import Path

from peririchards.model import load_case
from peririchards.solver import solve

from .harness import Figure, at_most, largest_difference, race

_PROJECTS = Path(__file__).parents[1] / "tests" / "model" / "hydrus" / "data"
# In cm, from HYDRUS-1D 4.08 on 1,001 nodes.
_CONVERGED = {
    "grass": {"top": 19.112, "uptake": -18.806, "bottom": -4.607, "final": 14.714, "evaporation": 3.358},
    "pond": {"top": 9.925, "bottom": -0.004, "runoff": 3.311, "final": 29.187},
}


def measure(_: Path) -> Iterator[Figure]:
    return map(_project, _CONVERGED)


def _project(name: str) -> Figure:
    (timed,) = race(lambda: solve(load_case(_PROJECTS / name)), rounds=3)
    run, converged = timed.answer, _CONVERGED[name]
    totals = [getattr(run.water, total) for total in converged]
    return Figure(
        label=f"The project `{name}` to 0.2%, with its error estimate",
        target=at_most(0.3, " s"),
        value=timed.seconds,
        detail=f"{run.unknowns} cells and {run.steps:,} steps in the last run",
        error=largest_difference(totals, list(converged.values())) / converged["top"],
        tolerance=2e-3,
    )
