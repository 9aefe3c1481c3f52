"""The semi-discrete formula as the paper prints it, kept for examination.

With C f = F⁻¹(Fφ̄ · F f), the formula is ½[C(KH) + K·CH − H·CK − βKH]. That is the pairwise sum with the
weights C, plus ½(C1 − β)·KH: a term that does not vanish for water at rest.
"""

from math import log1p

import numpy as np

from ...model import Case
from ...model.physics.kernels import Distributed
from .. import chebyshev
from ..numerics.arrays import Matrix, Vector


def beta(delta: float) -> float:
    """The paper's closed form of ∫φ(x)/|x| dx over [−1, 1]."""
    return 2.0 if delta == 1 else 2 * (1 + (1 - delta) / delta * log1p(-delta))


def printed_operator(case: Case) -> tuple[Matrix, Vector]:
    """C and ½(C1 − β), both times the kernel's scale."""
    assert isinstance(case.kernel, Distributed)
    delta, scale = float(case.kernel.delta), float(case.kernel_scale)
    distance = np.abs(chebyshev.nodes(case.space.degree))
    influence = np.maximum(distance - 1 + delta, 0) / delta
    kernel = np.divide(influence, distance, out=np.full_like(distance, delta == 1), where=distance > 0)
    spectra = chebyshev.to_coefficients(kernel) * chebyshev.to_coefficients(np.eye(distance.size))
    product = np.ascontiguousarray(chebyshev.to_values(spectra).T)
    return scale * product, scale * (product.sum(axis=1) - beta(delta)) / 2
