"""The scheme of the paper's lemmas: backward Euler, which there imposes no end values.

In the paper's examples the sink and ‖θ⁰‖ swamp L, so we add a column in which L alone moves the water.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from .... import solver
from ....model import Case, load_case
from ....solver.numerics.arrays import Matrix, Vector
from ...claim import Finding, Row, Verdict, column
from ...references import nodal
from ..every_step import every_step
from . import a_priori

# Berino's soil, wetter below. Time is in days, which makes Δt Σ‖L‖² the largest term of the stability sum.
_NO_SINK = {
    "source": None,
    "output": None,
    "units.time": "d",
    "soil.k_s": 544.32,
    "initial.theta": "0.15 - 0.05*cos(pi*z/30)",
    "time.step": 0.001,
}
_CASES = {
    "sand": ("sand", {}),
    "berino": ("berino", {}),
    "no sink": ("berino", {**_NO_SINK, "time.end": 0.006}),
    "long steps": ("berino", {**_NO_SINK, "time.end": 0.6}),  # each far past forward Euler's limit
}
EXAMPLES = ("sand", "berino", "no sink")
CONDITIONS = (
    "A run that stops refutes. Nothing is shown unless L and every step meet the oracle's L to 1e-6, and "
    "that L outweighs the sink in some run."
)
_OPERATOR_SHARE, _MISMATCH, _STOP = "L/(L + S)", "off the oracle's L", "stops at step"
_SAME_OPERATOR = 1e-6  # Newton's method may leave 1e-12 in θ, and the least Δt·L is about 1e-6
_SHRINKS = 0.75  # changes that fall by a fixed factor have a finite sum; order 1 gives 0.5
_NEGLIGIBLE = 1e-3  # below this the errors in space and time may cancel, and a ratio of changes means nothing


class Level(NamedTuple):
    example: str
    degree: int
    steps: int


LONG_STEPS = Level("long steps", 32, a_priori.PERIODS)


def refined_together(count: int) -> list[Level]:
    """N and the number of steps doubled together."""
    return [Level(name, 16 << k, a_priori.PERIODS << k) for name in EXAMPLES for k in range(count)]


def refined_together_and_alone(count: int) -> list[Level]:
    """Also each refined alone, since the estimates assume no relation between N and Δt."""
    steps = a_priori.PERIODS
    pairs = ((16 << count - 1, steps), (16, steps << count - 1))
    return [
        *refined_together(count),
        *(Level(name, *pair) for name in EXAMPLES for pair in pairs),
        LONG_STEPS,
    ]


def _closed(example: str) -> Case:
    name, settings = _CASES[example]
    return load_case(name, {**settings, "top": None, "bottom": None, "time.method": "backward-euler"})


@cache
def bounds(example: str) -> a_priori.Bounds:
    return a_priori.bounds(_closed(example))


@cache
def _grid(example: str, degree: int) -> nodal.Grid:
    return nodal.grid(_closed(example).with_settings({"space.degree": degree}))


class Run(NamedTuple):
    level: Level
    case: Case
    step: float
    theta: Matrix  # [step number from 0, node]

    @property
    def stopped(self) -> bool:
        return len(self.theta) <= self.level.steps

    def operators(self) -> Matrix:
        """The solver's L(θₙ) from n = 1 on."""
        space = solver.discretise(self.case)
        return np.array([space.rate(theta) for theta in self.theta[1:]])

    def jump_norms(self) -> Vector:
        """‖θₙ − θₙ₋₁‖ from n = 1 on."""
        return norms(np.diff(self.theta, axis=0))


def run(level: Level) -> Run:
    case = _closed(level.example).with_settings({"space.degree": level.degree})
    step = case.time.end / level.steps
    return Run(level, case, float(step), every_step(case, step, level.steps))


def norms(profiles: Matrix) -> Vector:
    return np.array([solver.chebyshev.l2_norm(profile) for profile in profiles])


def _role_of_operator(result: Run) -> Row:
    """How much the oracle's L should do in this run, and how far the solver's L and its steps are from it."""
    case, grid = result.case, _grid(result.level.example, result.level.degree)
    expected = np.array([nodal.flow(case, grid, theta) for theta in result.theta[1:]])
    source = np.broadcast_to(case.source.rate(grid.depths) if case.source else 0.0, expected.shape)
    stepped = np.diff(result.theta, axis=0) / result.step - source
    size = np.linalg.norm(expected)
    return {
        _OPERATOR_SHARE: size / (size + np.linalg.norm(source)),
        _MISMATCH: max(np.linalg.norm(found - expected) for found in (stepped, result.operators())) / size,
    }


def setting(result: Run) -> Row:
    """The first columns of a row, and all that a stopped run has."""
    level = result.level
    finer_in_space = level.degree * a_priori.PERIODS - 16 * level.steps
    refined = "N" if finer_in_space > 0 else "Δt" if finer_in_space < 0 else "N and Δt"
    row = {"case": level.example, "refined": refined, "N": level.degree, "Δt": result.step}
    return {**row, **({_STOP: len(result.theta)} if result.stopped else _role_of_operator(result))}


def dominated_by_operator(rows: Sequence[Row]) -> list[Row]:
    """The rows in which L should do more than the sink."""
    return [row for row in rows if row[_OPERATOR_SHARE] > 1 / 2]


def judged(rows: Sequence[Row], judge: Callable[[Sequence[Row]], Finding]) -> Finding:
    """A violation refutes. Its absence supports only if the paper's L was at work, and somewhere dominant."""
    for row in rows:
        if _STOP in row:
            # The constants' argument keeps the scheme's solution strictly inside that range.
            step = f"Step {row[_STOP]} of the case “{row['case']}” at N = {row['N']}"
            return Finding(Verdict.REFUTED, f"{step} finds no θ in the soil's range.")
    finding, mismatch = judge(rows), max(column(rows, _MISMATCH))
    if finding.verdict == Verdict.REFUTED:
        return finding
    if mismatch > _SAME_OPERATOR:
        reason = f"the L of these runs is {100 * mismatch:.3g}% off the oracle's."
    elif not dominated_by_operator(rows):
        reason = "the sink outweighs L in every run. Add a case with no sink."
    else:
        return finding
    return Finding(Verdict.INCONCLUSIVE, f"Nothing is shown, because {reason}")


def tried(rows: Sequence[Row]) -> str:
    """The start of a sentence of evidence."""
    degrees = column(rows, "N")
    runs = {(row["case"], row["N"], row["Δt"]) for row in rows}
    return f"In {len(runs)} runs of backward Euler with N from {min(degrees)} to {max(degrees)}"


def under_refinement(rows: Sequence[Row], heading: str, example: str) -> list[float]:
    return column(rows, heading, case=example, refined="N and Δt")


def levels_off(values: Sequence[float]) -> bool | None:
    """Whether the last change is negligible, or clearly smaller than the one before."""
    if len(values) < 3:
        return None
    before, last = np.abs(np.diff(values[-3:]))
    return bool(last <= max(_SHRINKS * before, _NEGLIGIBLE * abs(values[-1])))
