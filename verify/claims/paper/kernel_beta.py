"""The closed form of β against a quadrature of its definition."""

import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from ....solver.collocation import printed
from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, error_figure, verdict

# The closed form adds two terms of size at most 1, after four roundings, and doubles the sum.
_ROUND_OFF = 8 * sys.float_info.epsilon


def integral(delta: float) -> float:
    """∫φ(x)/|x| dx over [−1, 1]. The integrand is even, and smooth on its support."""
    mp: Any = import_module("mpmath").mp  # its names are built at run time, out of a type checker's sight
    with mp.workdps(30):
        return float(2 * mp.quad(lambda x: (x - (1 - mp.mpf(delta))) / (delta * x), [1 - mp.mpf(delta), 1]))


def measure(deltas: Sequence[float]) -> list[Row]:
    values = [(delta, printed.beta(delta), integral(delta)) for delta in deltas]
    return [
        {"δ": delta, "closed form": closed, "quadrature": exact, "difference": abs(closed - exact)}
        for delta, closed, exact in values
    ]


def judge(rows: Sequence[Row]) -> Finding:
    worst = max(column(rows, "difference"))
    return Finding(
        verdict(worst <= _ROUND_OFF),
        f"For {len(rows)} values of δ from {rows[0]['δ']:g} to {rows[-1]['δ']:g}, the closed form is within "
        f"{worst:.0e} of a 30-digit quadrature of the definition.",
        {"largest difference": error_figure(worst, _ROUND_OFF)},
        ("β is the integral over the whole support. Within the column, the ends cut part of it off.",),
    )


CLAIM = Claim(
    id="kernel-beta",
    part=Part.PAPER,
    statement="The kernel's integral is β = 2(1 + (1 − δ)/δ · ln(1 − δ)).",
    cites="Section 2, the formula for β before (2.8)",
    criterion="The closed form is within 8ε of a 30-digit quadrature of the definition, for δ across (0, 1).",
    recorded=Verdict.SUPPORTED,
    levels=((0.001, 0.01, 0.05, 0.15, 0.3, 0.5, 0.75, 0.9, 0.99),),
    measure=measure,
    judge=judge,
    plots=(Plot("δ", ("closed form", "quadrature"), quantity="β"),),
)
