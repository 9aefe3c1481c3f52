"""The projection's error in L²_w, against a constant from theory.

For u = Σ cₖTₖ, ∫(1 − x²)ˢ (u⁽ˢ⁾)² w = π/2 · Σ cₖ² ∏ⱼ (k² − j²) over 0 ≤ j < s. For k > N each factor is at
least N² once (s − 1)² ≤ 2N + 1. From there on the bound holds with C = 1.
"""

from collections.abc import Sequence

import numpy as np

from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, fixed_figure, verdict
from .piecewise import Pieces, piecewise, project, sobolev_norm

_CONSTANT = 1.0
_KINK = 0.3
_FAMILIES = ("ratio, kink", "ratio, wave")


def ratio(u: Pieces, degree: int, s: int) -> float:
    """Nˢ ‖u − P_N u‖ / ‖u‖ₛ."""
    return degree**s * sobolev_norm(u, 0, minus=project(u, degree)) / sobolev_norm(u, s)


def measure(level: tuple[int, int]) -> list[Row]:
    s, degree = level
    kink = piecewise(lambda x: np.maximum(x - _KINK, 0) ** s, [_KINK], s)
    # Just too short for degree N, which brings it near the bound.
    wave = piecewise(lambda x: np.sin(1.25 * degree * x + 1), [], 2 * degree + 32)
    ratios = {family: ratio(u, degree, s) for family, u in zip(_FAMILIES, (kink, wave), strict=True)}
    return [{"s": s, "N": degree, **ratios, "C": _CONSTANT}]


def judge(rows: Sequence[Row]) -> Finding:
    worst = max(max(column(rows, family)) for family in _FAMILIES)
    return Finding(
        verdict(worst <= _CONSTANT),
        f"For a kink and a wave, with s from {rows[0]['s']} to {rows[-1]['s']} and N from {rows[0]['N']} to "
        f"{rows[-1]['N']}, Nˢ·‖u − P_N u‖/‖u‖ₛ is at most {worst:.2f}, where theory allows {_CONSTANT:g}.",
        {"largest ratio": fixed_figure(worst)},
    )


CLAIM = Claim(
    id="projection-l2",
    part=Part.PAPER,
    statement="The projection's error in L²_w is at most C·N⁻ˢ‖u‖ₛ.",
    cites="Lemma 2.2, inequality (2.15), at μ = 0",
    criterion="Nˢ‖u − P_N u‖/‖u‖ₛ stays under the C = 1 that theory gives, for s = 1, 2 and 3, on a function "
    "whose derivative of order s jumps and on a wave that shortens with N.",
    readings=("P_N is the orthogonal projection in L²_w, as (2.11) says.",),
    recorded=Verdict.SUPPORTED,
    levels=tuple((s, 2**k) for s in (1, 2, 3) for k in range(3, 8)),
    full_levels=tuple((s, 2**k) for s in (1, 2, 3) for k in range(3, 10)),
    measure=measure,
    judge=judge,
    plots=(Plot("N", _FAMILIES, by=("s",), bound="C", quantity="Nˢ · error / ‖u‖ₛ"),),
)
