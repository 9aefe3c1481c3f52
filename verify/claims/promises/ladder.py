"""Runs on elements at ever tighter tolerances, each held to the reference."""

from collections.abc import Iterable, Sequence

import numpy as np

from .... import solver
from ....model import Case
from ...claim import Figure, Finding, Row, Verdict, column
from ...references import piecewise_solver

TOLERANCES = tuple(float(f"{lead}e-{digits}") for digits in range(2, 13) for lead in (3, 1))
REFERENCE_ERROR = "reference's error"
# The observed order of a power law stays the same. That of exp(−cN) grows as N, which here is threefold.
STEEPER = 1.5
_SAMPLES = 600  # two or more for each unknown
_BESIDE = 1e-9  # of the column
_MIDDLE = 1e-6  # the tolerance that parts the coarse runs from the fine


def sampled(case: Case, also: Iterable[float] = ()) -> Case:
    """The case with output all along the column, and on both sides of every kink, where errors peak."""
    depth, kinks = float(case.column.depth), np.array(piecewise_solver.kinks(case))
    even = (np.arange(_SAMPLES) + 0.5) * (depth / _SAMPLES)
    depths = np.r_[even, kinks - _BESIDE * depth, kinks + _BESIDE * depth, list(also)]
    return case.with_settings({"output.depths": np.unique(depths.clip(0, depth)).tolist()})


def on_elements(case: Case, tolerance: float, in_time: float = TOLERANCES[-1]) -> solver.Solution:
    """Unless told otherwise, the steps are so accurate that the error is the one in space."""
    methods = {"space.method": "elements", "time.method": "adaptive"}
    return solver.solve(
        case.with_settings(methods | {"space.tolerance": tolerance, "time.tolerance": in_time})
    )


def steepening(rows: Sequence[Row]) -> float | None:
    """The order in the unknowns at tight tolerances, over that at loose ones. None if either is not seen."""
    above = [row for row in rows if row["error"] > piecewise_solver.ROUND_OFF]
    orders = []
    for side in (-1, 1):
        half = [row for row in above if side * row["tolerance"] <= side * _MIDDLE]
        if len({row["unknowns"] for row in half}) < 3:  # two points always lie on a line
            return None
        x, y = np.log([(row["unknowns"], row["error"]) for row in half]).T
        orders.append(-float(np.polyfit(x, y, 1)[0]))
    coarse, fine = orders
    return fine / coarse if coarse > 0 else 0.0


def doubt(rows: Sequence[Row]) -> Finding | None:
    """A reference that has not converged decides nothing."""
    worst = max(column(rows, REFERENCE_ERROR))
    if worst <= piecewise_solver.ROUND_OFF:
        return None
    return Finding(Verdict.INCONCLUSIVE, f"the reference is only good to {worst:.0e}")


def count_figure(value: int) -> Figure:
    """Round-off can tip an adaptive choice. One more round of refinement adds up to a third."""
    return Figure(value, "lower", relative=0.35)
