"""The paper's discrete Chebyshev transform, summed term by term, and the solver's fast one."""

from collections.abc import Sequence

import numpy as np

from .... import solver
from ....solver.numerics.arrays import Matrix, Vector
from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, error_figure, verdict

_ERRORS = ("values round trip", "coefficients round trip", "solver's transform", "solver's inverse")
_SAMPLES = 8


def normalisers(degree: int) -> Vector:
    """The paper's γₖ."""
    return np.array([np.pi, *[np.pi / 2] * (degree - 1), np.pi])


def printed_sums(degree: int) -> tuple[Matrix, Matrix]:
    """The transform and its inverse, as matrices."""
    index = np.arange(degree + 1)
    # Tₖ(zₕ) = cos(khπ/N). Reducing kh in integers keeps the angle's digits.
    polynomials = np.cos(np.outer(index, index) % (2 * degree) * np.pi / degree)
    weights = np.pi / degree * np.array([0.5, *[1.0] * (degree - 1), 0.5])
    return polynomials * weights / normalisers(degree)[:, None], polynomials


def measure(degree: int) -> list[Row]:
    forward, inverse = printed_sums(degree)
    data = np.random.default_rng(degree).uniform(-1, 1, (_SAMPLES, degree + 1))
    coefficients, values = data @ forward.T, data @ inverse.T
    pairs = (
        (coefficients @ inverse.T, data),
        (values @ forward.T, data),
        (solver.chebyshev.to_coefficients(data), coefficients),
        (solver.chebyshev.to_values(data), values),
    )
    errors = [np.abs(got - wanted).max() / np.abs(wanted).max() for got, wanted in pairs]
    # A sum of N + 1 terms, each with a cosine whose angle of up to 2π is off by about 2π·ε.
    bound = 8 * (degree + 1) * np.finfo(float).eps
    return [{"N": degree, **dict(zip(_ERRORS, errors, strict=True)), "round-off bound": bound}]


def judge(rows: Sequence[Row]) -> Finding:
    worst = [max(row[heading] for heading in _ERRORS) for row in rows]
    bounds = column(rows, "round-off bound")
    return Finding(
        verdict(*(error <= bound for error, bound in zip(worst, bounds, strict=True))),
        f"On random data from N = {rows[0]['N']} to {rows[-1]['N']}, both round trips of the printed sums, "
        f"and the solver's transforms against those sums, have a relative error of at most {max(worst):.0e}.",
        {"largest error": error_figure(max(worst), max(bounds))},
    )


CLAIM = Claim(
    id="transform-inverse",
    part=Part.PAPER,
    statement="The discrete Chebyshev transform and its inverse undo each other.",
    cites="Equations (2.4) to (2.7)",
    criterion="On random data, both round trips of the printed sums return the data, and the solver's fast "
    "transforms equal those sums, to a relative 8(N + 1)ε.",
    recorded=Verdict.SUPPORTED,
    levels=(2, 3, 16, 37, 100, 256),
    full_levels=(2, 3, 16, 37, 100, 256, 1021, 1024),
    measure=measure,
    judge=judge,
    plots=(Plot("N", _ERRORS, bound="round-off bound", quantity="relative error"),),
)
