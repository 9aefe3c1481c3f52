"""The error of the finest run on cells, from the changes between successive runs."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Matrix, Vector

CHANGES = 3  # from four runs. Three may agree by chance, or seem to converge before a ponded clay turns back
_RATIO = 0.6  # the most that a change may be of the one before, in the asymptotic range. Order 1 gives 0.5
_SAFETY = 1.5
_REMAINDER = _SAFETY * _RATIO / (1 - _RATIO)  # the sum of all changes to come, over the last one
_WIDENING = np.array([2, 2, 4])  # of the last three changes, outside that range. Chosen by trial
ROUND_OFF = 1e-12  # in θ, and so in the totals over the depth


class Change(NamedTuple):
    theta: float  # the largest
    water: Matrix  # with its sign: of the storage and then of each total, at each output time


class Errors(NamedTuple):
    theta: float
    water: Vector  # of the storage, and then of each total; the largest at any output time
    water_converges: bool  # whether the total that changes most is in its asymptotic range


def estimate_errors(changes: Sequence[Change], depth: float) -> Errors:
    """A quantity converges if its changes fall and keep their sign, and so do those of the total that
    changes most, whose error spreads to all the rest."""
    changes = changes[-CHANGES:]
    sizes = np.array([[change.theta, *np.abs(change.water).max(axis=0)] for change in changes])
    round_off = ROUND_OFF * np.append(1, np.full(sizes.shape[1] - 1, depth))
    converges = (sizes[-1] <= _RATIO * sizes[-2]) & (sizes[-2] <= sizes[0]) & (len(changes) == CHANGES)
    for earlier, later in pairwise(changes):
        converges[1:] &= (earlier.water * later.water).sum(axis=0) >= 0
    converges |= sizes.max(axis=0) <= round_off
    water_converges = bool(converges[1 + sizes[:, 1:].max(axis=0).argmax()])
    # A last change far under the one before may be chance, so that one counts too.
    narrow = np.maximum(_REMAINDER * sizes[-1], _RATIO * sizes[-2])
    wide = (_WIDENING[-len(changes) :, None] * sizes).max(axis=0)
    errors = np.where(converges & water_converges, narrow, wide)
    in_water = np.maximum(errors, round_off * (sizes[-1] > 0))[1:]  # a closed end is exact
    return Errors(max(float(errors[0]), ROUND_OFF), in_water, water_converges)
