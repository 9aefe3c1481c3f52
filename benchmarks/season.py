"""A season with evaporation and roots, solved to a tolerance."""

from collections.abc import Iterator
from pathlib import Path

from peririchards.model import load_case
from peririchards.solver import solve

from .harness import Figure, at_most, largest_difference, race

_GRASS = Path(__file__).parents[1] / "tests" / "model" / "hydrus" / "data" / "grass"
# In cm, from HYDRUS-1D 4.08 on 1,001 nodes.
_CONVERGED = {"top": 19.112, "uptake": -18.806, "bottom": -4.607, "final": 14.714, "evaporation": 3.358}


def measure(_: Path) -> Iterator[Figure]:
    (timed,) = race(lambda: solve(load_case(_GRASS)), rounds=3)
    run = timed.answer
    totals = [getattr(run.water, name) for name in _CONVERGED]
    yield Figure(
        label="The project `grass` to 0.2%, with its error estimate",
        target=at_most(1, " s"),
        value=timed.seconds,
        detail=f"{run.unknowns} cells and {run.steps:,} steps in the last run",
        error=largest_difference(totals, list(_CONVERGED.values())) / _CONVERGED["top"],
        tolerance=2e-3,
    )
