"""A second solver for closed columns, in plain NumPy. It shares no code with the first.

If δ and the breaks are fractions with small denominators, the kinks are few, and θ is analytic between them.
So each piece gets one polynomial, on nodes inside it, and all have the same degree.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.polynomial.chebyshev import chebpts1, chebvander

from ...model import Case
from .from_oracle import Array, distance
from .gauss import gauss_rule
from .paper_model import paper_model
from .soils import plain_soil

ROUND_OFF = 1e-14  # of θ between the nodes: some tens of roundings in each solver
_DEGREES = (11, 14, 18, 23, 29)
_POINTS = 40  # exact to degree 79, which leaves 50 for the kernel's 1/|ξ|
_ALL_GENERATIONS = 100


def kinks(case: Case, generations: int = _ALL_GENERATIONS) -> list[float]:
    """The ends and the data's breaks, each of which causes a smoother kink one kernel radius away."""
    depth = case.column.depth
    _, kernel = paper_model(case)
    shifts = [side * radius * depth / 2 for side in (-1, 1) for radius in (1 - kernel.delta, 1)]
    found = newest = {0, *case.initial.breaks, depth}
    for _ in range(generations):
        newest = {z + shift for z in newest for shift in shifts if 0 < z + shift < depth} - found
        found = found | newest
    return sorted(map(float, found))


def nodes(edges: Sequence[float], degree: int) -> Array:
    return np.concatenate([a + (b - a) * (1 + chebpts1(degree + 1)) / 2 for a, b in pairwise(edges)])


def _to_coefficients(degree: int) -> Array:
    return np.linalg.inv(chebvander(chebpts1(degree + 1), degree)).astype(float)


def pieces(edges: Sequence[float], theta: Array) -> list[Chebyshev]:
    """The polynomials in depth through the values at the nodes."""
    values = theta.reshape(len(edges) - 1, -1)
    coefficients = values @ _to_coefficients(values.shape[1] - 1).T
    return [Chebyshev(each, domain) for each, domain in zip(coefficients, pairwise(edges), strict=True)]


def _weights(case: Case, edges: Sequence[float], degree: int) -> Array:
    """Wᵢⱼ = ∫ γ(z′ − zᵢ) ℓⱼ(z′) dz′."""
    _, kernel = paper_model(case)
    z = nodes(edges, degree)
    outer = float(case.column.depth) / 2
    delta = float(kernel.delta)
    inner = float(1 - kernel.delta) * outer
    transform = _to_coefficients(degree)
    blocks = np.zeros((len(edges) - 1, z.size, degree + 1))
    for block, (a, b) in zip(blocks, pairwise(edges), strict=True):
        for support in ((-outer, -inner), (inner, outer)):
            low, high = np.clip([a - z, b - z], *support)
            near = low < high
            xi, weights = gauss_rule(low[near], high[near], _POINTS)
            gamma = float(case.kernel_scale) * (abs(xi) - inner) / (outer * delta * abs(xi))
            basis = chebvander(2 * (z[near, None] - a + xi) / (b - a) - 1, degree)
            block[near] += np.einsum("iq,iqk->ik", weights * gamma, basis) @ transform
    return np.hstack(list(blocks))


def rate(case: Case, edges: Sequence[float], degree: int) -> Callable[[float, Array], Array]:
    """∂θ/∂t at the nodes."""
    soil, _ = paper_model(case)
    z = nodes(edges, degree)
    weights = _weights(case, edges, degree)
    curves = plain_soil(soil)
    total = weights.sum(axis=1)

    def at(time: float, theta: Array) -> Array:
        k = curves.conductivity(theta)
        h = curves.head(theta) - z
        sum_h, sum_k, sum_kh = (weights @ each for each in (h, k, k * h))
        flow = (k * (sum_h - h * total) + sum_kh - h * sum_k) / 2
        return flow + (case.source.rate(z, time) if case.source else 0)

    return at


def _profiles(case: Case, edges: Sequence[float], degree: int, depths: Array) -> Array:
    from scipy.integrate import solve_ivp  # slow to import

    assert case.initial.theta
    at = rate(case, edges, degree)
    theta = case.initial.theta(nodes(edges, degree))
    profiles = []
    owner = np.searchsorted(edges[1:-1], depths, side="right")
    for span in pairwise([0.0, *map(float, case.output_times)]):
        if span[1] > span[0]:
            # SciPy's tightest tolerance. Shorter steps for the finer grid put their error in the difference.
            longest = float(case.time.end) / degree
            theta = solve_ivp(at, span, theta, "DOP853", rtol=2.3e-14, atol=0, max_step=longest).y[:, -1]
        profile = np.empty(depths.size)
        for index, piece in enumerate(pieces(edges, theta)):
            profile[owner == index] = piece(depths[owner == index])
        profiles.append(profile)
    return np.array(profiles)


def solution(case: Case) -> tuple[Array, float]:
    """θ[time, depth] at the case's outputs, and its largest difference from the run of the degree before."""
    edges = kinks(case)
    depths = np.array(case.output.depths, dtype=float)
    fine = _profiles(case, edges, _DEGREES[0], depths)
    difference = np.inf
    for degree in _DEGREES[1:]:
        coarse = fine
        fine = _profiles(case, edges, degree, depths)
        if (difference := distance(fine, coarse)) <= ROUND_OFF:
            break
    return fine, difference
