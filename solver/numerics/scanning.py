"""Find the turning points and the zeros of a function, many at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .arrays import Vector

Function = Callable[[Vector], Vector]

_FEWEST_SAMPLES, _SAMPLES_PER_TURN = 2048, 16
MOST_TURNS = _FEWEST_SAMPLES * 4**5 // _SAMPLES_PER_TURN
_GOLDEN = (5**0.5 - 1) / 2
_BITS = 56  # that a search adds to a sample's place


class Scan(NamedTuple):
    points: Vector  # the function is monotonic between neighbours
    maxima: Vector
    complete: bool  # or else it turns too often


def scan(function: Function, length: float, known: Vector) -> Scan:
    """Sample until the turns are resolved. Uneven spacing prevents aliasing."""
    count = _FEWEST_SAMPLES
    while True:
        whole = np.arange(count + 1.0)
        offsets = (whole * _GOLDEN - np.floor(whole * _GOLDEN)) / 2
        points = np.minimum((whole + offsets) * (length / count), length)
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
    low, high, rising, rows = points[before], points[after + 1], slopes[before], np.arange(before.size)
    extreme = low
    for _ in range(_BITS // 3):
        grid = low[:, None] + (high - low)[:, None] * np.linspace(0, 1, 17)
        best = np.nan_to_num(rising[:, None] * function(grid), nan=-np.inf).argmax(axis=1)
        extreme, low, high = (grid[rows, np.clip(best + side, 0, 16)] for side in (0, -1, 1))
    return Scan(np.union1d(points, extreme), extreme[rising > 0], complete=True)


def sign_changes(function: Function, points: Vector) -> Vector:
    """One for each pair of neighbouring points that differ, on the side that includes an exact zero."""
    positive = function(points) > 0
    (before,) = np.nonzero(positive[1:] != positive[:-1])
    low, high, rows = points[before], points[before + 1], np.arange(before.size)
    bits = 8 if before.size < 100 else 2  # per round: few zeros favour few calls, and many favour few points
    for _ in range(_BITS // bits if before.size else 0):
        grid = low[:, None] + (high - low)[:, None] * np.linspace(0, 1, 2**bits + 1)
        grid[:, -1] = high
        changed = ((function(grid) > 0) != positive[before, None]).argmax(axis=1)
        low, high = grid[rows, changed - 1], grid[rows, changed]
    return np.where(positive[before], high, low)
