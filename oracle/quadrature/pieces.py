"""A state cut at its kinks and jumps, and how a formula is cut so."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import pairwise

from ...model import Case
from ...model.formula import Apply, Tree, compile_tree
from ..arithmetic.balls import Ball
from ..arithmetic.formulas import decide, enclose
from ..arithmetic.numbers import Fast, gmpy2, mp
from ..arithmetic.systems import SUM_OPERATIONS, SUMS
from ..physics.layers import soil_at

_SPARE_HALVINGS = 3000  # for switches that are hard to tell apart
_CURVED_SWITCHES = 24  # how many can be narrowed down, at two halvings a bit
_MAX_HALVINGS = 20_000


@dataclass(frozen=True)
class Piece:
    """The water content or the head between two depths."""

    a: Fraction
    b: Fraction
    enclose: Callable[[Ball], Ball]
    sample: Callable[[Fast], Fast] | None = None  # None if the piece may hide a kink
    saturated: bool = False
    branch: Tree | None = None  # of a formula


def _sampler(branch: Tree) -> Callable[[Fast], Fast]:
    function = compile_tree(branch, SUMS.number, SUM_OPERATIONS)
    pi = gmpy2.const_pi()
    return lambda z: function({"z": z, "pi": pi})


@dataclass(frozen=True)
class FormulaState:
    case: Case
    tree: Tree
    time: Fraction
    is_head: bool = False

    def at(self, z: Fraction) -> Piece:
        return self._piece(z, z, *self._read(z, z)[0])

    def is_continuous(self, z: Fraction, pieces: list[Piece]) -> bool:
        """Whether the branches that meet at z reduce there to the very same expression as the formula."""
        trees = [self.tree, *(piece.branch for piece in pieces if piece.branch is not None)]
        return len({decide(tree, z, z, self.time)[0] for tree in trees}) == 1

    def cut(self, edges: list[Fraction], finest: Fraction) -> list[Piece]:
        """Branches between the switches. A straight switch is placed exactly, any other to `finest`."""
        queue, found = deque(pairwise(edges)), []
        budget = min(_MAX_HALVINGS, _SPARE_HALVINGS + 2 * _CURVED_SWITCHES * mp.prec)
        while queue:
            a, b = queue.popleft()
            reading, undecided = self._read(a, b)
            flips = [depth for depth in undecided if depth is not None]
            if undecided and budget and (flips or (b - a > finest and not self._blurred(a, b, edges[-1]))):
                budget -= 1
                middle = flips[0] if flips else (a + b) / 2
                queue += [(a, middle), (middle, b)]
            else:
                found.append((a, b, reading))
        joined = []
        for a, b, reading in sorted(found, key=lambda part: part[0]):
            same = joined and joined[-1][2] == reading and reading[1]
            same = same and soil_at(self.case, joined[-1][0]) == soil_at(self.case, a)
            joined.append((joined.pop()[0] if same else a, b, reading))
        return [self._piece(a, b, *reading) for a, b, reading in joined]

    def _blurred(self, a: Fraction, b: Fraction, depth: Fraction) -> bool:
        """Whether rounding hides the switch at both ends, so that halving cannot help."""
        return (b - a) * 2**24 < depth and all(self._read(z, z)[1] for z in (a, b))

    def _read(self, a: Fraction, b: Fraction) -> tuple[tuple[Tree, bool, bool], list[Fraction | None]]:
        """(The tree there, whether it is a branch, whether it is saturated), and the undecided switches."""
        tree, undecided = decide(self.tree, a, b, self.time)
        soil = soil_at(self.case, a)
        saturated = not self.is_head and tree == soil.theta_s
        if self.is_head and not undecided:
            wet, undecided = decide(Apply(">=", (tree, soil.entry_head)), a, b, self.time)
            saturated = wet == 1
        return (tree, not undecided, saturated), undecided

    def _piece(self, a: Fraction, b: Fraction, tree: Tree, is_branch: bool, saturated: bool) -> Piece:
        if is_branch:
            return Piece(a, b, partial(enclose, tree), _sampler(tree) if a < b else None, saturated, tree)

        def narrowed(z: Ball) -> Ball:
            # Part of the piece may be clear of the switch that the whole is not.
            if not z.bounded or a == b:
                return enclose(tree, z)
            lower, upper = (Fraction(*map(int, end.as_integer_ratio())) for end in (z.lower, z.upper))
            return enclose(decide(tree, lower, upper, self.time)[0], z)

        return Piece(a, b, narrowed)
