"""The weights Wᵢⱼ = ∫₀^Z γ(z′ − zᵢ) ℓⱼ(z′) dz′ of the interpolating polynomials ℓⱼ.

They give D f(zᵢ) = Σⱼ Wᵢⱼ (fⱼ − fᵢ). Each element's part comes from the moments of γ against Tₖ, integrated
to round-off between the kernel's radii and the element's edges.
"""

from functools import cache

import numpy as np

from .. import chebyshev
from ..compiled.moments import POINTS, Kernel, Panel, kernel_moments
from ..numerics.arrays import Matrix, Vector
from ..physics.kernel import rule_from_zero
from .mesh import Mesh

_ROWS_AT_ONCE = 256  # keeps the transform's work arrays small


@cache
def _gauss_rule() -> tuple[Vector, Vector]:
    from scipy.special import roots_legendre  # slow to import

    return roots_legendre(POINTS)[:2]


def kernel_weights(kernel: Kernel, mesh: Mesh, depths: Vector, differences: bool = False) -> Matrix:
    """W, with one row for each depth and one column for each node. `differences` treats γ as singular."""
    weights, singular = np.zeros((depths.size, mesh.size), order="F"), kernel.singular or differences
    from_pole = rule_from_zero(POINTS, 1 - kernel.power) if kernel.power % 1 else _gauss_rule()
    panel = Panel(*_gauss_rule(), *from_pole, *np.empty((4, POINTS)))
    at_pole = float(kernel.numerator(np.zeros(1))[0]) if singular else 0.0
    for element, own in mesh:
        for first in range(0, depths.size, _ROWS_AT_ONCE):
            rows = slice(first, first + _ROWS_AT_ONCE)
            moments = np.zeros((depths[rows].size, element.degree + 1))
            kernel_moments(
                kernel, singular, at_pole, element.top, element.bottom, depths[rows], panel, moments
            )
            weights[rows, own] += chebyshev.nodal_weights(moments)
    return weights
