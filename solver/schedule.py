"""Equal steps from one output time to the next."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np

from ..model import Case
from .arrays import Vector

# 0.06 s written in days is a rounded decimal, and must not cost an extra step.
_ROUNDING = Fraction(1, 10**9)


class Schedule(NamedTuple):
    start: float
    stop: float
    steps: int
    step: float
    longest: float  # the step that the case asks for

    def times(self, first: int, most: int) -> Vector:
        """The times that bound up to `most` steps, from step number `first` on."""
        numbers = np.arange(first, min(first + most, self.steps) + 1)
        return np.where(numbers == self.steps, self.stop, self.start + numbers * self.step)


def schedules(case: Case) -> Iterator[Schedule]:
    longest = case.time.step
    assert longest
    for start, stop in pairwise((0, *case.output_times)):
        if count := ceil((stop - start) / longest * (1 - _ROUNDING)):
            yield Schedule(float(start), float(stop), count, float((stop - start) / count), float(longest))
