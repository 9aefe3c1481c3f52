"""Adaptive steps against LSODA on the same nodes, so that the error in time is measured alone.

LSODA's multistep formulas have nothing in common with the solver's Runge–Kutta methods, and its rate is
the plain NumPy one.
"""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from .... import solver
from ....model import Case
from ...claim import Claim, Figure, Finding, Part, Plot, Row, column, verdict
from ...references import from_oracle
from ...references.from_oracle import Array
from ...references.plain import plain_flow, plain_matrix
from ..accuracy.tolerance_study import count_figure
from ..columns import closed_column
from ..figures import range_of, uncertain_reference

_FORCING = {"source.rate": "-0.001*sin(t/3 + z/20)", "top.theta": "0.24 + 0.02*cos(t/11)"}
_PROBLEMS: dict[str, tuple[str, Mapping[str, object]]] = {
    "free": ("berino", {"time.end": 600, "output.times": [100]}),
    "forced": ("berino", {"time.end": 600, "output.times": [100], **_FORCING}),
    "stiff": ("loam", {"time.end": 10**8, "output.times": [10**3, 10**4, 10**5, 10**6]}),
}
_TOLERANCES = (1e-4, 1e-6, 1e-8, 1e-10)
_REFERENCE_TOLERANCES = (1e-13, 3e-14)  # SciPy's floor is 2.2e-14
_REFERENCE_SHARE = 0.1  # of a tolerance, which the reference's own error may take
_STIFF_GAIN = 10  # the stability intervals of explicit methods in use are at most 4 times Euler's


def _case(name: str, degree: int) -> Case:
    soil, settings = _PROBLEMS[name]
    return closed_column(soil, {**settings, "space.degree": degree, "time.method": "adaptive"})


@cache
def _reference(level: tuple[str, int], tolerance: float) -> Array:
    from scipy.integrate import odeint  # slow to import

    case = _case(*level)
    assert case.initial.theta
    z, matrix = plain_matrix(case)
    flow = plain_flow(case, z, matrix)

    def with_dirichlet_top(theta: Array, time: float) -> Array:
        top = case.conditions.get("top")
        return np.r_[top.theta(0.0, time), theta[1:]] if top and top.theta else theta

    def rate(theta: Array, time: float) -> Array:
        return flow(with_dirichlet_top(theta, time)) + (case.source.rate(z, time) if case.source else 0)

    times = [0.0, *map(float, case.output_times)]
    states = odeint(rate, case.initial.theta(z), times, rtol=tolerance, atol=0, mxstep=10**5)
    return np.array(
        [with_dirichlet_top(theta, time) for theta, time in zip(states[1:], times[1:], strict=True)]
    )


def measure(level: tuple[str, int]) -> list[Row]:
    name, degree = level
    case = _case(name, degree)
    looser, expected = (_reference(level, tolerance) for tolerance in _REFERENCE_TOLERANCES)
    runs = {each: solver.solve(case.with_settings({"time.tolerance": each})) for each in _TOLERANCES}
    fewest = float(case.time.end) / solver.step_limit(case)
    return [
        {
            "problem": name,
            "degree": degree,
            "tolerance": tolerance,
            "error": from_oracle.distance(run.theta, expected),
            "steps": run.steps,
            "Euler's fewest steps": fewest,
            "reference's error": from_oracle.distance(looser, expected),
        }
        for tolerance, run in runs.items()
    ]


def judge(rows: Sequence[Row]) -> Finding:
    if (worst := max(column(rows, "reference's error"))) > _REFERENCE_SHARE * min(_TOLERANCES):
        return uncertain_reference(worst)
    share = max(row["error"] / row["tolerance"] for row in rows)
    gains = [row["Euler's fewest steps"] / row["steps"] for row in rows if row["problem"] == "stiff"]
    # One rejected step more or less moves an error severalfold, so the gate allows half the tolerance.
    figures = {"largest error/tolerance": Figure(share, "lower", absolute=0.5)}
    for name in dict.fromkeys(column(rows, "problem")):
        figures[f"{name}: most steps"] = count_figure(max(column(rows, "steps", problem=name)))
    when_stiff = ""
    if gains:
        when_stiff = (
            f", and on the stiff problem forward Euler needs at least {min(gains):.0f} times the steps"
        )
    return Finding(
        verdict(share <= 1, min(gains) >= _STIFF_GAIN if gains else None),
        f"At tolerances of {range_of(_TOLERANCES, '.0e')}, the error against LSODA on the same nodes is at "
        f"most {share:.2g} times the tolerance{when_stiff}.",
        figures,
    )


ADAPTIVE_TIME = Claim(
    id="adaptive-time",
    part=Part.SOLVER,
    statement="Adaptive steps meet their tolerance, whether or not the problem is stiff.",
    criterion="At each node and output time the error is under time.tolerance. The stiff problem takes at "
    f"most 1/{_STIFF_GAIN} of the steps that forward Euler's stability limit asks for.",
    levels=[(name, 32) for name in _PROBLEMS],
    full_levels=[(name, degree) for name in _PROBLEMS for degree in (32, 100, 200)],
    measure=measure,
    judge=judge,
    plots=(Plot("tolerance", ("error",), by=("problem", "degree"), bound="tolerance"),),
)
