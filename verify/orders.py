"""The observed order of convergence."""

from collections.abc import Sequence

import numpy as np

_FEWEST_POINTS = 3  # two points always lie on a line
_NOISE = 100  # times the floor: round-off may grow so far on finer grids


def observed_order(
    sizes: Sequence[float], errors: Sequence[float], floor: float, spread: float = 0.15
) -> float | None:
    """The p of error ≈ C·size⁻ᵖ, for sizes that grow. None if the data show no such law.

    Errors from the first one at or below `floor` on are round-off, and are left out, unless they rise far
    above it again. Then the coarsest points are left out until the slope between each two neighbours is
    within `spread` of the fit.
    For step sizes, or for results whose limit is unknown, use `grid_study`.
    """
    error = np.asarray(errors, dtype=float)
    if not np.isfinite(error).all() or returns_from_round_off(errors, floor):
        return None
    above = int(np.logical_and.accumulate(error > floor).sum())
    x, y = np.log(np.asarray(sizes, dtype=float)[:above]), -np.log(error[:above])
    for first in range(above - _FEWEST_POINTS + 1):
        order = float(np.polyfit(x[first:], y[first:], 1)[0])
        if np.abs(np.diff(y[first:]) / np.diff(x[first:]) - order).max() <= spread:
            return order
    return None


def returns_from_round_off(errors: Sequence[float], floor: float) -> bool:
    error = np.asarray(errors, dtype=float)
    return bool((error[np.logical_or.accumulate(error <= floor)] > _NOISE * floor).any())


def within(order: float | None, expected: float, tolerance: float = 0.1) -> bool | None:
    """Whether an order meets theory on both sides. None if it was not observed."""
    return None if order is None else abs(order - expected) <= tolerance
