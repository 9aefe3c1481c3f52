"""The source interpolated in depth as well, so that calling it needs no oracle."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..model import Case, InputError
from ..oracle.physics.kernels import kernel_breaks
from .interpolation import CHECKS, Array, chebyshev, fit, leja_points, misfit
from .sampling import Sampler, breaks_of
from .series import Source
from .solution import Manufactured
from .sources import TimeSeries, checked_tolerance

_FIRST_POINTS = 8
_PIECE_POINTS = 44  # past this, halving the piece gains more than raising its degree
_MOST_DEPTHS = 3000
_THINNEST = 1e-9  # of the column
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
    return table_of(lambda in_time: Sampler(case, solution, in_time), tolerance)


def table_of(sampler_for: Callable[[float], Sampler], tolerance: float) -> Source:
    """`sampler_for` takes the tolerance of the fits in time."""
    sampler = sampler_for(_TIME_SHARE * checked_tolerance(tolerance))
    case, solution = sampler.case, sampler.solution
    pieces = list(pairwise(_edges(case, solution)))
    blocks = _fit_pieces(TimeSeries(sampler), pieces, tolerance * sampler.scale)
    depth = float(case.column.depth)
    pieces = sorted(blocks)
    table = Table(np.array([top for top, _ in pieces] + [depth]), tuple(blocks[each] for each in pieces))
    return Source(depth, float(case.time.end), tolerance, sampler.scale, table)


def _edges(case: Case, solution: Manufactured) -> list[float]:
    """L bends at the breaks, and wherever a kink of the kernel meets a break or an end."""
    depth, radii = case.column.depth, kernel_breaks(case)
    kinks = {
        at + side * radius for at in breaks_of(case, solution) for radius in radii for side in (-1, 0, 1)
    }
    inner = {float(kink) for kink in kinks if 0 < kink < depth}
    return sorted({0.0, *(_first_of_lower_piece(case, solution, z) for z in inner), float(depth)})


def _first_of_lower_piece(case: Case, solution: Manufactured, z: float) -> float:
    """A node exactly on a jump must get the source of the side whose θ it has."""
    above, below = np.nextafter(z, [-np.inf, np.inf])
    theta = solution.theta([[above], [z], [below]], np.linspace(0, float(case.time.end), 8))
    change_above, change_below = np.abs(np.diff(theta, axis=0)).max(axis=1)
    return float(below) if change_below > max(change_above, 1e-14) else z  # less is round-off


def _fit_pieces(series: TimeSeries, pieces: list[Piece], allowed: float) -> dict[Piece, Array]:
    """Add depths to each piece until it predicts the newest ones, and halve it if that takes too many."""
    sampler, blocks = series.sampler, {}
    counts = _first_counts(sampler, pieces)
    while counts:
        depths = {piece: _depths(piece, count) for piece, count in counts.items()}
        series(np.concatenate(list(depths.values())))  # the oracle is quicker on many depths at once
        counts = {}
        for piece, z in depths.items():
            values = series(z)
            width = values.shape[1]
            if misfit(values @ chebyshev(leja_points()[:width], width).T).max() <= allowed:
                blocks[piece] = fit(values)
            elif len(series.known) > _MOST_DEPTHS:
                raise _unresolved(sampler, piece)
            elif len(z) < _PIECE_POINTS:
                counts[piece] = len(z) + CHECKS
            else:
                counts |= _first_counts(sampler, _halves(sampler, piece))
    return blocks


def _first_counts(sampler: Sampler, pieces: list[Piece]) -> dict[Piece, int]:
    """Before the oracle is asked, halve the pieces until θ itself fits on each."""
    counts: dict[Piece, int] = {}
    for piece in pieces:
        count = max(_FIRST_POINTS, sampler.fewest_depths(*piece))
        counts |= {piece: count} if count < _PIECE_POINTS else _first_counts(sampler, _halves(sampler, piece))
        if sum(counts.values()) > _MOST_DEPTHS:
            raise _unresolved(sampler, piece)
    return counts


def _halves(sampler: Sampler, piece: Piece) -> list[Piece]:
    top, bottom = piece
    if bottom - top < _THINNEST * sampler.case.column.depth:
        raise _unresolved(sampler, piece)
    return [(top, (top + bottom) / 2), ((top + bottom) / 2, bottom)]


def _unresolved(sampler: Sampler, piece: Piece) -> InputError:
    return InputError(
        f"the source of {sampler.solution.name} is too rough to tabulate between depths {piece[0]:.10g} and "
        f"{piece[1]:.10g}. List every kink and jump in breaks, loosen the tolerance, or use source()."
    )


def _depths(piece: Piece, count: int) -> Array:
    """Leja points, the outer two just inside the piece because the source may jump at its edges."""
    top, bottom = piece
    z = top + (bottom - top) * (1 + leja_points()[:count]) / 2
    return np.clip(z, np.nextafter(top, bottom) if top else top, np.nextafter(bottom, top))
