"""The weights Wᵢⱼ = ∫₀^Z γ(z′ − zᵢ) ℓⱼ(z′) dz′ of the interpolating polynomials ℓⱼ.

They give D f(zᵢ) = Σⱼ Wᵢⱼ (fⱼ − fᵢ). Each element's part comes from the moments of γ against Tₖ, integrated
to round-off between the kernel's radii and the element's edges.
"""

from math import acos, ceil, cos, log

import numpy as np
from scipy.special import roots_legendre

from .. import chebyshev
from ..numerics.arrays import Matrix, Vector
from ..numerics.jit import allocating, compiled, compiled_sums
from ..physics.kernel import Kernel, gamma
from .mesh import Mesh

_POINTS = 64
_ABSCISSAE, _WEIGHTS = roots_legendre(_POINTS)
# The rule is exact to degree 127. On a panel whose far end is at most 3 times as distant as its near end,
# 1/|ξ| takes 28 of those degrees to reach round-off. Over an angle Δφ, Tₖ = cos kφ takes kΔφ/2 degrees and
# about 45 more for its Bessel tail, which leaves kΔφ ≤ 108.
_GRADING = 3.0
_PHASE = 108.0
_ROWS_AT_ONCE = 256  # keeps the transform's work arrays small


@allocating
def _add_differences(x: Vector, slopes: Vector, at: float, moments: Vector) -> None:
    """momentsₖ += Σ slope·(Tₖ(x) − Tₖ(at))/(x − at), by a recurrence that never forms the difference."""
    previous, current = slopes.copy(), np.zeros(x.size)
    before, chebyshev_at = at, 1.0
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


@compiled_sums
def _add_moments(x: Vector, previous: Vector, current: Vector, moments: Vector) -> None:
    """momentsₖ += Σ weight·Tₖ(x), given previous = weight·T₋₁ and current = weight·T₀."""
    for k in range(0, moments.size, 4):  # four degrees to a pass, which keeps the recurrence in registers
        a = b = c = d = 0.0
        for q in range(_POINTS):
            twice, first = 2 * x[q], current[q]
            second = twice * first - previous[q]
            third = twice * second - first
            fourth = previous[q] = twice * third - second
            current[q] = twice * fourth - third
            a, b, c, d = a + first, b + second, c + third, d + fourth
        for offset, total in enumerate((a, b, c, d)):
            if k + offset < moments.size:
                moments[k + offset] += total


@compiled
def _panel_end(kernel: Kernel, origin: float, stretch: float, near: float, last: float, degree: int) -> float:
    """How far one Gauss panel may reach. Distances count from the kernel's inner radius."""
    far = min(last, _GRADING * near + (_GRADING - 1) * kernel.inner) if near + kernel.inner > 0 else last
    start = acos(min(1.0, max(-1.0, origin + stretch * near)))
    angle = acos(min(1.0, max(-1.0, origin + stretch * far))) - start
    panels = ceil(degree * abs(angle) / _PHASE)
    return far if panels <= 1 else (cos(start + angle / panels) - origin) / stretch


@allocating
def _moments(
    kernel: Kernel, singular: bool, top: float, bottom: float, depths: Vector, moments: Matrix
) -> None:
    """momentsᵢₖ = ∫γ(z′ − zᵢ) Tₖ(x(z′)) dz′ over the element from top to bottom.

    If γ is singular within the element, Tₖ(x(zᵢ)) is subtracted from Tₖ. The sum over pairs does not notice.
    """
    x, previous, current = np.empty(_POINTS), np.empty(_POINTS), np.empty(_POINTS)
    for i in range(depths.size):
        for side in (-1.0, 1.0):
            to_top = side * (top - depths[i]) - kernel.inner
            to_bottom = side * (bottom - depths[i]) - kernel.inner
            near = max(0.0, min(to_top, to_bottom))
            last = min(kernel.outer - kernel.inner, max(to_top, to_bottom))
            origin, stretch = side * (to_top + to_bottom) / (bottom - top), -2 * side / (bottom - top)
            while near < last:
                far = _panel_end(kernel, origin, stretch, near, last, moments.shape[1] - 1)
                half = (far - near) / 2
                for q in range(_POINTS):
                    distance = near + half * (1 + _ABSCISSAE[q])
                    x[q] = origin + stretch * distance
                    current[q] = half * _WEIGHTS[q] * gamma(kernel, distance)
                    previous[q] = current[q] * x[q]
                if singular and top <= depths[i] <= bottom:
                    for q in range(_POINTS):
                        current[q] *= stretch * (near + half * (1 + _ABSCISSAE[q]))
                    _add_differences(x, current, origin, moments[i])
                    if near == 0 and kernel.power == 2:
                        # Gauss's rule gives ∫dξ/ξ from 0 the same value whatever the panel's length. With the
                        # length's logarithm added, the two sides make the principal value.
                        x[0], current[0] = origin, stretch * kernel.offset * log(far)
                        _add_differences(x[:1], current[:1], origin, moments[i])
                else:
                    _add_moments(x, previous, current, moments[i])
                near = far


def kernel_weights(kernel: Kernel, mesh: Mesh, depths: Vector, differences: bool = False) -> Matrix:
    """W, with one row for each depth and one column for each node. `differences` treats γ as singular."""
    weights, singular = np.zeros((depths.size, mesh.size), order="F"), kernel.singular or differences
    for element, own in mesh:
        for first in range(0, depths.size, _ROWS_AT_ONCE):
            rows = slice(first, first + _ROWS_AT_ONCE)
            moments = np.zeros((depths[rows].size, element.degree + 1))
            _moments(kernel, singular, element.top, element.bottom, depths[rows], moments)
            weights[rows, own] += chebyshev.nodal_weights(moments)
    return weights
