"""Cut lines into panels on which Gauss's rule integrates a function."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from .arrays import Indices, Matrix, Vector
from .lines import Places, in_order, on_every_line

POINTS = 4  # of Gauss's rule, which is exact to degree 7
# So is Lobatto's, whose error has the other sign. It includes the ends, and so sees a peak at a mark.
_LOBATTO_POINTS = (1 + np.array([-1, -((3 / 7) ** 0.5), 0, (3 / 7) ** 0.5, 1])) / 2
_LOBATTO_WEIGHTS = np.array([9, 49, 64, 49, 9]) / 180
_FIRST_PANELS = 16
_INSIDE = 1e-13  # of the line: an end is read this far inside its panel, on one side of a jump
_MOST_HALVINGS = 44
_MOST_VALUES = 2**22  # in one halving

Integrand = Callable[[Indices, Matrix], Matrix]  # from line[panel, 1] and along[panel, point]


class Rule(NamedTuple):
    """One row for each panel."""

    line: Indices
    along: Matrix
    weights: Matrix


@cache
def _gauss(points: int) -> tuple[Vector, Vector]:
    """On [0, 1]."""
    abscissae, weights = leggauss(points)
    return (1 + abscissae) / 2, weights / 2


def _panels(edges: Places) -> tuple[Indices, Vector, Vector]:
    """The line, the start and the width of each."""
    (first,) = np.nonzero(edges.line[1:] == edges.line[:-1])
    return edges.line[first], edges.along[first], edges.along[first + 1] - edges.along[first]


def rule_on(edges: Places, points: int = POINTS) -> Rule:
    line, start, width = _panels(edges)
    abscissae, weights = _gauss(points)
    return Rule(line, start[:, None] + width[:, None] * abscissae, width[:, None] * weights)


def resolving_edges(
    function: Integrand, low: float, high: float, lines: int, marks: Places, tolerance: float
) -> tuple[Places, bool]:
    """Halve each panel whose error is over `tolerance` times a line's ∫|f|. Also tells if that ended.

    The function returns values[time, panel, point].
    """
    edges = [in_order(on_every_line(np.linspace(low, high, _FIRST_PANELS + 1), lines), marks)]
    line, start, width = _panels(edges[0])
    abscissae, weights = _gauss(POINTS)
    shares = np.concatenate([abscissae, _LOBATTO_POINTS])
    settled = 0.0
    for _ in range(_MOST_HALVINGS):
        inside = np.minimum(_INSIDE * high, width / 16)[:, None]
        offsets = np.clip(width[:, None] * shares, inside, width[:, None] - inside)
        values = function(line[:, None], start[:, None] + offsets)
        values = np.where(np.isfinite(values), values, 0)  # the means will show what is undefined
        errors = np.abs(values @ np.concatenate([weights, -_LOBATTO_WEIGHTS])).max(axis=0) * width
        sizes = (np.abs(values[..., :POINTS]) @ weights).max(axis=0) * width / lines
        # A panel as narrow as round-off lies between two marks that should coincide.
        rough = (errors > tolerance * (settled + sizes.sum())) & (width > _INSIDE * high)
        if not rough.any():
            is_resolved = errors.max() <= 1e3 * tolerance * (settled + sizes.sum())
            return in_order(*edges), bool(is_resolved or not settled + sizes.sum())
        if 2 * values[:, rough].size > _MOST_VALUES:
            break
        settled += sizes[~rough].sum()
        line, start, width = line[rough], start[rough], width[rough] / 2
        edges.append(Places(line, start + width))
        line, start, width = np.tile(line, 2), np.concatenate([start, start + width]), np.tile(width, 2)
    return edges[0], False
