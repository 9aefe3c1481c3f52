"""Elements on the paper's examples and on other soils, against the reference and the tabulated profiles."""

from collections.abc import Sequence

import numpy as np

from ....model import Case, load_case
from ...claim import Claim, Figure, Finding, Part, Plot, Row, column, error_figure, verdict
from ...references import from_oracle, piecewise_solver
from ...references.converged import CONVERGED
from ..columns import closed_column
from ..figures import objections, range_of
from .tolerance_study import (
    REFERENCE_ERROR,
    TOLERANCES,
    count_figure,
    on_elements,
    sampled,
    spectral_convergence,
    unconverged_reference,
)

_EXAMPLE_TARGET, _OTHER_TARGET = (1e-12, 400), (1e-11, 600)  # an error, and the unknowns that it may take
_LOAMS = {f"loam, δ = {delta}": delta for delta in (0.35, 0.1, 0.6, 0.85)}


def _case(name: str) -> Case:
    if name in CONVERGED:
        return load_case(name, {"top": None, "bottom": None})
    return closed_column("loam", {"kernel.delta": _LOAMS[name], "time.end": 600})


def _target(name: str) -> tuple[float, int]:
    return _EXAMPLE_TARGET if name in CONVERGED else _OTHER_TARGET


def measure(name: str) -> list[Row]:
    table = CONVERGED.get(name, {})
    case = sampled(_case(name), also=table)
    expected, uncertainty = piecewise_solver.solution(case)
    rows: list[Row] = []
    for tolerance in TOLERANCES:
        run = on_elements(case, tolerance)
        row = {
            "column": name,
            "tolerance": tolerance,
            "unknowns": run.unknowns,
            "error": from_oracle.distance(run.theta, expected),
            "finest run's limit": _target(name)[0],
            REFERENCE_ERROR: uncertainty,
        }
        if table:
            found = run.theta[-1, np.searchsorted(run.depths, list(table))]
            row["from the table"] = from_oracle.distance(found, np.array(list(table.values())))
        rows.append(row)
    return rows


def judge(rows: Sequence[Row]) -> Finding:
    if undecided := unconverged_reference(rows):
        return undecided
    conditions = []
    errors = []
    studies = {}
    figures: dict[str, Figure] = {}
    for name in dict.fromkeys(column(rows, "column")):
        own = [row for row in rows if row["column"] == name]
        target, most = _target(name)
        error = max(own[-1]["error"], own[-1].get("from the table", 0))
        unknowns = own[-1]["unknowns"]
        studies[name] = spectral_convergence(own)
        conditions += [error <= target, unknowns <= most, studies[name].holds]
        # Anywhere under the tolerance, the error depends on adaptive choices.
        figures[f"{name}: error"] = error_figure(error, TOLERANCES[-1])
        figures[f"{name}: unknowns"] = count_figure(unknowns)
        errors.append(error)
    trend = "falls" if all(study.holds for study in studies.values()) else "is not shown to fall"
    evidence = (
        f"In {len(studies)} columns with {range_of(column(rows, 'unknowns'))} unknowns, the error against a "
        f"separate solver {trend} faster than any power of the unknowns, and ends at "
        f"{max(errors):.0e} or less."
    )
    return Finding(verdict(*conditions), evidence, figures, objections(studies))


ELEMENTS_CONVERGENCE = Claim(
    id="elements-convergence",
    part=Part.SOLVER,
    statement="Elements converge exponentially, although the solutions have kinks.",
    criterion="As the tolerance tightens, the error falls faster than any power of the unknowns. At a "
    "tolerance of 1e-12 the paper's examples reach 1e-12 with at most 400 unknowns, and another soil and δ "
    "reach 1e-11 with at most 600.",
    levels=(*CONVERGED, next(iter(_LOAMS))),
    full_levels=(*CONVERGED, *_LOAMS),
    measure=measure,
    judge=judge,
    plots=(Plot("unknowns", ("error",), by=("column",), scale="semilogy", bound="finest run's limit"),),
)
