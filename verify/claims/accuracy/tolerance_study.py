"""Runs on elements at ever tighter tolerances, each compared with the reference."""

from collections.abc import Iterable, Sequence

import numpy as np

from .... import solver
from ....model import Case
from ...claim import Figure, Finding, Row, column
from ...judge import Convergence, judge_order
from ...references import piecewise_solver
from ..figures import uncertain_reference

TOLERANCES = tuple(float(f"{lead}e-{digits}") for digits in range(2, 13) for lead in (3, 1))
REFERENCE_ERROR = "reference's error"
_SAMPLES = 600  # two or more for each unknown
_BESIDE = 1e-9  # of the column
# Adaptive elements may take fewer unknowns at a tighter tolerance, and their error falls in jumps. So only
# runs that have this many times the unknowns of the last one kept count as a refinement.
_REFINEMENT = 1.4


def sampled(case: Case, also: Iterable[float] = ()) -> Case:
    """The case with output all along the column, and on both sides of every kink, where errors peak."""
    depth = float(case.column.depth)
    kinks = np.array(piecewise_solver.kinks(case))
    even = (np.arange(_SAMPLES) + 0.5) * (depth / _SAMPLES)
    depths = np.r_[even, kinks - _BESIDE * depth, kinks + _BESIDE * depth, list(also)]
    return case.with_settings({"output.depths": np.unique(depths.clip(0, depth)).tolist()})


def on_elements(case: Case, tolerance: float, in_time: float = TOLERANCES[-1]) -> solver.Solution:
    """Unless told otherwise, the steps are so accurate that the error is the one in space."""
    methods = {"space.method": "elements", "time.method": "adaptive"}
    return solver.solve(
        case.with_settings(methods | {"space.tolerance": tolerance, "time.tolerance": in_time})
    )


def spectral_convergence(rows: Sequence[Row]) -> Convergence:
    """Whether the error falls faster than any power of the unknowns, as the tolerance tightens."""
    kept = [rows[0]]
    for row in rows[1:]:
        if row["unknowns"] >= _REFINEMENT * kept[-1]["unknowns"]:
            kept.append(row)
    unknowns = column(kept, "unknowns")
    return judge_order(unknowns, column(kept, "error"), "spectral", floor=piecewise_solver.ROUND_OFF)


def unconverged_reference(rows: Sequence[Row]) -> Finding | None:
    worst = max(column(rows, REFERENCE_ERROR))
    return None if worst <= piecewise_solver.ROUND_OFF else uncertain_reference(worst)


def count_figure(value: int) -> Figure:
    """Round-off can change an adaptive choice. One more round of refinement adds up to a third."""
    return Figure(value, "lower", relative=0.35)
