"""Textbook methods whose orders are known, each with a wrong version that has a usual mistake."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from scipy.linalg import solve_banded


@dataclass(frozen=True)
class Method:
    """`error(n, k, wrong)` is that on n intervals, for a problem with a parameter k from 1 to 3."""

    error: Callable[[int, float, bool], float]
    order: float | str
    finest: int  # finer grids are slow, and add nothing


def _trapezoid(n: int, k: float, wrong: bool) -> float:
    """The wrong one gives the last point a whole weight."""
    f = np.exp(k * np.linspace(0, 1, n + 1))
    return (f.sum() - f[0] / 2 - (0 if wrong else f[-1] / 2)) / n - np.expm1(k) / k


def _simpson(n: int, k: float, wrong: bool) -> float:
    """The wrong one swaps the weights 4 and 2."""
    f = np.exp(k * np.linspace(0, 1, 2 * n + 1))
    odd, even = (2, 4) if wrong else (4, 2)
    return (f[0] + odd * f[1::2].sum() + even * f[2:-1:2].sum() + f[-1]) / (6 * n) - np.expm1(k) / k


def _central_difference(n: int, k: float, wrong: bool) -> float:
    """The wrong one's is one-sided."""
    behind = 0 if wrong else 1 / n
    return (np.exp(k / n) - np.exp(-k * behind)) / (1 / n + behind) - k


def _poisson(n: int, k: float, wrong: bool) -> float:
    """−u″ = k²·cos(kx), with u′(0) = 0 and u(1) given. The wrong Neumann condition is of order 1."""
    x = np.arange(n) / n
    bands = np.outer([-1.0, 2, -1], np.ones(n))
    load = (k / n) ** 2 * np.cos(k * x)
    bands[1, 0] = 1
    load[0] *= 0 if wrong else 0.5
    load[-1] += np.cos(k)
    return np.abs(solve_banded((1, 1), bands, load) - np.cos(k * x)).max()


def _runge_kutta(n: int, k: float, wrong: bool) -> float:
    """y′ = −k·t·y², by the classical four stages. The wrong one's third stage starts from the first."""
    y = 1.0
    h = 1 / n
    for t in np.arange(n).tolist():
        k1 = -k * t * h * y**2
        k2 = -k * (t + 0.5) * h * (y + h * k1 / 2) ** 2
        k3 = -k * (t + 0.5) * h * (y + h * (k1 if wrong else k2) / 2) ** 2
        k4 = -k * (t + 1) * h * (y + h * k3) ** 2
        y += h * (k1 + 2 * k2 + 2 * k3 + k4) / 6
    return y - 1 / (1 + k / 2)


def _chebyshev(n: int, k: float, wrong: bool) -> float:
    """Interpolation of Runge's function. The wrong one's function has a jump in its third derivative."""

    def f(x: Any) -> Any:
        return np.abs(k * x) ** 3 if wrong else 1 / (1 + (k * x) ** 2)

    x = np.cos(np.linspace(0, np.pi, 301))
    return np.abs(chebyshev.chebval(x, chebyshev.chebinterpolate(f, n)) - f(x)).max()


METHODS = {
    "trapezoidal rule": Method(_trapezoid, 2, 20_000),
    "Simpson's rule": Method(_simpson, 4, 20_000),
    "central difference": Method(_central_difference, 2, 10**7),
    "finite differences": Method(_poisson, 2, 20_000),
    "Runge-Kutta": Method(_runge_kutta, 4, 2_000),
    "Chebyshev interpolation": Method(_chebyshev, "spectral", 200),
}
