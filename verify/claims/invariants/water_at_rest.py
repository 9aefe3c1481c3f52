"""A constant potential, set up with the oracle's retention curve, is left to the solver for an hour."""

from collections.abc import Sequence

from .... import solver
from ...claim import Claim, Finding, Part, Plot, Row, column, error_figure, verdict
from ...references import from_oracle
from ..columns import COLUMNS, closed_column, fixed_step_orders
from ..figures import range_of

_POTENTIAL = -70  # cm
_END, _STEPS = 3600, 200
_BOUND = _STEPS * from_oracle.EPSILON  # θ < 1 is rounded once a step, and a stable step magnifies nothing


def measure(level: tuple[str, int]) -> list[Row]:
    name, degree = level
    closed = closed_column(name, {"space.degree": degree, "time.end": _END, "time.step": _END / _STEPS})
    head = {"head": f"{_POTENTIAL} + z"}
    cases = {"closed": closed, "Dirichlet": closed.with_settings({"top": head, "bottom": head})}
    rest = from_oracle.at_rest(closed, _POTENTIAL)
    rows: list[Row] = []
    for ends, case in cases.items():
        runs = [
            solver.solve(case.with_settings({"time.method": m}), initial=rest) for m in fixed_step_orders()
        ]
        drift = max(from_oracle.distance(run.theta, rest(run.depths)) for run in runs)
        rows.append({"column": name, "ends": ends, "degree": degree, "drift of θ": drift, "bound": _BOUND})
    return rows


def judge(rows: Sequence[Row]) -> Finding:
    drift = max(column(rows, "drift of θ"))
    return Finding(
        verdict(drift <= _BOUND),
        f"In {_STEPS} steps at degree {range_of(column(rows, 'degree'))}, with closed and with Dirichlet "
        f"ends, θ moves at most {drift:.0e} from the oracle's hydrostatic state.",
        {"drift": error_figure(drift, _BOUND)},
    )


WATER_AT_REST = Claim(
    id="water-at-rest",
    part=Part.SOLVER,
    statement="Water at a constant potential H stays at rest.",
    criterion="With every fixed-step method, θ drifts by at most one machine epsilon per step.",
    levels=[(name, degree) for name in COLUMNS for degree in (7, 32, 100)],
    full_levels=[(name, degree) for name in COLUMNS for degree in (7, 32, 100, 255, 512)],
    measure=measure,
    judge=judge,
    plots=(Plot("degree", ("drift of θ",), by=("column", "ends"), scale="semilogx", bound="bound"),),
)
