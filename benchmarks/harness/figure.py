"""A measured figure, which counts only if the answer behind it is right."""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

WRONG, UNMEASURED = "wrong answer", "not measured"


class Target(NamedTuple):
    lowest: float
    highest: float
    unit: str

    def __str__(self) -> str:
        return f"≥ {self.show(self.lowest)}" if self.highest == inf else f"≤ {self.show(self.highest)}"

    def show(self, value: float) -> str:
        return f"{float(f'{value:.3g}'):,g}{self.unit}"


def at_least(bound: float, unit: str = "") -> Target:
    return Target(bound, inf, unit)


def at_most(bound: float, unit: str = "") -> Target:
    return Target(-inf, bound, unit)


@dataclass(frozen=True, kw_only=True)
class Figure:
    label: str
    target: Target
    value: float | None  # None if it could not be measured, and `detail` says why
    detail: str  # the baseline, and what else the value was computed from
    error: float  # of the very answer that was measured
    tolerance: float

    @property
    def outcome(self) -> str:
        if self.value is None:
            return UNMEASURED
        if not self.error <= self.tolerance:  # NaN too
            return WRONG
        return "met" if self.target.lowest <= self.value <= self.target.highest else "missed"


def largest_difference(found: ArrayLike, expected: ArrayLike) -> float:
    """Infinite if the shapes differ, so that broadcasting cannot pass a partial answer."""
    found, expected = np.asarray(found, dtype=float), np.asarray(expected, dtype=float)
    return float(np.abs(found - expected).max()) if found.shape == expected.shape else inf
