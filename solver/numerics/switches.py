"""Where a formula changes branch or has a pulse, whether or not the case declares it."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...model import Formula, InputError
from ...model.errors import excerpt
from ...model.formula import Apply, Tree, subtrees
from .arrays import Vector
from .scanning import MOST_TURNS, scan, sign_changes

ASIDE = 8 * np.finfo(float).eps  # relative; far enough from a switch to be on one side despite rounding
TWO_BRANCHES = ("<", "<=", ">", ">=", "min", "max")


class Features(NamedTuple):
    switches: Vector  # kinks and jumps
    peaks: Vector  # of exponentials, which may be narrow pulses
    complete: bool = True


def in_depth(formula: Formula, depth: float, end: float) -> Features:
    """The switches that stay at one depth, and the peaks at the start and the end."""
    if not _may_have_features(formula, "z"):
        return Features(np.empty(0), np.empty(0))
    times = {0, end if formula.uses("t") else 0}
    found = [_features(formula, "z", lambda f, z, t=t: f(z, t), depth) for t in times]
    switches = np.intersect1d(found[0].switches, found[-1].switches)
    return Features(switches, np.union1d(found[0].peaks, found[-1].peaks))


def in_time(formula: Formula, across: ArrayLike, depths: ArrayLike, end: float) -> Vector:
    """The times of the switches and peaks at the places that `across` and `depths` give."""
    if not _may_have_features(formula, "t"):
        return np.empty(0)
    places = set(np.broadcast(np.multiply(across, formula.uses("x")), np.multiply(depths, formula.uses("z"))))
    found = [_features(formula, "t", lambda f, t, x=x, z=z: f(z, t, x), end) for x, z in places]
    if not all(each.complete for each in found):
        raise InputError(
            f"the formula {excerpt(formula.text)} turns more than the limit of {MOST_TURNS:,} times before "
            "time.end, so steps could miss its pulses. Shorten the run, or give a flux as a record (file)."
        )
    return np.unique(np.concatenate([[]] + [part for each in found for part in (each.switches, each.peaks)]))


def _may_have_features(formula: Formula, variable: str) -> bool:
    return formula.uses(variable) and any(_indicator(node) is not None for node in subtrees(formula.tree))


def _features(
    formula: Formula, variable: str, values: Callable[[Formula, Vector], Vector], length: float
) -> Features:
    switches, peaks, complete = np.empty(0), np.empty(0), True
    for node in subtrees(formula.tree):
        if (tree := _indicator(node)) is None or not (part := Formula(formula.text, tree)).uses(variable):
            continue
        if (level := plain_switch(node)) is not None:
            switches = np.union1d(switches, [min(max(level, 0), length)])
            continue
        # Inner features join the samples, so that abs(z − 11) < 1e-6 is found however narrow.
        function = partial(values, part)
        seen = scan(function, length, np.concatenate([switches, peaks]))
        complete &= seen.complete
        if isinstance(node, Apply) and node.operation == "exp":
            peaks = np.union1d(peaks, seen.maxima)
        else:
            switches = np.union1d(switches, sign_changes(function, seen.points))
    switches, peaks = (x[(x > ASIDE * length) & (x < (1 - ASIDE) * length)] for x in (switches, peaks))
    return Features(switches, peaks, complete)


def plain_switch(node: Tree) -> float | None:
    """The 11 of z < 11, which needs no search. A profile has one for each of its rows."""
    match node:
        case Apply(operation, (str(), Fraction() as level)) if operation in TWO_BRANCHES:
            return float(level)
    return None


def _indicator(node: Tree) -> Tree | None:
    """What has a zero at the node's switch, or a maximum at its peak."""
    if not isinstance(node, Apply):
        return None
    if node.operation in TWO_BRANCHES:
        return Apply("-", node.arguments)
    return node.arguments[0] if node.operation in ("abs", "exp") else None
