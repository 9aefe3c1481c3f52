"""How well the best polynomial of degree N meets each example's initial state."""

from collections.abc import Sequence

from ....model import load_case
from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, error_figure, fixed_figure, verdict
from ...orders import observed_order
from .decay import order_text, reaches_order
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
    error = sobolev_norm(state, 0, minus=project(state, degree)) / sobolev_norm(state, 0)
    return [{"example": name, "N": degree, "relative error": error, "N²·error": degree**2 * error}]


def judge(rows: Sequence[Row]) -> Finding:
    errors = {
        name: (column(rows, "N", example=name), column(rows, "relative error", example=name))
        for name in EXAMPLES
    }
    orders = {name: observed_order(*series, _FLOOR) for name, series in errors.items()}
    summaries = (
        f"{name} at round-off" if error[-1] <= _FLOOR else f"{name} order {order_text(orders[name])}"
        for name, (_, error) in errors.items()
    )
    figures = {f"{name} error": error_figure(error[-1], _FLOOR) for name, (_, error) in errors.items()}
    return Finding(
        verdict(*(reaches_order(*series, _FLOOR, order=2) for series in errors.values())),
        ", ".join(summaries),
        figures
        | {f"{name} order": fixed_figure(order) for name, order in orders.items() if order is not None},
        ("P_N is the best approximation in L²_w, so no other discrete initial state does better.",),
    )


CLAIM = Claim(
    id="initial-projection",
    part=Part.PAPER,
    statement="The initial state is met to order 2 in L²_w.",
    criterion="On both examples, ‖θ⁰ − P_N θ⁰‖ falls at an order of 1.9 or more, or down to round-off.",
    recorded=Verdict.REFUTED,
    levels=tuple((name, 2**k) for name in EXAMPLES for k in range(4, 9)),
    full_levels=tuple((name, 2**k) for name in EXAMPLES for k in range(4, 11)),
    measure=measure,
    judge=judge,
    plots=(Plot("N", ("relative error",), by=("example",), slopes=(-1.5, -2)),),
)
