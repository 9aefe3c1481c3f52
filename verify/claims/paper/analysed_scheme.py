"""The scheme of the paper's lemmas, on its examples: backward Euler, which there imposes no end values."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from .... import solver
from ....model import Case, load_case
from ....solver.arrays import Matrix, Vector
from ...claim import Row, column
from . import a_priori

EXAMPLES = ("sand", "berino")
SHRINKS = 0.75  # changes that fall by a fixed factor have a finite sum; order 1 gives 0.5
_SETTLED = 1e-3  # below this the errors in space and time may cancel, and a ratio of changes means nothing


class Level(NamedTuple):
    example: str
    degree: int
    steps: int


def ladder(rungs: int) -> list[Level]:
    """N and the number of steps doubled together."""
    return [Level(name, 16 << k, a_priori.PERIODS << k) for name in EXAMPLES for k in range(rungs)]


def ladder_and_corners(rungs: int) -> list[Level]:
    """Also each refined alone, since the estimates assume no relation between N and Δt."""
    steps = a_priori.PERIODS
    corners = ((16 << rungs - 1, steps), (16, steps << rungs - 1))
    return [*ladder(rungs), *(Level(name, *corner) for name in EXAMPLES for corner in corners)]


def _closed(example: str) -> Case:
    return load_case(example, {"top": None, "bottom": None, "time.method": "backward-euler"})


@cache
def bounds(example: str) -> a_priori.Bounds:
    return a_priori.bounds(_closed(example))


class Run(NamedTuple):
    case: Case
    step: float
    theta: Matrix  # [step number from 0, node]

    def operator_norms(self) -> Vector:
        """‖L(θₙ)‖ from n = 1 on."""
        space = solver.discretise(self.case)
        return norms(np.array([space.rate(theta) for theta in self.theta[1:]]))

    def jump_norms(self) -> Vector:
        """‖θₙ − θₙ₋₁‖ from n = 1 on."""
        return norms(np.diff(self.theta, axis=0))


def run(level: Level) -> Run:
    case = _closed(level.example)
    step = case.time.end / level.steps
    times = [n * step for n in range(level.steps + 1)]
    case = case.with_settings({"space.degree": level.degree, "time.step": step, "output.times": times})
    return Run(case, float(step), solver.solve(case).theta)


def norms(profiles: Matrix) -> Vector:
    return np.array([solver.chebyshev.l2_norm(profile) for profile in profiles])


def setting(level: Level, step: float) -> Row:
    """The first columns of a row."""
    alone = {0: "N and Δt", 1: "N", -1: "Δt"}[
        int(np.sign(level.degree * a_priori.PERIODS - 16 * level.steps))
    ]
    return {"case": level.example, "refined": alone, "N": level.degree, "Δt": step}


def on_ladder(rows: Sequence[Row], heading: str, example: str) -> list[float]:
    return column(rows, heading, case=example, refined="N and Δt")


def levels_off(values: Sequence[float]) -> bool | None:
    """Whether the last change is negligible, or clearly smaller than the one before."""
    if len(values) < 3:
        return None
    before, last = np.abs(np.diff(values[-3:]))
    return bool(last <= max(SHRINKS * before, _SETTLED * abs(values[-1])))
