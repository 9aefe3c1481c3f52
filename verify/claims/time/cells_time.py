"""The order of adaptive steps on cells.

LSODA steps the second solver's equations on the same cells, which leaves the error in time alone.
"""

from collections.abc import Mapping, Sequence
from functools import cache

from .... import solver
from ....model import Case
from ...claim import Claim, Finding, Part, Plot, Row, column
from ...references.from_oracle import Array, distance
from ...references.run import run_cells
from ...references.steps import lsoda
from ..figures import (
    observed_orders,
    order_finding,
    order_studies,
    range_of,
    uncertain_reference,
)

_PROBLEMS: dict[str, Mapping[str, object]] = {
    "steady data": {"top.head": -10},
    "varying data": {"top.flux": "3 + 3*sin(40*t)", "source.rate": "-0.1*t*exp(-z/20)"},
}
_TOLERANCES = (1e-8, 2e-9, 4e-10)  # tight enough to set the steps, of which varying data get at least 256
_REFERENCE_TOLERANCES = (1e-12, 1e-13)
_REFERENCE_SHARE = 0.01  # of an error, which then moves an order by under 0.02


def _case(name: str, horizon: float) -> Case:
    return Case(
        units={"time": "d"},
        column={"depth": 100},
        soil={"name": "loam"},
        kernel={"horizon": horizon},
        initial={"head": -100},
        bottom={"drainage": "free"},
        space={"method": "cells", "count": 20},
        time={"end": 0.5, "method": "adaptive"},
    ).with_settings(_PROBLEMS[name])


@cache
def _reference(level: tuple[str, float], tolerance: float) -> Array:
    return run_cells(_case(*level), lsoda(tolerance)).theta[-1]


def measure(level: tuple[str, float]) -> list[Row]:
    case = _case(*level)
    looser, expected = (_reference(level, tolerance) for tolerance in _REFERENCE_TOLERANCES)
    runs = {each: solver.solve(case.with_settings({"time.tolerance": each})) for each in _TOLERANCES}
    return [
        {
            "problem": "{}, horizon {:g}".format(*level),
            "tolerance": tolerance,
            "steps": run.steps,
            "error": distance(run.theta[-1], expected),
            "reference's error": distance(looser, expected),
        }
        for tolerance, run in runs.items()
    ]


def judge(rows: Sequence[Row]) -> Finding:
    if (worst := max(column(rows, "reference's error"))) > _REFERENCE_SHARE * min(column(rows, "error")):
        return uncertain_reference(worst)
    studies = order_studies(rows, "problem", "steps", 2, sharp=True)
    return order_finding(
        studies,
        f"Over {range_of(column(rows, 'steps'))} adaptive steps, the error in θ against LSODA on the same "
        f"cells has {observed_orders(studies.values())} in the number of steps.",
    )


CELLS_TIME = Claim(
    id="cells-time",
    part=Part.SOLVER,
    statement="Adaptive steps on cells have order 2.",
    criterion="As the tolerance tightens, the error in θ falls with the number of steps at order 2, "
    "neither lower nor higher, with steady data and with data that vary in time.",
    levels=[("steady data", 0), ("varying data", 12)],
    full_levels=[(name, horizon) for name in _PROBLEMS for horizon in (0, 12, 50)],
    measure=measure,
    judge=judge,
    plots=(Plot("steps", ("error",), by=("problem",), slopes=(-2,)),),
)
