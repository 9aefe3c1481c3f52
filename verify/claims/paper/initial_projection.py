"""Whether the examples meet the assumption on the initial state under which the paper's analysis holds."""

from collections.abc import Sequence

from ....model import load_case
from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, error_figure, fixed_figure, verdict
from ...judge import judge_order
from ..figures import objections, observed_orders, range_of
from .hypotheses import Hypothesis, provided
from .listings import listing
from .piecewise import piecewise, project, sobolev_norm

EXAMPLES = ("sand", "berino")
_PIECE_DEGREE = 24  # the last coefficient of Berino's cosine is then far below ε
_FLOOR = 1e-11  # each of a thousand coefficients is off by up to Nπε, the rounding of cos Nφ


def measure(level: tuple[str, int]) -> list[Row]:
    name, degree = level
    case = load_case(name)
    theta, depth = case.initial.theta, float(case.column.depth)
    assert theta
    breaks = [1 - 2 * float(z) / depth for z in case.initial.breaks]
    state = piecewise(lambda x: theta(depth * (1 - x) / 2), breaks, _PIECE_DEGREE)
    projected, norm = project(state, degree), sobolev_norm(state, 0)
    error = sobolev_norm(state, 0, minus=projected) / norm
    kept = sobolev_norm([projected], 0) / norm
    return [
        {
            "example": name,
            "N": degree,
            "relative error": error,
            "N²·error": degree**2 * error,
            "defect in Pythagoras": abs(kept**2 + error**2 - 1),
        }
    ]


def judge(rows: Sequence[Row]) -> Finding:
    errors = {
        name: (column(rows, "N", example=name), column(rows, "relative error", example=name))
        for name in EXAMPLES
    }
    studies = {name: judge_order(*series, 2, floor=_FLOOR) for name, series in errors.items()}
    orders = {name: study.order for name, study in studies.items()}
    found = " and ".join(
        f"is at round-off for {name}"
        if error[-1] <= _FLOOR
        else f"has {observed_orders([studies[name]])} for {name}"
        for name, (_, error) in errors.items()
    )
    figures = {f"{name} error": error_figure(error[-1], _FLOOR) for name, (_, error) in errors.items()}
    defect = max(column(rows, "defect in Pythagoras"))
    finding = Finding(
        verdict(*(errors[name][1][-1] <= _FLOOR or study.holds for name, study in studies.items())),
        f"For N from {range_of(column(rows, 'N'))}, the error of the best approximation in L²_w "
        f"{found}, where the assumption asks for order 2.",
        figures
        | {f"{name} order": fixed_figure(order) for name, order in orders.items() if order is not None},
        (
            "An example that lies outside an assumption refutes no theorem. The analysis does not cover it.",
            "P_N is the best approximation in L²_w, so no other discrete initial state does better.",
            *objections(studies),
        ),
        (listing("initial_projection"),),
    )
    orthogonal = Hypothesis(
        "The discrete initial state is the orthogonal projection P_N θ⁰, as in (3.2)",
        defect <= _FLOOR,
        f"‖P_N θ⁰‖² + ‖θ⁰ − P_N θ⁰‖² is ‖θ⁰‖² to a relative {defect:.0e}",
    )
    return provided(finding, orthogonal)


CLAIM = Claim(
    id="initial-projection",
    part=Part.PAPER,
    statement="Both examples meet the assumption that the initial state is approximated to order 2 in L²_w. "
    "An example outside it refutes no theorem.",
    cites="Assumption (3.1) at μ = 0, on Examples 4.1 and 4.2",
    criterion="On both examples, ‖θ⁰ − P_N θ⁰‖ falls at order 2 or faster, or down to round-off.",
    readings=(
        "Assumption (3.1) is read as printed, for every μ from 0 to 2. At μ = 0 it asks for order 2. A "
        "kink, whose order is 3/2, meets it only for μ ≥ 1/2.",
    ),
    recorded=Verdict.REFUTED,
    revision=2,
    levels=tuple((name, 2**k) for name in EXAMPLES for k in range(4, 9)),
    full_levels=tuple((name, 2**k) for name in EXAMPLES for k in range(4, 11)),
    measure=measure,
    judge=judge,
    plots=(Plot("N", ("relative error",), by=("example",), slopes=(-1.5, -2)),),
)
