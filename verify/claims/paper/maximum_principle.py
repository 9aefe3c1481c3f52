"""The paper's bound on θ, on a uniformly wet column, where gravity alone moves the water."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from .... import oracle, solver
from ....model import Case, load_case
from ....solver.arrays import Vector
from ...claim import Claim, Finding, Part, Plot, Row, Verdict, fixed_figure, verdict

_THETA = Fraction(1, 5)  # within both examples' initial range
_PROBE = Fraction(3, 4)  # of the depth: all of this point's bonds reach upwards
_ROUND_OFF = 1e-13  # a hundred steps, each solved to a few units in the last place of θ


class Level(NamedTuple):
    soil: str
    degree: int
    steps: int
    source: Fraction = Fraction(0)


def uniform_column(level: Level) -> Case:
    """An example's column for one second, with the same θ at first and at both ends."""
    uniform, step = {"theta": _THETA}, Fraction(1, level.steps)
    return load_case(
        level.soil,
        {
            **dict.fromkeys(("initial", "top", "bottom"), uniform),
            "source.rate": level.source,
            "space.degree": level.degree,
            "time": {"end": 1, "step": step, "method": "backward-euler"},
            "output": {"times": [n * step for n in range(1, level.steps + 1)]},
        },
    )


def printed_bound(source: Fraction, times: Vector) -> Vector:
    """e^(t/2)·‖S‖ plus the largest initial or end value. A constant has the norm √π·|S|."""
    return np.exp(times / 2) * np.sqrt(np.pi) * abs(float(source)) + float(_THETA)


def _exact_solution(case: Case, source: Fraction) -> Row:
    """Without a source θ starts on the bound, so any positive rate takes it past."""
    flow = oracle.operator(case, [_PROBE * case.column.depth], digits=20)[0]
    gravity = case.kernel_scale * case.kernel.delta * case.column.depth / 4
    return {
        "L by oracle": float(flow),
        "scale·K·δZ/4": float(gravity) * float(oracle.conductivity(case, _THETA)),
        "exact θ passes": "yes" if not source and flow.value > flow.error else "not shown",
    }


def _computed_solution(case: Case, source: Fraction) -> Row:
    solution = solver.solve(case)
    excess = solution.theta.max(axis=1) - printed_bound(source, solution.times)
    return {"θ − bound": excess.max()}


def measure(level: Level) -> list[Row]:
    case = uniform_column(level)
    setting = {"soil": level.soil, "N": level.degree, "Δt": 1 / level.steps}
    return [{**setting, **_computed_solution(case, level.source), **_exact_solution(case, level.source)}]


def _bound_holds(rows: Sequence[Row]) -> bool | None:
    """Undecided unless the oracle and every run agree."""
    passes = [row["θ − bound"] > _ROUND_OFF for row in rows]
    passes += [row["exact θ passes"] == "yes" for row in rows]
    return False if all(passes) else None if any(passes) else True


def judge(rows: Sequence[Row]) -> Finding:
    finest = {row["soil"]: row for row in rows}
    figures = {}
    for soil, row in finest.items():
        figures[f"{soil} excess"] = fixed_figure(row["θ − bound"], _ROUND_OFF)
        figures[f"{soil} rate"] = fixed_figure(row["L by oracle"])
    excess = max(row["θ − bound"] for row in finest.values())
    return Finding(
        verdict(*(_bound_holds([row for row in rows if row["soil"] == soil]) for soil in finest)),
        f"uniform θ is {abs(excess):.1e} {'above' if excess > 0 else 'under'} the bound within 1 s",
        figures,
        ("The bound leaves out gravity. The claim potential-maximum tests the principle for H instead.",),
    )


def _levels(*sizes: tuple[int, int]) -> list[Level]:
    return [Level(soil, *size) for soil in ("sand", "berino") for size in sizes]


MAXIMUM_PRINCIPLE = Claim(
    id="maximum-principle",
    part=Part.PAPER,
    statement="θ stays below its largest initial or end value plus e^(t/2)·‖S‖.",
    criterion="Refuted if a uniform θ passes the bound in every run, and the oracle's rate confirms it.",
    recorded=Verdict.REFUTED,
    levels=_levels((16, 4), (32, 8), (64, 16)),
    full_levels=_levels((16, 4), (32, 8), (64, 16), (128, 32), (256, 64)),
    measure=measure,
    judge=judge,
    plots=(Plot("N", ("θ − bound",), by=("soil",), scale="semilogx"),),
)
