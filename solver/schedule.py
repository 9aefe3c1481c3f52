"""Equal steps from one output time to the next."""

from fractions import Fraction
from math import ceil
from typing import NamedTuple

import numpy as np

from .arrays import Vector

# 0.06 s written in days is a rounded decimal, and must not cost an extra step.
_ROUNDING = Fraction(1, 10**9)


class Schedule(NamedTuple):
    start: float
    stop: float
    steps: int
    step: float

    def times(self, first: int, most: int) -> Vector:
        """The times that bound up to `most` steps, from step number `first` on."""
        numbers = np.arange(first, min(first + most, self.steps) + 1)
        return np.where(numbers == self.steps, self.stop, self.start + numbers * self.step)


def equal_steps(start: Fraction, stop: Fraction, longest: Fraction) -> Schedule:
    count = ceil((stop - start) / longest * (1 - _ROUNDING))
    return Schedule(float(start), float(stop), count, float((stop - start) / count))
