"""The levels of a study from which an order can be read."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...model.errors import InputError
from .round_off import Array, find_round_off
from .slopes import FEWEST_LEVELS

_ROUNDED = 1e-14  # a higher floor would hide how steeply an exponential falls through it
_MOST_LEVELS = 24  # of a longer series, so many are read, evenly spread


@dataclass(frozen=True)
class Series:
    """The levels that are clear of round-off, coarsest first."""

    levels: Array
    errors: Array
    spacings: bool
    ends_in_round_off: bool  # at finer levels than these
    may_be_round_off: bool
    level_to_add: float

    @property
    def x(self) -> Array:
        return np.log(self.levels) * (-1 if self.spacings else 1)

    @property
    def y(self) -> Array:
        return -np.log(self.errors)


@dataclass(frozen=True)
class TooFew:
    """Why no order can be read."""

    reason: str
    ends_in_round_off: bool = False


def clear_series(
    sizes: Iterable[float], errors: Iterable[float], floor: float, spacings: bool, at_least: float | None
) -> Series | TooFew:
    """The first error in round-off gives a lower bound of the slope, which can only speak for a claim.

    So it is kept as a third level if that slope is `at_least` so much or, with None, wherever it is steeper.
    """
    levels = np.array(list(sizes), dtype=float)
    error = np.abs(np.array(list(errors), dtype=float))
    if levels.shape != error.shape or not (levels > 0).all() or np.unique(levels).size < levels.size:
        raise InputError("the levels must be positive and differ, and each needs one error.")
    if not levels.size or not np.isfinite([levels, error]).all():
        return TooFew("An error is missing or not finite. Mend that run, or leave its level out.")
    counts = 1 / levels if spacings else levels
    read = _evenly_spread(counts)
    levels, counts, error = levels[read], counts[read], error[read]

    clear = find_round_off(counts, error, floor)
    start, stop = clear.start, clear.stop
    ends_in_round_off = stop < levels.size
    if ends_in_round_off and stop - start >= 2 and clear.floor > 0:
        error[stop] += min(clear.floor, _ROUNDED) if at_least is None else clear.floor
        around = slice(stop - 2, stop + 1)
        before, down = -np.diff(np.log(error[around])) / np.diff(np.log(counts[around]))
        if down > before if at_least is None else stop - start < FEWEST_LEVELS and down >= at_least:
            stop += 1

    new = _level_to_add(levels, slice(start, stop) if ends_in_round_off else None, spacings)
    if stop - start >= FEWEST_LEVELS:
        return Series(levels[start:stop], error[start:stop], spacings, ends_in_round_off, clear.possible, new)
    advice = f"An order needs three levels that are clear of it: add the level {new:.6g}."
    if start:
        return TooFew(
            f"The error is round-off at the level {levels[start - 1]:.6g}, and rises again. {advice}"
        )
    if ends_in_round_off:
        return TooFew(
            f"The error is at or near round-off from the level {levels[stop]:.6g} on. {advice}", True
        )
    return TooFew(f"An order needs three levels: add the level {new:.6g}.")


def _evenly_spread(counts: Array) -> NDArray[np.intp]:
    """Indices from the coarsest to the finest."""
    ascending = np.argsort(counts)
    if counts.size <= _MOST_LEVELS:
        return ascending
    wanted = np.geomspace(counts.min(), counts.max(), _MOST_LEVELS)
    return ascending[np.unique(np.searchsorted(counts[ascending], wanted).clip(max=counts.size - 1))]


def _level_to_add(levels: Array, clear: slice | None, spacings: bool) -> float:
    """A finer one. If that would be round-off, one between the `clear` ones, or a coarser one."""
    finer = 0.5 if spacings else 2.0
    if clear is None:
        return float(levels[-1] * finer)
    usable = levels[clear]
    gaps = np.abs(np.diff(np.log(usable)))
    if gaps.size and gaps.max() > np.log(1.6):
        widest = int(np.flatnonzero(gaps > 0.99 * gaps.max())[-1])
        level = np.sqrt(usable[widest] * usable[widest + 1])
    else:
        level = levels[0] / finer
    whole = not spacings and not (levels % 1).any()
    return float(max(round(level), 1)) if whole else float(f"{level:.2g}")
