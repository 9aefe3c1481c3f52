"""The paper's bound on θ, on a uniformly wet column, where gravity alone moves the water."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from .... import oracle, solver
from ....model import Case, load_case
from ....model.kernels import Distributed
from ....solver.arrays import Vector
from ...claim import Claim, Finding, Part, Plot, Row, Verdict, fixed_figure, verdict

_THETA = Fraction(1, 5)  # within both examples' initial range
_PROBE = Fraction(3, 4)  # of the depth: all of this point's bonds reach upwards
_DIGITS = 16  # all that a float holds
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
    (flow,) = oracle.certify(case, [_PROBE * case.column.depth], digits=_DIGITS)
    assert isinstance(case.kernel, Distributed)
    gravity = case.kernel_scale * case.kernel.delta * case.column.depth / 4
    rises = flow.lower is not None and flow.lower > 0
    falls = flow.upper is not None and flow.upper <= 0
    return {
        "depth": float(flow.depth),
        "L at least": flow.lower_text,
        "L at most": flow.upper_text,
        "scale·K·δZ/4": float(gravity) * float(oracle.conductivity(case, _THETA)),
        "exact θ passes": "not shown" if source or falls else "yes" if rises else "undecided",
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
    """Undecided unless the enclosure and every run agree."""
    if any(row["exact θ passes"] == "undecided" for row in rows):
        return None
    passes = [row["θ − bound"] > _ROUND_OFF for row in rows]
    passes += [row["exact θ passes"] == "yes" for row in rows]
    return False if all(passes) else None if any(passes) else True


def _command(row: Row) -> str:
    state = f"--set initial.theta={float(_THETA)}"
    return f"peririchards operator {row['soil']} {state} --depth {row['depth']} --digits {_DIGITS} --certify"


def judge(rows: Sequence[Row]) -> Finding:
    finest = {row["soil"]: row for row in rows}
    figures = {}
    for soil, row in finest.items():
        figures[f"{soil} excess"] = fixed_figure(row["θ − bound"], _ROUND_OFF)
        if np.isfinite(rate := float(row["L at least"])):
            figures[f"{soil} rate"] = fixed_figure(rate)
    excess = max(row["θ − bound"] for row in finest.values())
    return Finding(
        verdict(*(_bound_holds([row for row in rows if row["soil"] == soil]) for soil in finest)),
        f"uniform θ: {abs(excess):.1e} {'over' if excess > 0 else 'under'} the bound within 1 s",
        figures,
        ("The bound leaves out gravity. The claim potential-maximum tests the principle for H instead.",),
        tuple(map(_command, finest.values())),
    )


def _levels(*sizes: tuple[int, int]) -> list[Level]:
    return [Level(soil, *size) for soil in ("sand", "berino") for size in sizes]


MAXIMUM_PRINCIPLE = Claim(
    id="maximum-principle",
    part=Part.PAPER,
    statement="θ stays below its largest initial or end value plus e^(t/2)·‖S‖.",
    criterion="Refuted if a uniform θ passes the bound in every run, and an enclosure proves L > 0.",
    recorded=Verdict.REFUTED,
    levels=_levels((16, 4), (32, 8), (64, 16)),
    full_levels=_levels((16, 4), (32, 8), (64, 16), (128, 32), (256, 64)),
    measure=measure,
    judge=judge,
    plots=(Plot("N", ("θ − bound",), by=("soil",), scale="semilogx"),),
)
