"""Both Euler methods on the two examples, against a far better integrator of the same system."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from .... import solver
from ....model import Case, load_case
from ....solver.numerics.arrays import Vector
from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, error_figure, verdict
from ...judge import judge_order
from ...references.plain import plain_flow, plain_matrix
from ..figures import objections, observed_orders, order_figures, range_of
from . import readings

_EXAMPLES = ("sand", "berino")
_METHODS = ("forward-euler", "backward-euler")
_STEPS = (125, 250, 500)  # the paper takes 1000, which --full adds
_TOLERANCE = 1e-13  # of the reference, for each step
_FLOOR = 1e-11  # what the reference's steps and a few thousand roundings may add up to


def _reference(case: Case) -> Vector:
    """The final state by Dormand and Prince's method of order 8, on the same nodes and in plain NumPy."""
    from scipy.integrate import solve_ivp

    z, matrix = plain_matrix(case)
    flow, end = plain_flow(case, z, matrix), float(case.time.end)
    initial, source = case.initial.theta, case.source
    top, bottom = case.conditions["top"].theta, case.conditions["bottom"].theta
    assert initial and source and top and bottom

    def pinned(t: float, interior: Vector) -> Vector:
        return np.hstack([top(z[0], t), interior, bottom(z[-1], t)])

    def rate(t: float, interior: Vector) -> Vector:
        return (flow(pinned(t, interior)) + source.rate(z, t))[1:-1]

    run = solve_ivp(rate, (0, end), initial(z)[1:-1], method="DOP853", rtol=_TOLERANCE, atol=_TOLERANCE)
    if not run.success:
        raise ArithmeticError(run.message)
    return pinned(end, run.y[:, -1])


def measure(level: tuple[str, Sequence[int]]) -> list[Row]:
    name, counts = level
    case = load_case(name, {"output": None})
    reference, rows = _reference(case), []
    for method in _METHODS:
        for count in counts:
            step = case.time.end / Fraction(count)
            final = solver.solve(case.with_settings({"time.method": method, "time.step": step})).theta[-1]
            error = solver.chebyshev.l2_norm(final - reference)
            rows.append({"case": name, "method": method, "Δt": float(step), "error": error})
    return rows


def judge(rows: Sequence[Row]) -> Finding:
    studies, figures = {}, {}
    for name, method in dict.fromkeys((row["case"], row["method"]) for row in rows):
        steps, errors = (column(rows, heading, case=name, method=method) for heading in ("Δt", "error"))
        studies[f"{name} {method}"] = judge_order(steps, errors, 1, floor=_FLOOR, sharp=True, spacings=True)
        figures[f"{name} {method} error"] = error_figure(errors[-1], _FLOOR)
    return Finding(
        verdict(*(study.holds for study in studies.values())),
        f"With Δt from {range_of(column(rows, 'Δt'))} s, forward and backward Euler, against a "
        "method of order 8 on the same nodes, have "
        f"{observed_orders(studies.values())}.",
        figures | order_figures(studies),
        objections(studies),
    )


TIME_ORDER = Claim(
    id="time-order",
    part=Part.PAPER,
    statement="Each Euler method converges with order 1 in time.",
    cites="Section 1, which cites order 1 in time from earlier experiments",
    criterion="On both examples the order of the final error in L²_w is 1, and no more, for each method.",
    readings=(
        "The paper calls its scheme forward Euler and analyses backward Euler, so both are judged.",
        *readings.EXAMPLE_RUNS,
    ),
    recorded=Verdict.SUPPORTED,
    revision=2,
    levels=[(name, _STEPS) for name in _EXAMPLES],
    full_levels=[(name, (*_STEPS, 1000, 2000, 4000)) for name in _EXAMPLES],
    measure=measure,
    judge=judge,
    plots=(Plot("Δt", ("error",), by=("case", "method"), slopes=(1,)),),
)
