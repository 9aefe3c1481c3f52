"""The free energy F = ∫∫^θ (h − z) dθ dz obeys dF/dt = ∫H·L dz = −½∬γ K̄ (H′ − H)².

The left side is measured on the solver's profiles. The right side is a quadrature of the oracle's γ, K and h.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np

from .... import oracle, solver
from ....model import Case
from ...claim import Claim, Finding, Part, Plot, Row, column, error_figure, verdict
from ...references import from_oracle
from ...references.from_oracle import Array
from ...references.gauss import gauss_rule
from ..columns import closed_column
from ..figures import range_of

_TIMES = (0, 30, 60)  # s
# dF/dt is a difference over this instant. On a time scale of 10 s or more it errs by under 1e-6, and the
# rounding of θ adds about 1e-8.
_INSTANT = Fraction(1, 10**5)
_NOISE = 1e-6


def _energy_change(case: Case, z: Array, before: Array, after: Array, points: int) -> float:
    shares, weights = gauss_rule(0, 1, points)
    mean_head = weights @ from_oracle.head(case, before + shares[:, None] * (after - before))
    return from_oracle.integral(z, (mean_head - z) * (after - before))


def _dissipation(case: Case, z: Array, theta: Array) -> float:
    """Each bond once: over its length ξ, then over its upper end."""
    k = from_oracle.interpolant(z, from_oracle.conductivity(case, theta))
    h = from_oracle.interpolant(z, from_oracle.head(case, theta) - z)
    inner, outer = case.kernel_support
    lengths, length_weights = gauss_rule(float(inner), float(outer), 24)
    shares, weights = gauss_rule(0, 1, 256)  # enough for the weak kinks that arise in a profile
    upper = shares[:, None] * (z[-1] - lengths)
    bonds = (k(upper) + k(upper + lengths)) / 2 * (h(upper + lengths) - h(upper)) ** 2
    return float(weights @ bonds @ ((z[-1] - lengths) * from_oracle.kernel(case, lengths) * length_weights))


def _kink_error(case: Case, z: Array, theta: Array) -> float:
    """The leading error of the nodes' quadrature of H·L, from mid-column: spacing²/12 · |H| · jump of L′.

    There the kernel's edge leaves one end of the column and meets the other. Each adds its bond to the jump.
    """
    three = [0, z.size // 2, -1]
    k = from_oracle.conductivity(case, theta[three])
    h = from_oracle.head(case, theta[three]) - z[three]
    jump = float(oracle.kernel(case, case.column.depth / 2)) * ((k + k[1]) / 2 @ np.abs(h - h[1]))
    spacing = np.pi * z[-1] / (2 * (z.size - 1))
    return float(spacing**2 / 12 * abs(h[1]) * jump)


def measure(degree: int) -> list[Row]:
    times = [time + later for time in _TIMES for later in (0, _INSTANT)]
    settings = {"space.degree": degree, "time.end": times[-1], "time.step": 1, "output.times": times}
    case = closed_column("berino", settings)
    run = solver.solve(case)
    z = run.depths
    rows = []
    for time, now, next_ in zip(_TIMES, run.theta[::2], run.theta[1::2], strict=True):
        loss = -_energy_change(case, z, now, next_, 1) / float(_INSTANT)
        dissipation = _dissipation(case, z, now)
        rows.append({
            "degree": degree,
            "time (s)": time,
            "F − F(0)": _energy_change(case, z, run.theta[0], now, 3) if time else 0.0,
            "−dF/dt": loss,
            "dissipation": dissipation,
            "mismatch": abs(loss / dissipation - 1),
            "bound": _kink_error(case, z, now) / dissipation + _NOISE,
        })  # fmt: skip
    return rows


def judge(rows: Sequence[Row]) -> Finding:
    degrees = dict.fromkeys(column(rows, "degree"))
    falls = all(b < a for degree in degrees for a, b in pairwise(column(rows, "F − F(0)", degree=degree)))
    finest = max(column(rows, "mismatch", degree=max(degrees)))
    share = max(row["mismatch"] / row["bound"] for row in rows)
    return Finding(
        verdict(falls, *(row["mismatch"] <= row["bound"] for row in rows)),
        f"At degree {range_of(degrees)} the free energy {'falls' if falls else 'does not fall'}, and its "
        f"rate differs from the oracle's dissipation by at most {share:.0%} of the predicted quadrature "
        f"error, and by {finest:.0e} of itself at degree {max(degrees)}.",
        {"finest mismatch": error_figure(finest, _NOISE)},
    )


ENERGY_DECAY = Claim(
    id="energy-decay",
    part=Part.SOLVER,
    statement="With closed ends and no source, the free energy falls at the rate ½∬γ K̄ (H′ − H)².",
    criterion="The energy falls, and its rate meets the double integral within the N⁻² error that the kink "
    "of L at mid-column predicts.",
    levels=(32, 64, 128, 256, 512),
    full_levels=(32, 64, 128, 256, 512, 1024),
    measure=measure,
    judge=judge,
    plots=(Plot("degree", ("mismatch",), by=("time (s)",), slopes=(-2,), bound="bound"),),
)
