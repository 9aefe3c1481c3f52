"""Backward Euler's energy estimate: F(θₙ₋₁) − F(θₙ) ≥ Δt·D(θₙ), with D = ½∬γ K̄ (H′ − H)².

Here H = h − z is the potential, F = ∫(∫h dθ − zθ) dz the free energy, and L = ∫γ K̄ (H′ − H) dz′ the nonlocal
flow: γ is the kernel, a prime marks the other end of a bond, and K̄ is the mean conductivity of its two ends.

F is convex, so it falls by at least the work ∫Hₙ·(θₙ₋₁ − θₙ) = −Δt ∫Hₙ·L(θₙ). That work is Δt·D, less
Δt·∬γ K̄ (H′² − H²)/2, which is 0 by symmetry. Cells keep the symmetry. Collocation keeps it only to the
error of its quadrature, which has order 2 because the kernel has kinks.

`every_step` gives the solver's θ after each backward Euler step. All energies are computed from that θ by
`references.nodal`, which shares no code with the solver.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ....model import Case
from ...claim import Claim, Figure, Finding, Part, Plot, Row, Verdict, column, error_figure, verdict
from ...judge import Slack, judge_order
from ...references import nodal
from ...references.from_oracle import EPSILON, Array
from ..columns import closed_column
from ..every_step import every_step
from ..figures import objections, observed_orders, range_of

STEPS = 4
# Of a step, in relaxation times of the fastest node. Collocation's Newton method starts from the old state
# with no continuation, and does not find the solution of a far longer step.
_LENGTHS = {"cells": (1e-3, 0.1, 2, 10, 1e3, 1e6, 1e9), "chebyshev": (1e-3, 0.1, 2, 10, 1e3)}
_ROUNDING = 64 * EPSILON  # Newton's method accepts 16ε, in each of two states, and our sums add as much
_SLACK = Slack(0.5, "the barely resolved profile after the longest steps")

_ROUGH = {"theta": "0.2 + 0.05*cos(z*z/7)"}
_GARDNER = {"model": "gardner", "theta_r": 0.05, "theta_s": 0.4, "alpha": 0.02, "k_s": 0.001}
_COLUMNS = {
    "berino": ("berino", {}),
    "loam": ("loam", {}),
    "rough, uniform": ("berino", {"initial": _ROUGH, "kernel": {"horizon": 4}}),
    "rough, classical": ("berino", {"initial": _ROUGH, "kernel": {"horizon": 0}}),
    "gardner, triangular": (
        "berino",
        {"soil": _GARDNER, "kernel": {"shape": "triangular", "horizon": 7, "power": 2}},
    ),
}
_COLLOCATED = ("berino", "loam")


class Level(NamedTuple):
    column: str
    method: str
    size: int


class Balance(NamedTuple):
    """Of one step. All are energies."""

    fall: float
    work: float
    dissipated: float  # Δt·D at the new state
    asymmetry: float  # the quadrature's error in that; round-off on cells
    round_off: float

    @property
    def shortfall(self) -> float:
        """Of the fall, as a share of what is allowed."""
        return (self.dissipated - self.fall) / (abs(self.asymmetry) + self.round_off)

    @property
    def mismatch(self) -> float:
        """Of the work, likewise. This side catches an L that is too large."""
        return abs(self.dissipated - self.asymmetry - self.work) / self.round_off


def _head_slope(case: Case, theta: Array) -> Array:
    """dh/dθ to about six digits, which is plenty for a scale."""
    change = 1e-6 * (theta - float(case.soil.theta_r))
    return (nodal.curves(case, theta)[1] - nodal.curves(case, theta - change)[1]) / change


def _balance(case: Case, grid: nodal.Grid, step: float, old: Array, new: Array) -> Balance:
    conductance, potential = nodal.bonds(case, grid, new)
    exchange = step * grid.volumes[:, None] * conductance
    drop, mean = potential - potential[:, None], (potential + potential[:, None]) / 2
    # θ and H are each uncertain by a rounding, and a long step magnifies that of H along every bond.
    uncertainty = np.abs(potential) + grid.depths + new * _head_slope(case, new)
    sensitivity = grid.volumes + (np.abs(exchange) * (uncertainty + uncertainty[:, None])).sum(axis=1)
    return Balance(
        fall=-nodal.energy_change(case, grid, old, new),
        work=float(grid.volumes @ (potential * (old - new))),
        dissipated=float(np.sum(exchange * drop**2) / 2),
        asymmetry=float(np.sum(exchange * drop * mean)),
        round_off=float(_ROUNDING * np.abs(potential) @ sensitivity),
    )


def balances(case: Case, grid: nodal.Grid, initial: Callable[[Array], Array], length: float) -> list[Balance]:
    """One for each step that the run completes. Their `length` is in the fastest node's relaxation times."""
    start = initial(grid.depths)
    fastest = np.max(np.abs(nodal.bonds(case, grid, start)[0]).sum(axis=1) * _head_slope(case, start))
    step = Fraction(f"{length / fastest:.3g}")
    theta = every_step(case, step, STEPS, initial)
    return [_balance(case, grid, float(step), theta[n - 1], theta[n]) for n in range(1, len(theta))]


def measure(level: Level) -> list[Row]:
    name, settings = _COLUMNS[level.column]
    space = {"method": level.method, "count" if level.method == "cells" else "degree": level.size}
    case = closed_column(name, {**settings, "space": space})
    assert case.initial.theta
    grid = nodal.grid(case)
    rows = []
    for length in _LENGTHS[level.method]:
        steps = balances(case, grid, case.initial.theta, length)
        row = {**level._asdict(), "Δt/relaxation time": length, "steps": len(steps)}
        if steps:
            row |= {
                "fall/(Δt·D), first step": steps[0].fall / steps[0].dissipated,
                "quadrature/fall": abs(steps[0].asymmetry) / max(abs(steps[0].fall), steps[0].round_off),
                "shortfall/allowed": max(step.shortfall for step in steps),
                "mismatch/round-off": max(step.mismatch for step in steps),
            }
        rows.append(row)
    return rows


def judge(rows: Sequence[Row]) -> Finding:
    stopped = sum(row["steps"] < STEPS for row in rows)
    if stopped:
        return Finding(Verdict.REFUTED, f"{stopped} of {len(rows)} runs stop before their {STEPS} steps end.")
    ratio = "fall/(Δt·D), first step"
    if (shortfall := max(column(rows, "shortfall/allowed"))) > 1:
        return Finding(
            Verdict.REFUTED,
            f"In a step, the fall of the free energy is short of Δt·D by {shortfall:.3g} times what "
            "round-off and quadrature allow.",
        )
    if (mismatch := max(column(rows, "mismatch/round-off"))) > 1:
        return Finding(Verdict.REFUTED, f"A step's work differs from Δt·D by {mismatch:.0e} times round-off.")
    degrees = sorted(set(column(rows, "size", method="chebyshev")))
    on_cells = column(rows, ratio, method="cells")
    if not degrees or not on_cells:
        return Finding(Verdict.INCONCLUSIVE, "Only one method was run; add both cells and collocation.")
    # The allowance for the quadrature must vanish as the grid is refined, or any step would pass.
    errors = [max(column(rows, "quadrature/fall", method="chebyshev", size=size)) for size in degrees]
    quadrature = judge_order(degrees, errors, 2, slack=_SLACK)
    return Finding(
        verdict(quadrature.holds),
        f"In steps of {range_of(column(rows, 'Δt/relaxation time'), '.0e')} relaxation times, the energy on "
        f"cells falls by at least {min(on_cells):.5f} Δt·D; collocation's quadrature error has "
        f"{observed_orders([quadrature])} at degree {range_of(degrees)}.",
        {
            # The shortest steps change θ by about 1e-5, which leaves ten digits.
            "least fall/(Δt·D) on cells": Figure(min(on_cells), "same", absolute=1e-6),
            "quadrature's error": error_figure(errors[-1], 1e-6),
        },
        objections({"The quadrature's error": quadrature}),
    )


def _levels(counts: Sequence[int], degrees: Sequence[int]) -> list[Level]:
    return [
        *(Level(name, "cells", count) for name in _COLUMNS for count in counts),
        *(Level(name, "chebyshev", degree) for name in _COLLOCATED for degree in degrees),
    ]


ENERGY_STEP = Claim(
    id="energy-step",
    part=Part.SOLVER,
    statement="With closed ends and no source, a backward Euler step of any length lowers the free energy "
    "by at least Δt times the dissipation D at the new state.",
    criterion="Steps last up to 1e9 relaxation times on cells, and 1e3 for collocation. "
    "Every run ends, and every step obeys this to round-off on cells. Collocation may miss by its "
    f"quadrature's error, which must fall at order 2, with a slack of {_SLACK.amount} for {_SLACK.reason}. "
    "Apart from that error, the work ∫Hₙ·(θₙ₋₁ − θₙ) equals Δt·D to round-off.",
    levels=_levels((40,), (16, 32, 64, 128)),
    full_levels=_levels((40, 400), (32, 64, 128, 256, 512)),
    measure=measure,
    judge=judge,
    plots=(Plot("Δt/relaxation time", ("fall/(Δt·D), first step",), by=("column", "method", "size")),),
)
