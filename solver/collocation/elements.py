"""Choose Chebyshev elements: edges on the kinks, and in each element the degree that its values need."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from math import ceil, log, log10

import numpy as np

from ..numerics.arrays import Matrix, Profile, Vector
from .kinks import Kinks
from .mesh import Element, Mesh

ROUND_OFF = 2e-15  # ten roundings of θ < 1: no Chebyshev coefficient means anything below it
MOST_UNKNOWNS = 2000  # before enrichment; a dense step then takes milliseconds
MOST_ROUNDS = 50  # enough halvings to close in on a singular point
_LOWEST_DEGREE, _HIGHEST_DEGREE = 4, 24
_NARROWEST = 1e-11  # of the column; an element's nodes must stay distinct floats
_SAMPLES = 2048


def first_mesh(kinks: Kinks, target: float, data: Profile, peaks: Vector) -> Mesh:
    """Elements between the roughest kinks, refined until they resolve `data(z)`, one quantity to a row."""
    depth, digits = kinks.depths[-1], -log10(target)
    # A guess that usually saves a round: a kink of order k is worth about 10^−2k.
    chosen = kinks.orders <= max(1, digits / 2)
    edges, jumps = kinks.depths[chosen].tolist(), ((kinks.orders == 0) & (kinks.depths > 0))[chosen].tolist()
    degrees = np.ceil(1.9 * digits / (0.9 - np.log10(np.diff(edges) / depth)))
    degrees *= min(1, MOST_UNKNOWNS / 2 / degrees.sum())
    degrees = np.clip(degrees, _LOWEST_DEGREE, _HIGHEST_DEGREE).astype(int).tolist()
    mesh = Mesh(tuple(map(Element, edges, edges[1:], degrees, jumps)))

    # The samples reveal a narrow feature that falls between the nodes. Their offset keeps them off jumps.
    samples = np.sort(np.append((np.arange(_SAMPLES) + 0.5**0.5) * (depth / _SAMPLES), peaks))
    sampled = data(samples)
    for _ in range(MOST_ROUNDS):
        values = data(mesh.probes)
        misses = np.abs(mesh.interpolate(values, samples) - sampled).max(axis=0)
        bounds = np.searchsorted(samples, mesh.edges).tolist()
        floors = [misses[start:stop].max(initial=0) / 4 for start, stop in pairwise(bounds)]
        if not np.isfinite(misses).all() or (finer := refined(mesh, values, kinks, target, floors)) is None:
            break
        mesh = finer
    return mesh


def refined(
    mesh: Mesh, values: Matrix, kinks: Kinks, target: float, floors: Sequence[float] | None = None
) -> Mesh | None:
    """A mesh on which the last coefficients should be under `target`. None if they are, or cannot be.

    `floors` are errors known by other means, one for each element.
    """
    elements = []
    floors = floors or [0.0] * len(mesh.elements)
    for element, sizes, floor in zip(mesh.elements, mesh.coefficient_sizes(values), floors, strict=True):
        envelope = np.maximum.accumulate(np.maximum(sizes[::-1], max(floor, ROUND_OFF / 100)))[::-1]
        elements += _parts(element, envelope, kinks, target)
    finer = Mesh(tuple(elements))
    return finer if finer != mesh and finer.size <= MOST_UNKNOWNS else None


def _parts(element: Element, envelope: Vector, kinks: Kinks, target: float) -> Iterator[Element]:
    """Keep the element, raise its degree, or split it: at its roughest kinks if it has any, else in half."""
    top, bottom, degree = element.top, element.bottom, element.degree
    # Symmetry can cancel the last coefficient, so it is also extrapolated from the two before it.
    tail = max(envelope[-1], envelope[-2] ** 2 / envelope[-3])
    if tail <= target or bottom - top < _NARROWEST * kinks.depths[-1]:
        yield element
        return
    decay = log(envelope[-3] / tail) / 2
    wanted = degree + 1 + ceil(log(tail / target) / max(decay, 0.01))
    cuts = kinks.roughest(top, bottom, degree).tolist()
    if wanted <= min(degree + 3 if cuts else _HIGHEST_DEGREE, _HIGHEST_DEGREE):
        yield replace(element, degree=wanted)
        return
    for upper, lower in pairwise([top, *(cuts or [(top + bottom) / 2]), bottom]):
        # The k-th coefficient of a smooth function shrinks as the k-th power of the element's width.
        share = (lower - upper) / (bottom - top)
        gain = log(envelope[1] / tail) / (degree - 1) - log(share)
        needed = 2 + ceil(log(envelope[1] * share / target) / max(gain, 0.1))
        needed = min(needed, degree + 3, _HIGHEST_DEGREE)
        yield Element(upper, lower, max(needed, _LOWEST_DEGREE), element.after_jump and upper == top)


def enriched(mesh: Mesh) -> Mesh:
    """The same elements, each of a degree higher by a third."""
    return Mesh(tuple(replace(each, degree=each.degree + max(2, each.degree // 3)) for each in mesh.elements))
