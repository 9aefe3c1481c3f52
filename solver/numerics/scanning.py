"""Find the turning points and the zeros of a function, many at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .arrays import Mask, Vector

Function = Callable[[Vector], Vector]

_FEWEST_SAMPLES, _SAMPLES_PER_TURN = 2048, 16
MOST_TURNS = _FEWEST_SAMPLES * 4**5 // _SAMPLES_PER_TURN
_GOLDEN = (5**0.5 - 1) / 2
_BITS = 56  # that a search adds to a sample's place


class Scan(NamedTuple):
    points: Vector  # the function is monotonic between neighbours
    maxima: Vector
    complete: bool  # or else it turns too often


def uneven_points(length: float, count: int) -> Vector:
    """From 0 to `length`. Uneven spacing prevents aliasing."""
    whole = np.arange(count + 1.0)
    offsets = (whole * _GOLDEN - np.floor(whole * _GOLDEN)) / 2
    return np.minimum((whole + offsets) * (length / count), length)


def scan(function: Function, length: float, known: Vector) -> Scan:
    """Sample until the turns are resolved."""
    count = _FEWEST_SAMPLES
    while True:
        points = uneven_points(length, count)
        points = np.union1d(points, known) if known.size else points
        with np.errstate(invalid="ignore"):
            slopes = np.sign(np.diff(function(points)))
        (moving,) = np.nonzero(np.abs(slopes) == 1)
        turns = slopes[moving[1:]] != slopes[moving[:-1]]
        before, after = moving[:-1][turns], moving[1:][turns]
        if before.size <= count // _SAMPLES_PER_TURN:
            break
        if count // _SAMPLES_PER_TURN >= MOST_TURNS:
            return Scan(points, np.empty(0), complete=False)
        count *= 4
    if not before.size:
        return Scan(points, np.empty(0), complete=True)
    extreme = extremes_between(function, points[before], points[after + 1], slopes[before])
    return Scan(np.union1d(points, extreme), extreme[slopes[before] > 0], complete=True)


def extremes_between(function: Function, low: Vector, high: Vector, rising: Vector) -> Vector:
    """A maximum where `rising` is 1, and a minimum where it is −1. The function gets a row for each."""
    extreme, rows = low, np.arange(low.size)
    for _ in range(_BITS // 3 if low.size else 0):
        grid = low[:, None] + (high - low)[:, None] * np.linspace(0, 1, 17)
        best = np.nan_to_num(rising[:, None] * function(grid), nan=-np.inf).argmax(axis=1)
        extreme, low, high = (grid[rows, np.clip(best + side, 0, 16)] for side in (0, -1, 1))
    return extreme


def sign_changes(function: Function, points: Vector) -> Vector:
    """One for each pair of neighbouring points that differ, on the side that includes an exact zero."""
    positive = function(points) > 0
    (before,) = np.nonzero(positive[1:] != positive[:-1])
    return zeros_between(function, points[before], points[before + 1], positive[before])


def zeros_between(function: Function, low: Vector, high: Vector, positive: Mask) -> Vector:
    """`positive` tells the sign at `low`. The function gets a row for each zero."""
    rows = np.arange(low.size)
    bits = 8 if low.size < 100 else 2  # per round: few zeros favour few calls, and many favour few points
    for _ in range(_BITS // bits if low.size else 0):
        grid = low[:, None] + (high - low)[:, None] * np.linspace(0, 1, 2**bits + 1)
        grid[:, -1] = high
        changed = ((function(grid) > 0) != positive[:, None]).argmax(axis=1)
        low, high = grid[rows, changed - 1], grid[rows, changed]
    return np.where(positive, high, low)
