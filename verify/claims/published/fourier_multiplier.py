"""Away from the ends, the operator multiplies a sine by a number that is known in closed form."""

from collections.abc import Sequence

import mpmath
import numpy as np

from .... import solver
from ...claim import Claim, Finding, Part, Plot, Row, column, error_figure, verdict
from ...references.from_oracle import Array, distance
from ...references.gauss import gauss_rule
from ...references.kernels import plain_kernel
from .kernels import DEPTH, KERNELS, kernel_name, saturated

_HORIZON = 2
_WAVENUMBERS = (0.5, 1.5, 4)  # k·horizon from 1, nearly classical, to 8, far from it
_DEGREES = (32, 48, 64)  # the shortest wave's coefficients are the Bessel values Jₙ(20), and J₆₄(20) < 1e-25
_COUNTS = (100, 200, 400)
# Power 2 differentiates the polynomial, which magnifies the rounding of heads near 12 by up to degree².
_ROUND_OFF = 12 * 64**2 * float(np.finfo(float).eps)


def multiplier(shape: str, power: int, k: float) -> float:
    """m(k) in ∫γ(ξ)·(sin k(z + ξ) − sin kz) dξ = m(k)·sin kz."""
    if shape == "triangular":  # 1 − r makes it the difference of two uniform kernels
        same, lower = (multiplier("uniform", each, k) for each in (power, power - 1))
        return (4 - power) * same - (3 - power) * lower
    if shape != "uniform":  # no closed form is needed: the integrand is smooth
        gamma = plain_kernel(saturated("0", {"shape": shape, "power": power, "horizon": _HORIZON}, {}))
        xi, weights = gauss_rule(0, _HORIZON, 40)
        return float(-4 * weights @ (gamma(xi) * np.sin(k * xi / 2) ** 2))
    with mpmath.workdps(30):
        series = mpmath.hyp2f3(1, (3 - power) / 2, 2, 1.5, (5 - power) / 2, -((k * _HORIZON) ** 2) / 4)
        return -(k**2) * float(series)


def _cells_bound(k: Array, width: float) -> Array:
    """m is a mean of g(ξ) = 2(cos kξ − 1)/ξ², and |g″| ≤ k⁴/6. Cells interpolate g linearly, and put g(width)
    for g(0), whose weight is under width/horizon. With power 2 both terms count, so no one order fits."""
    return k**4 * width**2 * (1 / 48 + width / _HORIZON / 12)


def _errors(shape: str, power: int, space: dict[str, object], depths: Array) -> Array:
    """The largest of each wave."""
    kernel = {"shape": shape, "power": power, "horizon": _HORIZON}
    errors = []
    for k in _WAVENUMBERS:
        found = solver.operator(saturated(f"1 + sin({k}*z)", kernel, space), depths)
        errors.append(distance(found, multiplier(shape, power, k) * np.sin(k * depths)))
    return np.array(errors)


def measure(level: tuple[str, int]) -> list[Row]:
    rows: list[Row] = []
    named = {"kernel": kernel_name(*level)}
    sizes = np.abs([multiplier(*level, k) for k in _WAVENUMBERS])
    for degree in _DEGREES:
        inner = np.linspace(_HORIZON, DEPTH - _HORIZON, 25)
        errors = _errors(*level, {"method": "chebyshev", "degree": degree}, inner)
        rows.append(named | {"degree": degree, "relative error": (errors / sizes).max()})
    for count in _COUNTS:
        centres = (np.arange(count) + 0.5) * DEPTH / count
        inner = centres[abs(centres - DEPTH / 2) < DEPTH / 2 - _HORIZON]
        errors = _errors(*level, {"method": "cells", "count": count}, inner)
        share = (errors / _cells_bound(np.array(_WAVENUMBERS), DEPTH / count)).max()
        rows.append(named | {"cells": count, "relative error": (errors / sizes).max(), "error/bound": share})
    return rows


def judge(rows: Sequence[Row]) -> Finding:
    spectral = max(column(rows, "relative error", degree=_DEGREES[-1]))
    share = max(column(rows, "error/bound"))
    return Finding(
        verdict(spectral <= _ROUND_OFF, share <= 1),
        f"For {len(set(column(rows, 'kernel')))} kernels and {len(_WAVENUMBERS)} sines, L at degree "
        f"{_DEGREES[-1]} is within {spectral:.0e} of the exact multiplier, relative, and on {_COUNTS[0]} to "
        f"{_COUNTS[-1]} cells its error is at most {share:.0%} of the interpolation bound.",
        {
            "polynomial's error": error_figure(spectral, _ROUND_OFF),
            "cells: error/bound": error_figure(share, 0),
        },
    )


FOURIER_MULTIPLIER = Claim(
    id="fourier-multiplier",
    part=Part.PUBLISHED,
    statement="Each centred kernel multiplies a sine by its Fourier multiplier: if uniform, a "
    "hypergeometric ₂F₃.",
    criterion=f"In saturated soil, a horizon or more from the ends, the operator of degree {_DEGREES[-1]} is "
    f"within {_ROUND_OFF:.0e} of the multiplier, relative. That of cells is within the bound of "
    "linear interpolation, k⁴·dz²·(1/48 + dz/(12·horizon)).",
    revision=2,
    levels=KERNELS,
    measure=measure,
    judge=judge,
    plots=(
        Plot("degree", ("relative error",), by=("kernel",), scale="semilogy"),
        Plot("cells", ("relative error",), by=("kernel",), slopes=(-2,)),
    ),
)
