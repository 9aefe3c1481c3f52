"""L of a smooth state in one soil under a centred kernel, by Gauss rules in floats.

It serves whole grids, for which the oracle is too slow. A claim that uses it compares the two on every run.
"""

from collections.abc import Callable

import numpy as np

from ...model import Case
from .gauss import gauss_rule
from .kernels import plain_kernel
from .soils import Array, plain_soil

_U, _W = gauss_rule(0, 1, 20)


def flow(case: Case, theta: Callable[[Array], Array], depths: Array) -> Array:
    """For a whole power, a smooth weight and a horizon under half the column. Power 2 has no L at an end."""
    soil = plain_soil(case.soil)
    gamma = plain_kernel(case)
    horizon = gamma.breaks[-1]
    bottom = float(case.column.depth)
    z = depths[:, None]

    def integrand(xi: Array) -> Array:
        heads = [soil.head(theta(at)) for at in (z, z + xi)]
        mean_k = sum(map(soil.conductivity_at_head, heads)) / 2
        return gamma(xi) * mean_k * (heads[1] - heads[0] - xi)

    # Up to the nearer end the bonds come in pairs ±ξ, whose poles cancel.
    paired = np.minimum(horizon, np.minimum(z, bottom - z))
    near = paired * (integrand(paired * _U) + integrand(-paired * _U))
    if case.kernel.pole < 2:
        xi = paired + (horizon - paired) * _U
        slope = horizon - paired
    else:  # the integrand is like 1/ξ, so the rule is even in log ξ
        xi = paired * (horizon / paired) ** _U
        slope = xi * np.log(horizon / paired)
    far = slope * integrand(np.sign(bottom / 2 - z) * xi)
    return (near + far) @ _W
