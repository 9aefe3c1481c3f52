"""A result that a baseline stores whole."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Snapshot:
    """An array, and how far each of its values may move. Like a figure's, that comes from the claim."""

    shape: tuple[int, ...]
    values: tuple[float, ...] = field(repr=False)  # in C order
    rtol: float
    atol: float

    def tolerance(self, stored: Any) -> Any:
        return self.atol + self.rtol * abs(stored)

    def against(self, shape: Sequence[int], values: Sequence[float]) -> tuple[bool, str]:
        """Whether it matches a stored array, and the evidence."""
        if tuple(shape) != self.shape:
            return False, f"The result is {describe(self.shape)}, but the stored one is {describe(shape)}."
        stored = np.array(values, dtype=float)
        with np.errstate(over="ignore"):
            difference = np.abs(np.array(self.values) - stored)
        beyond = difference > self.tolerance(stored)
        if not beyond.any():
            nearness = f"to within {difference.max():.2g}" if difference.any() else "exactly"
            return True, f"The result, {describe(shape)}, matches the stored one {nearness}."
        worst = int(np.argmax(np.where(beyond, difference, 0)))
        change = f"from {values[worst]!r} to {self.values[worst]!r}"
        if not shape:
            return False, f"The result has changed {change}."
        index = [int(each) for each in np.unravel_index(worst, self.shape)]
        evidence = (
            f"The result has changed in {beyond.sum()} of {stored.size} values, most at {index}: {change}."
        )
        if difference[worst] < 1e-13 * np.abs(stored).max():
            evidence += " That may be round-off beside the largest value: if so, give atol."
        return False, evidence


def describe(shape: Sequence[int]) -> str:
    return f"an array of shape {tuple(shape)}" if shape else "a number"
