"""Every kernel in one form: γ(ξ) = numerator(|ξ| − inner)/|ξ|^power on inner ≤ |ξ| ≤ outer."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from ...model import Case
from ...model.physics.kernels import Distributed
from ..compiled.moments import Kernel
from ..numerics.arrays import Matrix, Vector
from .weights import HIGHEST_DEGREE, weight_of

_ABSCISSAE, _WEIGHTS = leggauss(HIGHEST_DEGREE + 8)  # the rest is for the power, on panels graded by 2


def kernel_of(case: Case) -> Kernel:
    given, (inner, outer), weight = case.kernel, case.kernel_support, weight_of(case.kernel)
    edges = float(outer - inner) * weight.edges
    if isinstance(given, Distributed):
        return Kernel(float(inner), float(outer), 1.0, False, edges, float(case.kernel_scale) * weight.series)
    kernel = Kernel(0.0, float(outer), float(given.power), True, edges, weight.series)
    if not outer:
        return kernel
    factor, moment = (np.pi / 2, 3) if case.column.width else (1, 2)  # ½∫γξₓ² dξ, along a radius
    second_moment = factor * moment_rule(kernel, np.empty(0), moment).weights.sum()
    return kernel._replace(series=weight.series / second_moment)


class Rule(NamedTuple):
    """Gauss rules, one to a row, on panels that cover the support."""

    starts: Vector
    points: Matrix
    weights: Matrix


def rule_from_zero(points: int, exponent: float) -> tuple[Vector, Vector]:
    """Jacobi's rule on [−1, 1], for an integrand that is (1 + x)^exponent times a smooth function."""
    from scipy.special import roots_jacobi  # slow to import

    abscissae, weights = roots_jacobi(points, 0, exponent)[:2]
    return abscissae, weights / (1 + abscissae) ** exponent


def moment_rule(kernel: Kernel, cuts: Vector, moment: int) -> Rule:
    """For ∫γ ξ^moment f dξ, where f is a polynomial between the cuts."""
    edges = np.union1d(np.clip(cuts - kernel.inner, 0, kernel.edges[-1]), kernel.edges)
    abscissae, weights = _ABSCISSAE, _WEIGHTS
    if kernel.power % 1:  # the power has a branch point at 0
        edges = np.union1d(edges, edges[1] * 2 ** np.arange(np.log2(edges[-1] / edges[1])))
        abscissae, weights = (np.tile(each, (edges.size - 1, 1)) for each in (abscissae, weights))
        abscissae[0], weights[0] = rule_from_zero(_ABSCISSAE.size, moment - kernel.power)
    half = np.diff(edges)[:, None] / 2
    beyond_inner = edges[:-1, None] + half * (1 + abscissae)
    xi = kernel.inner + beyond_inner
    weights = half * weights * kernel.numerator(beyond_inner) * xi ** (moment - kernel.power)
    return Rule(kernel.inner + edges[:-1], xi, weights)


def cut_moment(kernel: Kernel, distances: Vector) -> Vector:
    """w(d) = ∫γξ dξ from d on: the bonds that a boundary cuts off at the distance d. For powers under 2."""
    rule = moment_rule(kernel, distances, 1)
    beyond = np.append(np.cumsum(rule.weights.sum(axis=1)[::-1])[::-1], 0)
    return beyond[np.searchsorted(rule.starts, distances)]


def cell_bonds(kernel: Kernel, width: float) -> Vector:
    """wₖ = ∫γ ξ² hatₖ dξ/(k·width)² for cells k = 1, 2, … apart, with the share of k = 0 given to k = 1.

    They are positive and keep the kernel's second moment, and so the conductivity, exactly.
    """
    reach = int(np.ceil(kernel.outer / width * (1 - 1e-12)))  # 0.3/0.1 is three cells, however it rounds
    if not reach:
        return np.array([width**-2])
    k = np.arange(1.0, reach + 1)
    rule = moment_rule(kernel, k[:-1] * width, 2)
    nearer = np.minimum(rule.points.mean(axis=1) // width, reach - 1).astype(np.intp)
    rising = (rule.weights * (rule.points / width - nearer[:, None])).sum(axis=1)
    falling = rule.weights.sum(axis=1) - rising
    moments = np.bincount(nearer, rising, reach) + np.bincount(np.maximum(nearer - 1, 0), falling, reach)
    return moments / (k * width) ** 2
