"""The oracle and its certified bounds against `mpmath.quad` split at the kinks."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import inf
from pathlib import Path
from typing import Any

import mpmath
from peririchards import oracle
from peririchards.model import Case, load_case
from peririchards.model.physics.kernels import Distributed
from peririchards.model.physics.soils import VanGenuchten

from .harness import Figure, at_least, duration, race

_DIGITS = 50
_GUARD = 3  # the baseline's extra digits, for what the two sides of the kernel cancel

mp: Any = mpmath.MPContext()  # keeps its quadrature nodes from one round to the next
mp.dps = _DIGITS + _GUARD


def plain_operator(case: Case, depths: Sequence[Fraction]) -> list[Fraction]:
    """L of Berino's initial state, which is smooth, so that only the kernel has kinks."""
    soil, kernel = case.soil, case.kernel
    assert isinstance(soil, VanGenuchten) and isinstance(kernel, Distributed)
    theta_r, span, alpha, k_s = map(mp.mpf, (soil.theta_r, soil.theta_s - soil.theta_r, soil.alpha, soil.k_s))
    n, m, mean, wave = mp.mpf(soil.n), mp.mpf(1 - 1 / soil.n), mp.mpf("0.1972"), mp.mpf("0.0674")
    bottom, delta = mp.mpf(case.column.depth), mp.mpf(kernel.delta)
    inner, outer = (1 - delta) * bottom / 2, bottom / 2

    def state(z: Any) -> tuple[Any, Any]:
        saturation = (mean + wave * mp.cospi(z / bottom) - theta_r) / span
        root = saturation ** (1 / m)
        head = -((1 / root - 1) ** (1 / n)) / alpha
        return k_s * mp.sqrt(saturation) * (1 - (1 - root) ** m) ** 2, head - z

    def at(z: Any) -> Fraction:
        K, H = state(z)

        def flow(other: Any) -> Any:
            (K_other, H_other), distance = state(other), abs(other - z)
            return (distance - inner) / distance * (K + K_other) * (H_other - H)

        pieces = ((max(z - outer, 0), z - inner), (z + inner, min(z + outer, bottom)))
        total = mp.fsum(mp.quad(flow, piece) for piece in pieces if piece[0] < piece[1])
        return Fraction(str(total / (2 * (outer - inner))))

    return [at(mp.mpf(depth)) for depth in depths]


def _relative_error(value: Fraction | str | None, expected: Fraction) -> float:
    return inf if value is None else float(abs(Fraction(value) / expected - 1))


def measure(_: Path) -> Iterator[Figure]:
    case = load_case("berino")
    depths = [case.column.depth * Fraction(i, 100) for i in range(101)]
    plain, estimated, certified = race(
        lambda: plain_operator(case, depths),
        lambda: oracle.operator(case, depths, digits=_DIGITS),
        lambda: oracle.certify(case, depths, digits=_DIGITS),
        rounds=3,
    )
    for label, factor, timed, answers in (
        ("the oracle", 3, estimated, [[each.text if each.reached else None] for each in estimated.answer]),
        ("certified bounds", 10, certified, [[each.lower, each.upper] for each in certified.answer]),
    ):
        pairs = zip(answers, plain.answer, strict=True)
        yield Figure(
            label=f"Speed of {label} over `mpmath.quad`, 50 digits at 101 depths",
            target=at_least(factor, "×"),
            value=plain.seconds / timed.seconds,
            detail=f"{duration(timed.seconds)} against {duration(plain.seconds)}",
            error=max(_relative_error(value, expected) for values, expected in pairs for value in values),
            tolerance=10.0 ** (1 - _DIGITS),  # one unit of the last digit, relative to a leading 1
        )
