"""Where a series of errors ends in round-off."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_EPSILON = float(np.finfo(float).eps)
_USUAL = 1e-10  # of a result of order 1: rounding over a million operations stays under this
_AMPLIFIED = 1e-6  # a difference quotient can raise it to the root of epsilon, and single precision is here
_STEADY = 1e-12  # a floor above this that repeats from level to level is no random rounding
_CLEAR = 10  # times a floor that was found: nearer to it, the floor bends the slope
_GROWTH = 100  # times a floor that was given: round-off may grow so far on finer levels


@dataclass(frozen=True)
class RoundOff:
    """The levels from `start` up to `stop` are clear of round-off, and all after them lie in it."""

    start: int
    stop: int
    floor: float
    possible: bool = False  # the finest errors have stopped falling, and round-off may or may not be why


def find_round_off(sizes: Array, errors: Array, floor: float) -> RoundOff:
    """Errors up to `floor` are round-off. So are tiny ones that follow a steep fall, and fall no more."""
    scale = max(1.0, float(errors.max()))
    ceiling = scale * min(max(_USUAL, 10 * _EPSILON * (sizes[-1] / min(sizes[0], 1)) ** 2), _AMPLIFIED / 100)
    large = np.flatnonzero(errors > max(ceiling, _GROWTH * floor))
    last_large = large[-1] if large.size else -1
    under = np.flatnonzero(errors <= floor)
    # An error that vanishes and then returns was a coincidence, and only the levels after it count.
    start = int(under[under < last_large].max(initial=-1)) + 1
    stop = int(under[under > last_large].min(initial=errors.size))

    flat = _first_flat_level(sizes[start:stop], errors[start:stop])
    if flat is None:
        return RoundOff(start, stop, floor)
    tail = errors[start + flat - 1 :]
    steady = tail.size > 2 and np.ptp(tail[-3:]) < 0.02 * tail[-1]
    falling = bool((np.diff(tail) < 0).all())
    height = float(tail[1:].max())
    if height > ceiling or (steady and height > _STEADY * scale) or (falling and height > _USUAL * scale):
        erratic = not steady and not falling and height <= _AMPLIFIED * scale
        return RoundOff(start, stop, floor, possible=erratic or height <= ceiling)
    clear = np.logical_and.accumulate(errors[start:stop] > _CLEAR * tail.min())
    return RoundOff(start, start + min(flat, int(clear.sum())), max(height, floor))


def _first_flat_level(sizes: Array, errors: Array) -> int | None:
    """The first level from which on the error falls at under half of its earlier slope."""
    x, y = np.log(sizes), -np.log(errors)
    for level in range(2, errors.size):
        before = (y[level - 1] - y[: level - 1]) / (x[level - 1] - x[: level - 1])
        after = (y[level:] - y[level - 1]) / (x[level:] - x[level - 1])
        tiny = errors[level:].max() <= _AMPLIFIED * max(1.0, errors.max())
        if tiny and before.max() > 0 and max(after[0], after[-1]) < before.max() / 2:
            return level
    return None
