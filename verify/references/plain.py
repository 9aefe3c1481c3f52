"""Chebyshev collocation with forward Euler in plain NumPy: a reference, and the baseline for speed.

It shares nothing with the solver, and watches neither the stability limit nor the soil's range.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import pairwise
from math import ceil, log

import numpy as np
from numpy.typing import NDArray
from scipy.fft import dct
from scipy.special import roots_legendre

from ...model import Case, InputError
from ...model.physics.conditions import BoundaryCondition, Initial
from .paper_model import paper_model
from .soils import plain_soil

Array = NDArray[np.floating]

_STEPS_AT_ONCE = 1000  # bounds the tables of the source and the Dirichlet data


def plain_matrix(case: Case) -> tuple[Array, Array]:
    """The Chebyshev–Lobatto depths, and the matrix of D f (z) = ∫ γ(z′ − z) (f(z′) − f(z)) dz′ on them."""
    _, kernel = paper_model(case)
    degree = case.space.degree
    depth = float(case.column.depth)
    delta = float(kernel.delta)
    z = depth * np.sin(np.pi * np.arange(degree + 1) / (2 * degree)) ** 2
    inner, width = (1 - delta) * depth / 2, delta * depth / 2

    # Panels of s = |ξ| − inner, across which |ξ| at most triples. 1/|ξ| then costs 16 Gauss points.
    panels = ceil(-log(1 - delta, 3)) if delta < 1 else 0
    edges = np.array([0, *(inner * (3.0**k - 1) for k in range(1, panels)), width])
    side = np.array([-1.0, 1.0])[:, None, None]
    reach = np.stack([z, depth - z], axis=1)[:, :, None] - inner  # the column's ends cut the kernel
    cuts = np.minimum(edges, np.maximum(reach, 0))[..., None]
    abscissae, weights = roots_legendre(degree // 2 + 16)
    half = np.diff(cuts, axis=2) / 2
    s = cuts[:, :, :-1] + half * (1 + abscissae)  # [node, side, panel, point]
    gamma = float(case.kernel_scale) * np.divide(s / width, inner + s, out=np.zeros_like(s), where=s > 0)
    x = np.clip(1 - 2 * (z[:, None, None, None] + side * (inner + s)) / depth, -1, 1).reshape(z.size, -1)

    # The moments of γ against Tₖ, by its recurrence. A cosine transform turns them into nodal weights.
    moments = np.empty((z.size, z.size))
    current = (half * weights * gamma).reshape(x.shape)
    previous, twice_x = current * x, 2 * x
    for k in range(z.size):
        moments[:, k] = current.sum(axis=1)
        previous, current = current, twice_x * current - previous
    matrix = np.asarray(dct(moments, type=1)) / degree
    matrix[:, [0, -1]] /= 2
    return z, matrix - np.diag(matrix.sum(axis=1))


def plain_flow(case: Case, z: Array, matrix: Array) -> Callable[[Array], Array]:
    """θ ↦ L = ½ [D(K·H) + K·D(H) − H·D(K)], with the textbook's curves, which are the quickest in NumPy."""
    soil, _ = paper_model(case)
    half_transposed = np.ascontiguousarray(matrix.T) / 2
    theta_r, span = float(soil.theta_r), float(soil.theta_s - soil.theta_r)
    alpha, n, m, k_s, mualem = map(float, (soil.alpha, soil.n, 1 - 1 / soil.n, soil.k_s, soil.l))
    vectors = np.empty((3, z.size))

    def flow(theta: Array) -> Array:
        saturation = (theta - theta_r) / span
        root = saturation ** (1 / m)
        K = k_s * saturation**mualem * (1 - (1 - root) ** m) ** 2
        H = (1 / root - 1) ** (1 / n) / -alpha - z
        vectors[0] = K * H
        vectors[1] = H
        vectors[2] = K
        D_KH, D_H, D_K = vectors @ half_transposed
        return D_KH + K * D_H - H * D_K

    return flow


def _water_content(
    case: Case, table: Initial | BoundaryCondition, z: Array | float, t: Array | float
) -> Array:
    if table.theta:
        return table.theta(z, t)
    assert table.head
    return plain_soil(case.soil).water_content(table.head(z, t))


def _stretches(case: Case) -> Iterator[tuple[float, Array]]:
    """Equal steps from one output time to the next: their length, and the times that bound them."""
    assert case.time.step
    for start, stop in pairwise((0, *case.output_times)):
        # A step that is a rounded decimal must not cost an extra one.
        count = ceil((stop - start) / case.time.step * (1 - Fraction(1, 10**9)))
        times = np.linspace(float(start), float(stop), count + 1)
        for first in range(0, count, _STEPS_AT_ONCE):
            yield float((stop - start) / count), times[first : first + _STEPS_AT_ONCE + 1]


def plain_run(case: Case) -> tuple[Array, Array]:
    """The nodes' depths, and θ there at the end time."""
    if (case.space.method, case.time.method) != ("chebyshev", "forward-euler"):
        raise InputError('The plain run needs space.method = "chebyshev" and time.method = "forward-euler".')
    z, matrix = plain_matrix(case)
    flow = plain_flow(case, z, matrix)
    ends = {0 if name == "top" else -1: end for name, end in case.conditions.items()}

    theta = _water_content(case, case.initial, z, 0.0)
    for node, end in ends.items():
        theta[node] = _water_content(case, end, z[node], 0.0)
    for step, times in _stretches(case):
        source = case.source.rate(z, times[:-1, None]) if case.source else np.zeros(times.size - 1)
        dirichlet = [(node, _water_content(case, end, z[node], times[1:])) for node, end in ends.items()]
        for number, gain in enumerate(step * source):
            theta += step * flow(theta) + gain
            for node, values in dirichlet:
                theta[node] = values[number]
    return z, theta
