"""Solutions of one implicit step, sought from many starting points.

For n < 2 the slope of K in h is unbounded at saturation. A nearly saturated point that is fed from above then
draws more water the wetter it is, faster than it stores it, and θ − Δt·L(θ) folds back, whatever Δt is.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import numpy as np

from .... import oracle, solver
from ....model import Case, load_case
from ....solver import backward_euler
from ....solver.arrays import Vector
from ....solver.problem import Problem
from ...claim import Claim, Finding, Part, Plot, Row, Verdict, fixed_figure, verdict

_RANDOM_STARTS = 6
_TOP_SUCTION = 10  # cm; dry enough for the wet column's previous state to be unsaturated
_SOLVED = 1e-12  # the largest error of a solution: round-off, with room for a condition number of 1000
_DISTINCT = 1000 * _SOLVED


class Level(NamedTuple):
    soil: str
    degree: int
    step: Fraction
    suction: Fraction | None = None  # at the bottom of a wet column; None for the example's own first step


def _error(case: Case, space: solver.Discretisation, known: Vector, step: float, theta: Vector) -> float:
    """The distance to a true solution: Newton's correction, with the oracle's curves in the residual."""
    k = np.array([float(oracle.conductivity(case, each, digits=17)) for each in theta])
    potential = np.array([float(oracle.head(case, each, digits=17)) for each in theta]) - space.nodes
    flows = space.bonds.weights * (k + k[:, None]) / 2 * (potential - potential[:, None])
    matrix = np.eye(theta.size) - step * space.jacobian(theta)
    return float(np.abs(np.linalg.solve(matrix, known + step * flows.sum(axis=1) - theta)).max())


def _step_data(case: Case, space: solver.Discretisation, level: Level) -> tuple[Vector, list[Vector]]:
    """θₙ₋₁ + Δt·S, and the starting points that the data suggest."""
    z, step = space.nodes, float(level.step)
    if level.suction is None:
        assert case.initial.theta and case.source
        previous = case.initial.theta(z)
        return previous + step * case.source.rate(z), [previous]
    # Without a source, step backwards from a chosen state, which is then one solution.
    heads = -float(level.suction) - _TOP_SUCTION * (1 - z / z[-1])
    chosen = np.array([float(oracle.water_content(case, head, digits=17)) for head in heads])
    previous = chosen - step * space.rate(chosen)
    if not (float(case.soil.theta_r) < previous.min() and previous.max() < float(case.soil.theta_s)):
        raise ValueError("The wet column's previous state is outside the soil's range.")
    return previous, [previous, chosen]


def measure(level: Level) -> list[Row]:
    case = load_case(level.soil, {"top": None, "bottom": None, "space.degree": level.degree})
    space, step = solver.discretise(case), float(level.step)
    known, starts = _step_data(case, space, level)
    saturations = np.random.default_rng(0).uniform(0.1, 0.9, (_RANDOM_STARTS, known.size))
    starts += list(float(case.soil.theta_r) + float(case.soil.theta_s - case.soil.theta_r) * saturations)

    problem = Problem(case, space)
    attempts = [backward_euler.implicit_step(problem, known, step, start) for start in starts]
    ends = [theta for theta, factors in attempts if factors]
    distinct: list[Vector] = []
    for theta in ends:
        if all(np.abs(theta - other).max() > _DISTINCT for other in distinct):
            distinct.append(theta)
    return [
        {
            "case": level.soil if level.suction is None else f"wet {level.soil}",
            "N": level.degree,
            "Δt": step,
            "starts": len(starts),
            "converged": len(ends),
            "solutions": len(distinct),
            "distance": max((np.abs(a - b).max() for a, b in combinations(distinct, 2)), default=0.0),
            "error": max((_error(case, space, known, step, theta) for theta in distinct), default=0.0),
        }
    ]


def _unique(row: Row) -> bool | None:
    return row["solutions"] == 1 if row["converged"] >= 2 and row["error"] <= _SOLVED else None


def judge(rows: Sequence[Row]) -> Finding:
    unique = [_unique(row) for row in rows]
    several = [row for row, one in zip(rows, unique, strict=True) if one is False]
    if not several:
        return Finding(verdict(*unique), f"one solution in {unique.count(True)} of {len(rows)} steps")
    widest = max(several, key=lambda row: row["distance"])
    return Finding(
        verdict(*unique),
        f"{widest['case']}: two solutions, {widest['distance']:.1e} apart",
        {"distance between solutions": fixed_figure(widest["distance"], _SOLVED)},
        (f"The search found a single solution in {unique.count(True)} of the {len(rows)} steps.",),
    )


def _levels(*degrees: int) -> list[Level]:
    steps = (Fraction("0.06"), Fraction("0.6"), Fraction(6))
    examples = [Level(soil, degrees[-1], step) for soil in ("sand", "berino") for step in steps]
    # For short steps the fold lies at a suction proportional to Δt, and Δt/60 cm is on its wet side.
    return examples + [Level("sand", degree, step, step / 60) for degree in degrees for step in steps[:2]]


STEP_UNIQUENESS = Claim(
    id="step-uniqueness",
    part=Part.PAPER,
    statement="The implicit step has one solution.",
    criterion="Refuted if one step has two unsaturated solutions more than 1e-9 apart, each good to 1e-12.",
    recorded=Verdict.REFUTED,
    levels=_levels(32, 100),
    full_levels=_levels(32, 100, 200),
    measure=measure,
    judge=judge,
    plots=(Plot("Δt", ("distance",), by=("case", "N"), scale="semilogx"),),
)
