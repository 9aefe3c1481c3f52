"""The moments of a kernel against Chebyshev polynomials, by Gauss's rule on graded panels."""

from math import acos, ceil, cos, log
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebval

from ..numerics.arrays import Matrix, Vector
from .jit import compiled, subroutine, summing


class Kernel(NamedTuple):
    """The numerator is a Chebyshev series between each two edges.

    Measured from `inner`, a ramp keeps its digits.
    """

    inner: float
    outer: float
    power: float
    centred: bool  # or else it is the paper's ramp
    edges: Vector
    series: Matrix

    @property
    def singular(self) -> bool:
        """Whether γ has a pole at ξ = 0, so that only differences are integrated against it."""
        return self.centred and self.power > 0

    def numerator(self, beyond_inner: Vector) -> Vector:
        piece = np.searchsorted(self.edges[1:-1], beyond_inner)
        start, stop = self.edges[piece], self.edges[piece + 1]
        x = (2 * beyond_inner - start - stop) / (stop - start)
        return np.asarray(chebval(x, np.moveaxis(self.series[piece], -1, 0), tensor=False), dtype=float)


POINTS = 64
# The rule is exact to degree 127. On a panel whose far end is at most 3 times as distant as its near end,
# 1/|ξ| takes 28 of those degrees to reach round-off. Over an angle Δφ, Tₖ = cos kφ takes kΔφ/2 degrees and
# about 45 more for its Bessel tail, which leaves kΔφ ≤ 112, less twice the terms of the kernel's numerator.
_GRADING = 3.0
_PHASE = 112.0


class Panel(NamedTuple):
    """Gauss's rule on [−1, 1], and room for what belongs to its points on one panel."""

    abscissae: Vector
    weights: Vector
    pole_abscissae: Vector  # the rule for a panel that starts at ξ = 0
    pole_weights: Vector
    x: Vector  # in the element
    previous: Vector  # two terms of a recurrence
    current: Vector
    slopes: Vector


@subroutine
def _add_differences(panel: Panel, points: int, at: float, moments: Vector) -> None:
    """momentsₖ += Σ slope·(Tₖ(x) − Tₖ(at))/(x − at), by a recurrence that never forms the difference."""
    x = panel.x[:points]
    slopes = panel.slopes
    previous = panel.previous
    current = panel.current
    for q in range(x.size):
        previous[q] = slopes[q]
        current[q] = 0.0
    before = at
    chebyshev_at = 1.0
    for k in range(moments.size):
        total = 0.0
        for q in range(x.size):
            total += current[q]
            previous[q], current[q] = (
                current[q],
                2 * (x[q] * current[q] + slopes[q] * chebyshev_at) - previous[q],
            )
        before, chebyshev_at = chebyshev_at, 2 * at * chebyshev_at - before
        moments[k] += total


@summing
def _add_moments(x: Vector, previous: Vector, current: Vector, moments: Vector) -> None:
    """momentsₖ += Σ weight·Tₖ(x), given previous = weight·T₋₁ and current = weight·T₀."""
    for k in range(0, moments.size, 4):  # four degrees to a pass, which keeps the recurrence in registers
        a = b = c = d = 0.0
        for q in range(POINTS):
            twice = 2 * x[q]
            first = current[q]
            second = twice * first - previous[q]
            third = twice * second - first
            fourth = previous[q] = twice * third - second
            current[q] = twice * fourth - third
            a = a + first
            b = b + second
            c = c + third
            d = d + fourth
        for offset, total in enumerate((a, b, c, d)):
            if k + offset < moments.size:
                moments[k + offset] += total


@subroutine
def _panel_end(kernel: Kernel, origin: float, stretch: float, near: float, last: float, degree: int) -> float:
    """How far one Gauss panel may reach. Distances count from the kernel's inner radius."""
    far = min(last, _GRADING * near + (_GRADING - 1) * kernel.inner) if near + kernel.inner > 0 else last
    start = acos(min(1.0, max(-1.0, origin + stretch * near)))
    angle = acos(min(1.0, max(-1.0, origin + stretch * far))) - start
    panels = ceil(degree * abs(angle) / (_PHASE - 2 * kernel.series.shape[1]))
    return far if panels <= 1 else (cos(start + angle / panels) - origin) / stretch


@subroutine
def _weigh(kernel: Kernel, piece: int, near: float, far: float, panel: Panel) -> None:
    """Put the distances into `x`, and γ times Gauss's weights into `current`.

    Clenshaw's rule sums the series.
    """
    start = kernel.edges[piece]
    stop = kernel.edges[piece + 1]
    series = kernel.series[piece]
    half = (far - near) / 2
    at_pole = near + kernel.inner == 0
    abscissae = panel.pole_abscissae if at_pole else panel.abscissae
    weights = panel.pole_weights if at_pole else panel.weights
    distance, u, latest, older = panel.x, panel.slopes, panel.current, panel.previous
    for q in range(POINTS):
        distance[q] = near + half * (1 + abscissae[q])
        latest[q] = 0.0
        older[q] = 0.0
        u[q] = (2 * distance[q] - start - stop) * (1 / (stop - start))
    for k in range(series.size - 1, -1, -1):
        for q in range(POINTS):
            latest[q], older[q] = series[k] + (2 if k else 1) * u[q] * latest[q] - older[q], latest[q]
    for q in range(POINTS):
        latest[q] *= half * weights[q]
    power = kernel.power
    while power >= 1:
        power -= 1
        for q in range(POINTS):
            latest[q] /= kernel.inner + distance[q]
    if power > 0:
        for q in range(POINTS):
            latest[q] /= distance[q] ** power


@compiled
def kernel_moments(
    kernel: Kernel, singular: bool, at_pole: float, top: float, bottom: float, depths: Vector, panel: Panel,
    moments: Matrix,
) -> None:  # fmt: skip
    """momentsᵢₖ = ∫γ(z′ − zᵢ) Tₖ(x(z′)) dz′ over the element from top to bottom.

    If γ is singular within the element, Tₖ(x(zᵢ)) is subtracted from Tₖ. The sum over pairs does not notice.
    `at_pole` is the numerator at ξ = 0.
    """
    x, previous, current, slopes = panel.x, panel.previous, panel.current, panel.slopes
    for i in range(depths.size):
        for side in (-1.0, 1.0):
            to_top = side * (top - depths[i]) - kernel.inner
            to_bottom = side * (bottom - depths[i]) - kernel.inner
            near = max(0.0, min(to_top, to_bottom))
            piece = 0
            last = min(kernel.edges[-1], max(to_top, to_bottom))
            origin = side * (to_top + to_bottom) / (bottom - top)
            stretch = -2 * side / (bottom - top)
            while near < last:
                while kernel.edges[piece + 1] <= near:
                    piece += 1
                far = _panel_end(
                    kernel, origin, stretch, near, min(last, kernel.edges[piece + 1]), moments.shape[1] - 1
                )
                _weigh(kernel, piece, near, far, panel)
                for q in range(POINTS):
                    slopes[q] = current[q] * stretch * x[q]
                    x[q] = origin + stretch * x[q]
                    previous[q] = current[q] * x[q]
                if singular and top <= depths[i] <= bottom:
                    _add_differences(panel, x.size, origin, moments[i])
                    if near == 0 and kernel.power == 2:
                        # Gauss's rule gives ∫dξ/ξ from 0 the same value whatever the panel's length. With the
                        # length's logarithm added, the two sides make the principal value.
                        x[0] = origin
                        slopes[0] = stretch * at_pole * log(far)
                        _add_differences(panel, 1, origin, moments[i])
                else:
                    _add_moments(x, previous, current, moments[i])
                near = far
