"""A run in a few lines."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...model import Case

if TYPE_CHECKING:
    from ...solver import Solution


def describe_run(case: Case, solution: Solution) -> str:
    water, length = solution.water, case.units.length
    estimate = f", error estimate {solution.error_estimate:.1e}" if solution.error_estimate else ""
    flows = {"top": water.top, "bottom": water.bottom, "source": water.source}
    flowed = "".join(f"{name} {amount:+.4g}, " for name, amount in flows.items() if amount)
    runoff = ""
    if water.runoff:
        runoff = (
            f"\nRunoff ({length}): {water.runoff:.4g}, of {water.top + water.runoff:.4g} given at the top"
        )
    return (
        f"{case.title or 'Run'}: {solution.status} at t = {solution.times[-1]:.6g} {case.units.time}, "
        f"{solution.unknowns} unknowns, {solution.steps} steps{estimate}\n"
        f"Water ({length}): {water.initial:.6g} to {water.final:.6g}; "
        f"{flowed}imbalance {water.imbalance:+.2g}{runoff}"
    )
