"""Ends that act: the bonds that an end cuts off carry its flux to the points within one horizon of it.

A point at the distance d, with the share w(d), gains w·q from an inflow q, and w·(K + K_b)/2·(H_b − H)/d
from a given head. Rain with a `max_head` gives each point the lesser of the two, and the rest runs off.
"""

from typing import NamedTuple

import numpy as np

from ...model import Case
from ...model.physics.kernels import Distributed
from ..numerics.arrays import Indices, Matrix, Vector
from ..numerics.jit import compiled, inlined

CLOSED, FLUX, HEAD, RAIN, DRAIN = range(5)
TOP, BOTTOM, SOURCE, RUNOFF = range(4)  # the entries of a vector of flows


class Ends(NamedTuple):
    """Row 0 is the top and row 1 the bottom. Columns count the points from that end."""

    kinds: Indices
    shares: Matrix
    per_distance: Matrix  # 0 for a point on the end itself, which a given head pins
    weights: Matrix  # of the points in ∫ dz


CLOSED_ENDS = Ends(np.array([CLOSED, CLOSED], dtype=np.intp), *np.empty((3, 2, 0)))
NOTHING_GIVEN = np.zeros((2, 3))


def kinds_of(case: Case) -> Indices:
    top, bottom = case.top, case.bottom
    if isinstance(case.kernel, Distributed):
        return np.array([CLOSED, CLOSED], dtype=np.intp)
    upper = CLOSED if not top else HEAD if top.holds_a_value else FLUX if top.max_head is None else RAIN
    lower = CLOSED if not bottom else HEAD if bottom.holds_a_value else DRAIN if bottom.drainage else FLUX
    return np.array([upper, lower], dtype=np.intp)


def make_ends(kinds: Indices, shares: Matrix, distances: Matrix, weights: Vector) -> Ends:
    """The shares are scaled so that ∫w = 1 holds for the quadrature too: an inflow arrives whole."""
    reach = int(np.count_nonzero(shares, axis=1).max())
    shares, distances, both = (
        shares[:, :reach],
        distances[:, :reach],
        np.array([weights[:reach], weights[::-1][:reach]]),
    )
    per_distance = np.divide(1, distances, out=np.zeros_like(distances), where=distances > 0)
    return Ends(kinds, shares / (shares * both).sum(axis=1, keepdims=True), per_distance, both)


@inlined
def _inflow(kind: int, given: Vector, per_distance: float, k: float, h: float) -> tuple[float, float, float]:
    """The flux to a point where K = k and H = h, and its slopes in K and in H. `given` is q, K_b and H_b."""
    gradient, mean = (given[2] - h) * per_distance, (k + given[1]) / 2
    if kind == HEAD or (kind == RAIN and mean * gradient < given[0]):
        return mean * gradient, gradient / 2, -mean * per_distance
    return given[0], 0.0, 0.0


@compiled
def add_inflows(ends: Ends, given: Matrix, k: Vector, h: Vector, rate: Vector, flows: Vector) -> None:
    """Add the ends' terms to the rate, and fill in the flows of the top, the bottom and the runoff."""
    flows[TOP] = flows[BOTTOM] = flows[RUNOFF] = 0
    for end in (TOP, BOTTOM):
        kind = ends.kinds[end]
        for d in range(ends.shares.shape[1] if kind != CLOSED else 0):
            i = k.size - 1 - d if end == BOTTOM else d
            flux = (
                -k[-1]
                if kind == DRAIN
                else _inflow(kind, given[end], ends.per_distance[end, d], k[i], h[i])[0]
            )
            rate[i] += ends.shares[end, d] * flux
            flows[end] += ends.weights[end, d] * ends.shares[end, d] * flux
            if kind == RAIN:
                flows[RUNOFF] += ends.weights[end, d] * ends.shares[end, d] * (given[end, 0] - flux)


@compiled
def inflow_slopes(
    ends: Ends, given: Matrix, k: Vector, h: Vector, dk: Vector, dh: Vector, slopes: Matrix
) -> None:
    """Fill in the slopes of the ends' terms: row 0 in the point's own unknown, row 1 in the last point's."""
    for i in range(k.size):
        slopes[0, i] = slopes[1, i] = 0
    for end in (TOP, BOTTOM):
        kind = ends.kinds[end]
        for d in range(ends.shares.shape[1] if kind != CLOSED else 0):
            i = k.size - 1 - d if end == BOTTOM else d
            if kind == DRAIN:
                slopes[1, i] = -ends.shares[end, d] * dk[-1]
            else:
                _, in_k, in_h = _inflow(kind, given[end], ends.per_distance[end, d], k[i], h[i])
                slopes[0, i] += ends.shares[end, d] * (in_k * dk[i] + in_h * dh[i])
