"""The classical equation with no source, by one Legendre polynomial in each layer.

Galerkin's method with Lobatto's rule leaves ordinary differential equations for the head at the nodes.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev, Legendre
from numpy.polynomial.legendre import legder, legvander

from .soils import Array, Soil

_TOLERANCE = 1e-12


class Condition(NamedTuple):
    kind: str  # closed, flux, head or free
    value: Chebyshev  # in time: the head, or the flux into the column


def lobatto(degree: int) -> tuple[Array, Array, Array]:
    """The nodes on [−1, 1], their weights, and the matrix that differentiates."""
    last = Legendre.basis(degree)
    x = np.r_[-1, np.sort(last.deriv().roots().real), 1]
    slopes = legvander(x, degree - 1) @ legder(np.eye(degree + 1)) @ np.linalg.inv(legvander(x, degree))
    return x, 2 / (degree * (degree + 1) * last(x) ** 2), slopes - np.diag(slopes.sum(axis=1))


def heads(
    soils: Sequence[Soil],
    edges: Array,
    ends: tuple[Condition, Condition],
    start: Callable[[Array], Array],
    times: Array,
    degree: int,
) -> Array:
    """h[layer, node, time] at the increasing times, from h = start(z) at 0. The nodes are `lobatto`'s."""
    from scipy.integrate import odeint  # slow to import

    x, weights, slopes = lobatto(degree)
    halves, own = np.diff(edges) / 2, degree * np.arange(len(soils))[:, None] + np.arange(degree + 1)
    z = np.empty(own.max() + 1)
    z[own] = edges[:-1, None] + halves[:, None] * (1 + x)
    rates = [end.value.deriv() for end in ends]

    def rate(head: Array, t: float) -> Array:
        storage, gain = np.zeros((2, z.size))
        for soil, half, nodes in zip(soils, halves, own, strict=True):
            h = head[nodes]
            storage[nodes] += half * weights * soil.capacity(h)
            gain[nodes] += (weights * soil.conductivity_at_head(h) * (1 - slopes @ h / half)) @ slopes
        for node, (kind, value), change in zip((0, -1), ends, rates, strict=True):
            if kind == "head":
                gain[node] = storage[node] * change(t)
            else:
                gain[node] += -soils[-1].conductivity_at_head(head[-1]) if kind == "free" else value(t)
        return gain / storage

    found = odeint(rate, start(z), np.append(0, times), rtol=_TOLERANCE, atol=0, mxstep=20_000)
    return np.asarray(found)[1:].T[own]
