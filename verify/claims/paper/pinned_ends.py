"""What the values pinned at the ends do to the rest of the column."""

from collections.abc import Sequence

import numpy as np

from .... import solver
from ....model import Case, load_case
from ....solver.numerics.arrays import Vector
from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, fixed_figure, verdict
from ...judge import judge_order
from ..figures import objections, observed_orders, range_of
from . import readings
from .hypotheses import Hypothesis, provided
from .listings import listing

EXAMPLES = ("sand", "berino")
_FLOOR = 1e-12  # ten times the worst rounding of θ over a thousand steps
SLOWEST_DECAY = 0.2  # the lowest order that the judge's margin of 0.1 keeps apart from no decay at all


def end_values(case: Case) -> Vector:
    """The given θ at the surface and at the bottom, at the end time."""
    top, bottom = (case.conditions[name].theta for name in ("top", "bottom"))
    assert top and bottom
    depth, end = float(case.column.depth), float(case.time.end)
    return np.array([top(0.0, end), bottom(depth, end)])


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
            "end values off by": np.abs(pinned[[0, -1]] - end_values(case)).max(),
        }
    ]


def judge(rows: Sequence[Row]) -> Finding:
    effects = {
        name: (column(rows, "N", example=name), column(rows, "effect on other nodes", example=name))
        for name in EXAMPLES
    }
    decays = {name: judge_order(*series, SLOWEST_DECAY, floor=_FLOOR) for name, series in effects.items()}
    found = " and ".join(
        f"from {effect[0]:.1e} to {effect[-1]:.1e} for {name} ({observed_orders([decays[name]])})"
        for name, (_, effect) in effects.items()
    )
    finding = Finding(
        verdict(*(None if decay.holds is None else not decay.holds for decay in decays.values())),
        f"As N goes from {range_of(column(rows, 'N'))}, the largest difference between pinned and closed "
        f"ends at the other nodes goes {found}.",
        {f"{name} effect": fixed_figure(effect[-1], _FLOOR) for name, (_, effect) in effects.items()},
        (
            "A point has no weight in an integral. An end node's quadrature weight falls as N⁻².",
            "The paper gives this as the kernel's purpose, not as a theorem. At any fixed N the end values "
            "do have an effect.",
            *objections(decays),
        ),
        (listing("pinned_ends"),),
    )
    missed = max(column(rows, "end values off by"))
    imposed = Hypothesis(
        "The examples' end values are imposed at the end nodes, as in (2.10)",
        missed <= _FLOOR,
        f"the runs end within {missed:.0e} of them",
    )
    jump = min(max(row["jump at the surface"], row["jump at the bottom"]) for row in rows)
    distinct = Hypothesis(
        "They differ from what a closed column does unaided, so that there is an effect to find",
        jump > _FLOOR,
        f"by {jump:.2g} or more in every run",
    )
    return provided(finding, imposed, distinct)


CLAIM = Claim(
    id="pinned-ends",
    part=Part.PAPER,
    statement="With the distributed kernel, the boundary conditions are effective in the model.",
    cites="The sentence that introduces (2.3), and the end values (2.10)",
    criterion="On both examples, the largest difference between pinned and closed ends at the other nodes, "
    "at the end time, levels off above round-off as N grows: its order of decay is under 0.1.",
    readings=(
        "“Effective” means changing the model's solution inside the column, which is the limit as N grows.",
        f"{readings.POTENTIAL} The listing also measures the effect with H = h + z.",
        readings.INTEGRAL,
        readings.COLLOCATION,
        readings.SINK,
    ),
    recorded=Verdict.REFUTED,
    revision=2,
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
