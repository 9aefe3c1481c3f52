"""What the values pinned at the ends do to the rest of the column."""

from collections.abc import Sequence

import numpy as np

from .... import solver
from ....model import load_case
from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, fixed_figure, verdict
from ...orders import observed_order
from .decay import order_text, vanishes

EXAMPLES = ("sand", "berino")
_FLOOR = 1e-12  # ten times the worst rounding of θ over a thousand steps


def measure(level: tuple[str, int]) -> list[Row]:
    name, degree = level
    case = load_case(name).with_settings({"space.degree": degree})
    pinned = solver.solve(case).theta[-1]
    closed = solver.solve(case.with_settings({"top": None, "bottom": None})).theta[-1]
    effect = np.abs(pinned - closed)
    return [
        {
            "example": name,
            "N": degree,
            "effect on other nodes": effect[1:-1].max(),
            "jump at the surface": effect[0],
            "jump at the bottom": effect[-1],
        }
    ]


def judge(rows: Sequence[Row]) -> Finding:
    effects = {
        name: (column(rows, "N", example=name), column(rows, "effect on other nodes", example=name))
        for name in EXAMPLES
    }
    dying = [vanishes(*series, _FLOOR) for series in effects.values()]
    orders = (f"{order_text(observed_order(*effects[name], _FLOOR), 1)} ({name})" for name in EXAMPLES)
    return Finding(
        verdict(*(None if dies is None else not dies for dies in dying)),
        f"decays at order {', '.join(orders)}",
        {f"{name} effect": fixed_figure(effect[-1], _FLOOR) for name, (_, effect) in effects.items()},
        ("A point has no weight in an integral. An end node's quadrature weight falls as N⁻².",),
    )


CLAIM = Claim(
    id="pinned-ends",
    part=Part.PAPER,
    statement="Point values at the ends act on the solution.",
    criterion="On both examples, the largest difference between pinned and closed ends at the other nodes, "
    "at the end time, levels off above round-off as N grows: its order of decay is under 0.1.",
    recorded=Verdict.REFUTED,
    levels=tuple((name, degree) for name in EXAMPLES for degree in (50, 100, 200, 400)),
    full_levels=tuple((name, degree) for name in EXAMPLES for degree in (50, 100, 200, 400, 800, 1600)),
    measure=measure,
    judge=judge,
    plots=(
        Plot(
            "N",
            ("effect on other nodes", "jump at the surface"),
            by=("example",),
            slopes=(-2,),
            quantity="|pinned θ − closed θ|",
        ),
    ),
)
