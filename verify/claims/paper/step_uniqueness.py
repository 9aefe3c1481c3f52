"""Solutions of one implicit step, sought from many starting points.

For n < 2 the slope of K in h is unbounded at saturation. A nearly saturated point that is fed from above then
draws more water the wetter it is, faster than it stores it, and θ − Δt·L(θ) folds back, whatever Δt is.
The paper's P_N is the orthogonal projection and the solver's is interpolation, so both are examined.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev

from .... import oracle, solver
from ....model import Case, load_case
from ....solver.numerics.arrays import Vector
from ....solver.stepping import backward_euler
from ....solver.stepping.problem import Problem
from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, fixed_figure, verdict
from . import projected_step, readings
from .hypotheses import Hypothesis, locally_lipschitz, margin, provided
from .listings import listing
from .piecewise import sobolev_norm

_RANDOM_STARTS = 6
_TOP_SUCTION = 10  # cm; dry enough for the wet column's previous state to be unsaturated
_NORM_DEGREE = 128  # gives ‖L‖ a few digits, and its term is under a thousandth of the sum
_SOLVED = 1e-12  # the largest error of a solution: round-off, with room for a condition number of 1000
_DISTINCT = 1000 * _SOLVED


class Level(NamedTuple):
    soil: str
    degree: int
    step: Fraction
    suction: Fraction | None = None  # at the bottom of a wet column; None for the example's own first step


class ProjectedLevel(NamedTuple):
    """The sand, with θs − θ linear in depth in the solution that is chosen."""

    degree: int
    step: Fraction = Fraction(6)
    top_deficit: float = 1e-2
    bottom_deficit: float = 1e-6  # on the wet side of the fold


class Search(NamedTuple):
    previous: Chebyshev
    starts: int
    ends: list[Chebyshev]
    error: Callable[[Chebyshev], float]
    rate_norm: Callable[[Chebyshev], float]  # ‖L‖ in L²_w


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


def _interpolated(case: Case, level: Level) -> Search:
    space, step = solver.discretise(case), float(level.step)
    known, starts = _step_data(case, space, level)
    saturations = np.random.default_rng(0).uniform(0.1, 0.9, (_RANDOM_STARTS, known.size))
    starts += list(float(case.soil.theta_r) + float(case.soil.theta_s - case.soil.theta_r) * saturations)
    problem, x = Problem(case, space), solver.chebyshev.nodes(level.degree)
    attempts = [backward_euler.implicit_step(problem, known, step, start) for start in starts]
    return Search(
        Chebyshev(solver.chebyshev.to_coefficients(known)),
        len(starts),
        [Chebyshev(solver.chebyshev.to_coefficients(theta)) for theta, factors in attempts if factors],
        lambda theta: _error(case, space, known, step, theta(x)),
        lambda theta: solver.chebyshev.l2_norm(space.rate(theta(x))),
    )


def _projected(case: Case, level: ProjectedLevel) -> Search:
    step, saturated = float(level.step), float(case.soil.theta_s)
    chosen = np.zeros(level.degree + 1)
    chosen[0] = (level.top_deficit + level.bottom_deficit) / 2
    chosen[1] = (level.top_deficit - level.bottom_deficit) / 2
    previous = projected_step.state_before(case, step, chosen)
    ends = [chosen, projected_step.solve(case, step, previous, start=previous)]
    z = float(case.column.depth) * (1 - solver.chebyshev.nodes(_NORM_DEGREE)) / 2

    def deficit_of(theta: Chebyshev) -> Vector:
        coefficients = (saturated - theta).coef  # NumPy drops trailing zeros
        return np.pad(coefficients, (0, previous.size - coefficients.size)).astype(float)

    return Search(
        saturated - Chebyshev(previous),
        len(ends),
        [saturated - Chebyshev(deficit) for deficit in ends],
        lambda theta: projected_step.error(case, step, previous, deficit_of(theta)),
        lambda theta: solver.chebyshev.l2_norm(projected_step.integral(case, deficit_of(theta), z)),
    )


def _extremes(theta: Chebyshev) -> tuple[float, float]:
    """Over the whole column, since a polynomial may pass θs between its nodes."""
    values = theta(np.append(np.clip(theta.deriv().roots().real, -1, 1), [-1, 1]))
    return values.min(), values.max()


def _distance(one: Chebyshev, other: Chebyshev) -> float:
    """The largest at the nodes."""
    return float(np.abs((one - other)(solver.chebyshev.nodes(max(one.degree(), other.degree())))).max())


def _conditions(case: Case, step: float, search: Search, solutions: list[Chebyshev]) -> Row:
    """What the lemma asks of a first step. Its C₀ is generic; (3.6) gives one of at least ‖θ₀‖² + 2Δt."""
    sums = (
        sobolev_norm([theta - search.previous], 0) ** 2
        + sobolev_norm([theta], 0) ** 2
        + step * search.rate_norm(theta) ** 2
        for theta in solutions
    )
    reached = np.array([_extremes(theta) for theta in (search.previous, *solutions)])
    return {
        "sum (3.4) / C₀": max(sums) / (sobolev_norm([search.previous], 0) ** 2 + 2 * step),
        **margin(case, reached.min(), reached.max()),
    }


def measure(level: Level | ProjectedLevel) -> list[Row]:
    closed, step = {"top": None, "bottom": None, "space.degree": level.degree}, float(level.step)
    if isinstance(level, Level):
        case = load_case(level.soil, closed)
        search = _interpolated(case, level)
        row = {"case": level.soil if level.suction is None else f"wet {level.soil}", "P_N": "interpolant"}
    else:
        case = load_case("sand", closed)
        search = _projected(case, level)
        row = {"case": "wet sand", "P_N": "orthogonal"}
    distinct: list[Chebyshev] = []
    for theta in search.ends:
        if all(_distance(theta, other) > _DISTINCT for other in distinct):
            distinct.append(theta)
    return [
        {
            **row,
            "N": level.degree,
            "Δt": step,
            "starts": search.starts,
            "converged": len(search.ends),
            "solutions": len(distinct),
            "distance": max((_distance(*pair) for pair in combinations(distinct, 2)), default=0.0),
            "error": max(map(search.error, distinct), default=0.0),
            **(_conditions(case, step, search, distinct) if len(distinct) > 1 else {}),
        }
    ]


def _unique(row: Row) -> bool | None:
    return row["solutions"] == 1 if row["converged"] >= 2 and row["error"] <= _SOLVED else None


def _hypotheses(several: Sequence[Row]) -> tuple[Hypothesis, ...]:
    projected = [row for row in several if row["P_N"] == "orthogonal"]
    share = max(column(several, "sum (3.4) / C₀"))
    found = (
        f"two at N = {row['N']}, {row['distance']:.1e} apart and good to {row['error']:.0e}"
        for row in projected
    )
    return (
        Hypothesis(
            "Both solve (3.2), with P_N the orthogonal projection, S = 0, no end values and a polynomial θ⁰",
            bool(projected),
            "; ".join(found) or "only the interpolant has shown two solutions",
        ),
        Hypothesis(
            "Both satisfy the stability condition (3.4)",
            share <= 1,
            f"its sum is at most {share:.2f} of ‖θ⁰‖² + 2Δt, the least C₀ that (3.6) gives",
        ),
        locally_lipschitz(several),
    )


def judge(rows: Sequence[Row]) -> Finding:
    unique = [_unique(row) for row in rows]
    several = [row for row, one in zip(rows, unique, strict=True) if one is False]
    if not several:
        return Finding(
            verdict(*unique),
            f"A search from several starting points finds exactly one solution in "
            f"{unique.count(True)} of {len(rows)} steps.",
        )
    widest = max(several, key=lambda row: row["distance"])
    finding = Finding(
        verdict(*unique),
        f"One step of {widest['Δt']:g} s for {widest['case']} at N = {widest['N']} ({widest['P_N']} P_N) has "
        f"{widest['solutions']} solutions, {widest['distance']:.1e} apart "
        f"and each good to {widest['error']:.0e}.",
        {"distance between solutions": fixed_figure(widest["distance"], _SOLVED)},
        (
            f"The search found a single solution in {unique.count(True)} of the {len(rows)} steps.",
            "The lemma limits neither Δt nor the state. These states are close to saturation, unlike the "
            "examples'.",
        ),
        (listing("step_uniqueness"),),
    )
    return provided(finding, *_hypotheses(several))


def _levels(*degrees: int) -> list[Level]:
    steps = (Fraction("0.06"), Fraction("0.6"), Fraction(6))
    examples = [Level(soil, degrees[-1], step) for soil in ("sand", "berino") for step in steps]
    # For short steps the fold lies at a suction proportional to Δt, and Δt/60 cm is on its wet side.
    return examples + [Level("sand", degree, step, step / 60) for degree in degrees for step in steps[:2]]


STEP_UNIQUENESS = Claim(
    id="step-uniqueness",
    part=Part.PAPER,
    statement="A solution of the implicit step that meets the stability estimate is the only one.",
    cites="Lemma 3.4, on the scheme (3.2)",
    criterion="Refuted if one step has two unsaturated solutions more than 1e-9 apart, each good to 1e-12, "
    "with the orthogonal projection of the integral itself.",
    recorded=Verdict.REFUTED,
    readings=(
        f"{readings.POTENTIAL} With H = h + z, the mirror image of the same state is the counterexample: the "
        "listing solves both.",
        readings.INTEGRAL,
        readings.BACKWARD_EULER,
        "P_N is the orthogonal projection, as (2.11) says. The table also has the interpolant at the nodes.",
    ),
    revision=2,
    levels=[*_levels(32, 100), ProjectedLevel(4)],
    full_levels=[*_levels(32, 100, 200), ProjectedLevel(4), ProjectedLevel(8)],
    measure=measure,
    judge=judge,
    plots=(Plot("Δt", ("distance",), by=("case", "P_N", "N"), scale="semilogx"),),
)
