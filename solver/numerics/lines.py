"""Where a formula may change abruptly along each of many parallel lines."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...model import Formula
from ...model.formula import Apply, Tree, subtrees
from .arrays import Indices, Vector
from .scanning import extremes_between, uneven_points, zeros_between
from .switches import TWO_BRANCHES, plain_switch

_FEWEST_SAMPLES = 64  # on each line
_MOST_SAMPLES = 2**20  # on all lines together
_SAMPLES_PER_TURN = 16
# The argument at whose zeros and turning points an operation may have a narrow peak or a steep front.
_STEEP_ARGUMENT = {"exp": 0, "tanh": 0, "sqrt": 0, "**": 0, "/": 1}

OnLines = Callable[[Indices, Vector], Vector]  # a function of the line's number and of the place on it


class Places(NamedTuple):
    """In order of their line, and then along it."""

    line: Indices
    along: Vector


def in_order(*parts: Places) -> Places:
    line = np.concatenate([part.line for part in parts])
    along = np.concatenate([part.along for part in parts])
    order = np.lexsort((along, line))
    line, along = line[order], along[order]
    is_new = np.ones(line.size, bool)
    is_new[1:] = (line[1:] != line[:-1]) | (along[1:] != along[:-1])
    return Places(line[is_new], along[is_new])


def on_every_line(along: Vector, lines: int) -> Places:
    return Places(np.arange(lines).repeat(along.size), np.tile(along, lines))


class Marks(NamedTuple):
    """Switches, and the places of possible peaks and fronts."""

    places: Places
    switches: Places  # those of them where the formula changes branch
    moves: bool  # whether they may change with time
    complete: bool  # or else the formula turns too often


class _Indicator(NamedTuple):
    part: Formula  # whose zeros and turning points are marks
    is_switch: bool


@lru_cache(maxsize=32)
def _indicators(formula: Formula, variable: str) -> tuple[Vector, list[_Indicator]]:
    """The switches that need no search, and the indicators of all else, inner ones first."""
    levels, indicators = [], {}
    for node in subtrees(formula.tree):
        if isinstance(node, Apply) and (level := plain_switch(node)) is not None:
            levels += [level] * (node.arguments[0] == variable)
            continue
        for tree, is_switch in _parts_to_watch(node):
            if (part := Formula(formula.text, tree)).uses(variable):
                indicators[tree, is_switch] = _Indicator(part, is_switch)
    return np.unique(levels), list(indicators.values())


def _parts_to_watch(node: Tree) -> Iterator[tuple[Tree, bool]]:
    if not isinstance(node, Apply):
        return
    if node.operation in TWO_BRANCHES:
        yield Apply("-", node.arguments), True
    elif node.operation == "abs":
        yield node.arguments[0], True
    elif node.operation in _STEEP_ARGUMENT:
        yield node.arguments[_STEEP_ARGUMENT[node.operation]], False


def marks_of(formula: Formula, variable: str, low: float, high: float, lines: Mapping[str, Vector]) -> Marks:
    """Along `variable`. `lines` gives each of the other two variables a value for each line."""
    count = lines["t"].size
    levels, indicators = _indicators(formula, variable)
    shared = levels[(low < levels) & (levels < high)]
    own = Places(np.empty(0, np.intp), np.empty(0))
    switches = [on_every_line(shared, count)]
    moves = False
    complete = True
    for part, is_switch in indicators:

        def values(line: Indices, along: Vector, part: Formula = part) -> Vector:
            return part(**{name: each[line] for name, each in lines.items()}, **{variable: along})

        # Inner marks join the samples, so that abs(z − 11) < 1e-6 is found however narrow.
        if any(map(part.uses, lines)):
            known = in_order(on_every_line(shared, count), own)
            zeros, turns, resolved = _search(values, low, high, count, known)
            own = in_order(own, zeros, turns)
        else:
            zeros, turns, resolved = _search(values, low, high, 1, on_every_line(shared, 1))
            shared = np.unique(np.concatenate([shared, zeros.along, turns.along]))
            zeros = on_every_line(zeros.along, count)
        complete &= resolved
        switches += [zeros] * is_switch
        moves |= part.uses("t") and bool(is_switch or zeros.line.size or turns.line.size)
    return Marks(in_order(on_every_line(shared, count), own), in_order(*switches), moves, complete)


def _search(
    values: OnLines, low: float, high: float, lines: int, known: Places
) -> tuple[Places, Places, bool]:
    """The zeros and the turning points, and whether the samples resolve them."""
    samples = _FEWEST_SAMPLES
    while True:
        along = np.minimum(low + uneven_points(high - low, samples), high)
        places = in_order(on_every_line(along, lines), known)
        before, after, rising = _turns(values, places)
        if np.bincount(places.line[before]).max(initial=0) <= samples // _SAMPLES_PER_TURN:
            break
        samples *= 4
        if samples * lines > _MOST_SAMPLES:
            none = Places(places.line[:0], places.along[:0])
            return none, none, False
    turning = places.line[before]
    extremes = extremes_between(
        lambda along: values(turning[:, None], along), places.along[before], places.along[after], rising
    )
    turns = Places(turning, extremes)
    line, along = in_order(places, turns) if turning.size else places
    positive = values(line, along) > 0
    (first,) = np.nonzero((positive[1:] != positive[:-1]) & (line[1:] == line[:-1]))
    zeros = zeros_between(
        lambda along: values(line[first, None], along), along[first], along[first + 1], positive[first]
    )
    return Places(line[first], zeros), turns, True


def _turns(values: OnLines, places: Places) -> tuple[Indices, Indices, Vector]:
    """The samples before and after each turning point, and the sign of the slope before it."""
    with np.errstate(invalid="ignore"):
        slopes = np.sign(np.diff(values(*places)))
    (sloping,) = np.nonzero((np.abs(slopes) == 1) & (np.diff(places.line) == 0))
    before, after = sloping[:-1], sloping[1:]
    turns = (slopes[before] != slopes[after]) & (places.line[before] == places.line[after])
    return before[turns], after[turns] + 1, slopes[before[turns]]
