"""An example's final profile with closed ends, converged in space on elements that follow its kinks.

It takes the case's own forward Euler steps, so a run differs from it by the error in space alone.
"""

from itertools import pairwise

import numpy as np
from numpy.polynomial import Chebyshev

from ....model import Case
from ....solver import Discretisation, chebyshev, soil
from ....solver.assembly import kernel_weights
from ....solver.flow import Bonds
from ....solver.kernel import kernel_of
from ....solver.mesh import Element, Mesh
from .piecewise import Pieces


def kinks(case: Case, generations: int) -> list[float]:
    """The ends and the data's breaks, each of which breeds a smoother kink one kernel radius away."""
    depth = case.column.depth
    shifts = [side * radius * depth / 2 for side in (-1, 1) for radius in (1 - case.kernel.delta, 1)]
    found = {0, *case.initial.breaks, depth}
    for _ in range(generations):
        found |= {z + shift for z in found for shift in shifts if 0 < z + shift < depth}
    return sorted(map(float, found))


def converged_profile(case: Case, generations: int, degree: int) -> Pieces:
    """θ at the end time, as a function of the paper's x."""
    assert case.initial.theta and case.source
    mesh = Mesh(tuple(Element(top, bottom, degree) for top, bottom in pairwise(kinks(case, generations))))
    weights = kernel_weights(kernel_of(case), mesh, mesh.nodes)
    space = Discretisation(mesh, Bonds(soil.parameters(case), mesh.nodes, weights, np.zeros(mesh.size)))
    steps = round(case.time.end / case.time.step)
    step, theta = float(case.time.end / steps), case.initial.theta(mesh.nodes)
    for sink in case.source.rate(mesh.nodes, step * np.arange(steps)[:, None]):
        theta = theta + step * (space.rate(theta) + sink)
    depth = float(case.column.depth)
    return [
        Chebyshev(
            chebyshev.to_coefficients(theta[own]), [1 - 2 * each.bottom / depth, 1 - 2 * each.top / depth]
        )
        for each, own in mesh
    ]
