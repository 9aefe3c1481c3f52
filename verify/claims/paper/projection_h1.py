"""The projection's error in H¹_w at s = 1, in exact rational arithmetic.

u = T_{N+1}/(N+1) − T_{N−1}/(N−1) has u′ = 2T_N, so its norm stays bounded. P_N cuts off the first term,
whose derivative has the squared norm π(N + 1).
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import zip_longest
from math import isfinite, pi, sqrt

from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, fixed_figure, verdict
from ...judge import Convergence, judge_order
from ..figures import range_of
from .hypotheses import Hypothesis, provided
from .listings import listing

Series = list[Fraction]  # the cₖ of Σ cₖTₖ


def counterexample(degree: int) -> Series:
    return [*[Fraction(0)] * (degree - 1), Fraction(-1, degree - 1), Fraction(0), Fraction(1, degree + 1)]


def projection(u: Series, degree: int) -> Series:
    return u[: degree + 1]


def interpolant(u: Series, degree: int) -> Series:
    """At the nodes, Tₖ takes the values of the polynomial whose degree is k folded into 0 … N."""
    folded = [Fraction(0)] * (degree + 1)
    for k, coefficient in enumerate(u):
        folded[min(k % (2 * degree), -k % (2 * degree))] += coefficient
    return folded


def derivative(u: Series) -> Series:
    slope = [Fraction(0)] * (len(u) + 1)
    for k in range(len(u) - 1, 0, -1):
        slope[k - 1] = slope[k + 1] + 2 * k * u[k]
    slope[0] /= 2
    return slope


def squared_norm(u: Series) -> Fraction:
    """‖u‖² in H¹_w, in units of π/2."""
    return sum((c * c for f in (u, derivative(u)) for c in (f[0], *f)), Fraction(0))


def squared_ratio(approximate: Callable[[Series, int], Series], degree: int) -> Fraction:
    """‖u − u_N‖²/‖u‖² in H¹_w, for the counterexample of that degree."""
    u = counterexample(degree)
    error = list(u)
    for k, coefficient in enumerate(approximate(u, degree)):
        error[k] -= coefficient
    return squared_norm(error) / squared_norm(u)


def orthogonality_defect(degree: int) -> Fraction:
    """The largest |(u − P_N u, Tₖ)_w|/‖Tₖ‖² for k ≤ N, which is that coefficient of the error."""
    u = counterexample(degree)
    pairs = zip_longest(u[: degree + 1], projection(u, degree), fillvalue=Fraction(0))
    return max(abs(a - b) for a, b in pairs)


def measure(degree: int) -> list[Row]:
    squared = squared_ratio(projection, degree)
    return [
        {
            "N": degree,
            "projection ratio": sqrt(squared),
            "its square, exactly": str(squared),
            "√(N/2)": sqrt(degree / 2),
            "interpolant ratio": sqrt(squared_ratio(interpolant, degree)),
            "‖u‖₁": sqrt(pi / 2 * squared_norm(counterexample(degree))),
            "defect in (2.11)": str(orthogonality_defect(degree)),
        }
    ]


def _growth(degrees: Sequence[int], ratios: Sequence[float]) -> Convergence:
    """A ratio is bounded if ratio/N falls at order 1. Its order of growth is what that order lacks."""
    return judge_order(degrees, [ratio / degree for degree, ratio in zip(degrees, ratios, strict=True)], 1)


def _growth_text(study: Convergence) -> str:
    return "not measurable" if study.order is None else f"{1 - study.order:z.2f}"


def judge(rows: Sequence[Row]) -> Finding:
    degrees = column(rows, "N")
    projected = column(rows, "projection ratio")
    interpolated = column(rows, "interpolant ratio")
    growth = _growth(degrees, projected)
    defect = max(map(Fraction, column(rows, "defect in (2.11)")))
    norm = max(column(rows, "‖u‖₁"))
    finding = Finding(
        verdict(growth.holds),
        f"For u = T_{{N+1}}/(N+1) − T_{{N−1}}/(N−1) and N from {range_of(degrees)}, the exact ratio "
        f"‖u − P_N u‖₁/‖u‖₁ goes from {projected[0]:.1f} to {projected[-1]:.1f}, and its order of growth is "
        f"{_growth_text(growth)}.",
        {
            "projection ratio": fixed_figure(projected[-1]),
            "interpolant ratio": fixed_figure(max(interpolated)),
        },
        (
            f"For the interpolant at the nodes, which the solver uses, the ratio on the same functions is at "
            f"most {max(interpolated):.2f}, and its order of growth is "
            f"{_growth_text(_growth(degrees, interpolated))}.",
        ),
        (listing("projection_h1"),),
    )
    return provided(
        finding,
        Hypothesis(
            "P_N is orthogonal in L²_w, as (2.11) says", defect == 0, f"the defect is exactly {defect}"
        ),
        Hypothesis("u lies in H¹_w", isfinite(norm), f"each u is a polynomial, with ‖u‖₁ ≤ {norm:.2f}"),
    )


CLAIM = Claim(
    id="projection-h1",
    part=Part.PAPER,
    statement="The orthogonal projection's error in H¹_w is at most C·N¹⁻ˢ‖u‖ₛ.",
    cites="Lemma 2.2, inequality (2.15), at μ = s = 1",
    criterion="At s = 1, for u = T_{N+1}/(N+1) − T_{N−1}/(N−1), the ratio ‖u − P_N u‖₁/‖u‖₁ levels off. It "
    "is computed in exact arithmetic. No constant bounds a ratio that grows as a power of N.",
    readings=(
        "P_N is the orthogonal projection in L²_w, as the paper calls it and as (2.11) says. The paper also "
        "writes it with the discrete coefficients. If the interpolant is meant, these functions "
        "refute nothing.",
    ),
    recorded=Verdict.REFUTED,
    revision=3,
    levels=(16, 64, 256, 1024),
    full_levels=(16, 64, 256, 1024, 4096, 16384, 65536),
    measure=measure,
    judge=judge,
    plots=(Plot("N", ("projection ratio", "interpolant ratio"), slopes=(0.5,), quantity="‖error‖₁ / ‖u‖₁"),),
)
