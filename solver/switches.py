"""Where a formula changes branch: its kinks and jumps, whether or not the case declares them."""

from collections.abc import Callable

import numpy as np

from ..model import Formula
from ..model.formula import Apply, subtrees
from .arrays import Vector

ASIDE = 8 * np.finfo(float).eps  # relative; far enough from a switch to be on one side despite rounding
_SAMPLES = 4097
_SECTIONS = np.linspace(0, 1, 257)  # each round of the search gains 8 bits
_ROUNDS = 7
_TWO_BRANCHES = ("<", "<=", ">", ">=", "min", "max")

Values = Callable[[Formula, Vector], Vector]


def switch_depths(formula: Formula, depth: float, end: float) -> Vector:
    """The switches that stay at one depth."""
    if not formula.uses("z"):
        return np.empty(0)
    early, late = (_switches(formula, lambda f, z, t=t: f(z, t), depth) for t in (0, end))
    return np.intersect1d(early, late)


def switch_times(formula: Formula, depth: float, end: float) -> Vector:
    """The switches that come at one time at every depth."""
    if not formula.uses("t"):
        return np.empty(0)
    top, bottom = (_switches(formula, lambda f, t, z=z: f(z, t), end) for z in (0, depth))
    return np.intersect1d(top, bottom)


def _switches(formula: Formula, values: Values, length: float) -> Vector:
    found = np.empty(0)
    for node in subtrees(formula.tree):
        if isinstance(node, Apply) and node.operation in (*_TWO_BRANCHES, "abs"):
            sign = node.arguments[0] if node.operation == "abs" else Apply("-", node.arguments)
            # Inner switches join the samples, so that abs(z − 11) < 1e-6 is found however narrow.
            samples = np.union1d(np.linspace(0, length, _SAMPLES), found)
            found = np.union1d(found, _sign_changes(Formula(formula.text, sign), values, samples))
    return found[(found > ASIDE * length) & (found < (1 - ASIDE) * length)]


def _sign_changes(sign: Formula, values: Values, samples: Vector) -> Vector:
    positive = values(sign, samples) > 0
    (before,) = np.nonzero(positive[1:] != positive[:-1])
    low, high, rows = samples[before], samples[before + 1], np.arange(before.size)
    for _ in range(_ROUNDS if before.size else 0):
        points = low[:, None] + (high - low)[:, None] * _SECTIONS
        points[:, -1] = high
        changed = ((values(sign, points) > 0) != positive[before, None]).argmax(axis=1)
        low, high = points[rows, changed - 1], points[rows, changed]
    return np.where(positive[before], high, low)  # the side that includes an exact zero
