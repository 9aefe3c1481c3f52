"""The source interpolated in depth as well, so that calling it needs no oracle."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np

from ..model import Case, InputError
from .interpolation import CHECKS, Array, chebyshev, fit, leja_points, misfit
from .sampling import Sampler
from .series import Source
from .solution import Manufactured
from .sources import TimeSeries, checked_tolerance

_FIRST_POINTS = 8
_PIECE_POINTS = 44  # past this, halving the piece gains more than raising its degree
_MOST_DEPTHS = 3000
_TIME_SHARE = 1 / 4  # the fits in time are the data of the fit in depth, which magnifies their errors

Piece = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Table:
    """Between each two edges, coefficients[degree in depth, degree in time]."""

    edges: Array
    coefficients: tuple[Array, ...]

    def __call__(self, z: Array) -> Array:
        series = np.zeros((len(z), max(block.shape[1] for block in self.coefficients)))
        pieces = np.searchsorted(self.edges[1:-1], z, side="right")
        for piece in np.unique(pieces):
            top, bottom = self.edges[piece : piece + 2]
            block, inside = self.coefficients[piece], pieces == piece
            x = 2 * (z[inside] - top) / (bottom - top) - 1
            series[inside, : block.shape[1]] = chebyshev(x, len(block)) @ block
        return series


def tabulate(case: Case, solution: Manufactured, tolerance: float = 1e-13) -> Source:
    """S = ∂θ/∂t − L(θ) as a table of NumPy arrays. All the oracle's work is done here, at once."""
    tolerance = checked_tolerance(tolerance)
    sampler = Sampler(case, solution, _TIME_SHARE * tolerance)
    pieces = list(pairwise(map(float, _edges(case, solution))))
    blocks = _fit_pieces(TimeSeries(sampler), pieces, tolerance * sampler.scale)
    depth = float(case.column.depth)
    pieces = sorted(blocks)
    table = Table(np.array([top for top, _ in pieces] + [depth]), tuple(blocks[each] for each in pieces))
    return Source(depth, float(case.time.end), tolerance, sampler.scale, table)


def _edges(case: Case, solution: Manufactured) -> list[Fraction]:
    """L bends at the breaks, and wherever a kink of the kernel meets a break or an end."""
    depth = case.column.depth
    radii = (0, (1 - case.kernel.delta) * depth / 2, depth / 2)
    kinks = {
        at + side * radius for at in (0, *solution.breaks, depth) for radius in radii for side in (-1, 1)
    }
    return sorted(Fraction(kink) for kink in kinks if 0 <= kink <= depth)


def _fit_pieces(series: TimeSeries, pieces: list[Piece], allowed: float) -> dict[Piece, Array]:
    """Add depths to each piece until it predicts the newest ones, and halve it if that takes too many."""
    blocks: dict[Piece, Array] = {}
    counts = dict.fromkeys(pieces, _FIRST_POINTS)
    while counts:
        depths = {piece: _depths(piece, count) for piece, count in counts.items()}
        series(np.concatenate(list(depths.values())))  # the oracle is quicker on many depths at once
        counts = {}
        for (top, bottom), z in depths.items():
            values = series(z)
            width = values.shape[1]
            error = misfit(values @ chebyshev(leja_points()[:width], width).T).max()
            if error <= allowed:
                blocks[top, bottom] = fit(values)
            elif len(series.known) > _MOST_DEPTHS or bottom - top < 1e-12 * bottom:
                raise InputError(
                    f"the source of {series.sampler.solution.name} cannot be tabulated between depths "
                    f"{top:.10g} and {bottom:.10g}: it is off by {error:.1e}, and {allowed:.1e} is allowed. "
                    "List every kink and jump in breaks, loosen the tolerance, or use source()."
                )
            elif len(z) < _PIECE_POINTS:
                counts[top, bottom] = len(z) + CHECKS
            else:
                middle = (top + bottom) / 2
                counts[top, middle] = counts[middle, bottom] = _FIRST_POINTS
    return blocks


def _depths(piece: Piece, count: int) -> Array:
    """Leja points, the outer two just inside the piece because the source may jump at its edges."""
    top, bottom = piece
    z = top + (bottom - top) * (1 + leja_points()[:count]) / 2
    return np.clip(z, np.nextafter(top, bottom) if top else top, np.nextafter(bottom, top))
