"""Where a series of errors ends in round-off."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_EPSILON = float(np.finfo(float).eps)
# Sizes of an error, for a result of order 1.
_ROUNDED = 1e-12  # under this, a floor is round-off whatever its form
_SUMMED = 1e-10  # rounding over a million operations stays under this
_AMPLIFIED = 1e-6  # a difference quotient raises it to the root of epsilon, and single precision lies here

_CLEAR = 20  # times a floor: nearer to it, the floor moves a slope by more than 0.1
_GROWTH = 100  # times a floor that was given: round-off may grow so far on finer levels


@dataclass(frozen=True)
class RoundOff:
    """The levels from `start` up to `stop` are clear of round-off, and all after them are near it."""

    start: int
    stop: int
    floor: float
    possible: bool = False  # the finest errors fall short, and round-off may or may not be why


def find_round_off(sizes: Array, errors: Array, floor: float) -> RoundOff:
    """Errors up to `floor` are round-off. So are tiny ones that break off a long fall, and follow no law."""
    large = np.flatnonzero(errors > max(_SUMMED, _GROWTH * floor)).max(initial=-1)
    under = np.flatnonzero(errors <= floor)
    # An error that vanishes and then returns was a coincidence, and only the levels after it count.
    start = int(under[under < large].max(initial=-1)) + 1
    stop = int(under[under > large].min(initial=errors.size))
    while floor <= _ROUNDED and stop - start > 4 and errors[stop - 1] <= _CLEAR * floor:
        stop -= 1
    sizes, errors, finest = sizes[start:stop], errors[start:stop], errors[-1]

    amplified = np.clip(100 * _EPSILON * sizes**2, _SUMMED, _AMPLIFIED * 1000)  # as by a second difference
    for ceilings, is_round_off in ((_SUMMED, _is_random), (amplified, _is_growing)):
        level = _break_in_slope(sizes, errors, errors <= ceilings)
        if level is not None and is_round_off(errors[level:]) and errors[0] > _CLEAR * errors.min():
            height = float(errors[level:][:2].max())
            clear = int(np.logical_and.accumulate(errors > _CLEAR * height).sum())
            return RoundOff(start, start + min(level, max(clear, 3)), max(height, floor))

    is_known = floor > _ROUNDED and finest > _GROWTH * floor  # the caller has said that this is none
    if is_known or finest <= floor:
        return RoundOff(start, stop, floor)
    # Less sure: a floor where rounding can reach, also in large units, or one that goes up and down.
    in_reach = errors <= np.maximum(_SUMMED * errors[:1].clip(1, 1e4), amplified)
    reached = _break_in_slope(sizes, errors, in_reach) is not None
    small = _break_in_slope(sizes, errors, errors <= 100 * _AMPLIFIED)
    erratic = small is not None and errors.min() <= _AMPLIFIED
    erratic = erratic and bool((errors[small:] > 1.1 * np.roll(errors, 1)[small:]).any())
    return RoundOff(start, stop, floor, possible=bool(reached or erratic or finest <= _ROUNDED))


def _is_random(errors: Array) -> bool:
    """Errors that repeat, or that keep falling, have another cause than rounding."""
    repeats = errors.size > 1 and abs(errors[-1] - errors[-2]) < 0.05 * errors[-1]
    return bool(
        errors.max() <= _ROUNDED or not (repeats or (errors.size > 2 and (np.diff(errors) < 0).all()))
    )


def _is_growing(errors: Array) -> bool:
    """The least is passed over, since an error may change its sign on its way to a stall."""
    return bool(errors.size > 2 and errors.min() <= _AMPLIFIED and errors[-1] > 3 * np.sort(errors)[1])


def _break_in_slope(sizes: Array, errors: Array, is_small: NDArray[np.bool_]) -> int | None:
    """The first level at which the slope drops suddenly, and from which on all errors are small."""
    slopes = -np.diff(np.log(errors)) / np.diff(np.log(sizes))
    for level in range(2, errors.size):
        earlier = slopes[max(level - 3, 0) : level - 1]
        expected = earlier[-1] + 2 * min(earlier[-1] - earlier[0], 0)
        if slopes[level - 1] < max(expected - 0.1, earlier[-1] / 2) and is_small[level:].all():
            return level
    return None
