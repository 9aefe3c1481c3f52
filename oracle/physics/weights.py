"""The weight φ(r) of a centred kernel, on pieces where it is analytic, and its moments."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ...model import parse_formula
from ...model.errors import look_up
from ...model.formula import Tree, compile_tree
from ...model.physics.kernels import Centred, Weighted
from ..arithmetic import balls, gauss
from ..arithmetic.balls import Ball
from ..arithmetic.formulas import decide, enclose
from ..arithmetic.numbers import Fast, gmpy2, mp
from ..arithmetic.systems import SUM_OPERATIONS, SUMS

# As formulas, with z for r.
WEIGHTS = {
    "uniform": "1",
    "triangular": "1 - z",
    "gaussian": "exp(-4.5*z**2)",
}

_MIN_RADIUS = 3  # the least radius of a piece's disc, in half-widths
_MOST_PIECES = 5000
_MAX_GROWTH = 1000  # how far φ on that disc may exceed φ on the axis
_parse = lru_cache(parse_formula)


class Piece(NamedTuple):
    a: Fraction
    b: Fraction
    tree: Tree
    radius: Fraction  # of a disc about its middle in which φ is analytic. 0 for a sliver about a kink

    @property
    def interval(self) -> Ball:
        return balls.around((self.a + self.b) / 2, (self.b - self.a) / 2, analytic=False)

    def sampler(self) -> Callable[[Fast], Fast]:
        if not self.radius:  # its branch is undecided, and its bound does not rest on samples
            return lambda _: enclose(self.tree, self.interval).mid
        function, pi = compile_tree(self.tree, SUMS.number, SUM_OPERATIONS), gmpy2.const_pi()
        return lambda r: function({"z": r, "pi": pi})


def weight_tree(kernel: Centred) -> Tree:
    if isinstance(kernel, Weighted):
        return kernel.weight.tree
    return _parse(look_up(WEIGHTS, kernel.shape, "kernel", "the oracle")).tree


def pieces(kernel: Centred) -> tuple[Piece, ...]:
    return _pieces(weight_tree(kernel), mp.prec)


@lru_cache(maxsize=64)
def _pieces(tree: Tree, bits: int) -> tuple[Piece, ...]:
    samples = (Fraction(2 * k + 1, 512) for k in range(256))
    largest = max(enclose(decide(tree, r, r, Fraction(0))[0], balls.number(r)).size for r in samples)
    waiting, found = [(Fraction(0), Fraction(1))], []
    while waiting:
        a, b = waiting.pop()
        branch, undecided = decide(tree, a, b, Fraction(0))
        radius = Fraction(0) if undecided else _radius(branch, a, b, _MAX_GROWTH * largest)
        if radius or (b - a) * 2 ** (bits - 16) < 1 or len(found) > _MOST_PIECES:
            found.append(Piece(a, b, branch, radius))
        else:
            cut = next((flip for flip in undecided if flip is not None), (a + b) / 2)
            waiting += [(cut, b), (a, cut)]
    return tuple(found)


def _radius(branch: Tree, a: Fraction, b: Fraction, ceiling: Fast) -> Fraction:
    """About the largest on which φ is analytic and under the ceiling; 0 if that is too small to be of use."""
    found, radius = Fraction(0), _MIN_RADIUS * (b - a) / 2
    while radius < gauss.MAX_RADIUS:
        bound = enclose(branch, balls.around((a + b) / 2, radius, analytic=True))
        if not bound.analytic or bound.size > ceiling:
            break
        found, radius = radius, 4 * radius
    return found


def moment(kernel: Centred, exponent: Fraction, upto: Fraction = Fraction(1)) -> Ball:
    """∫φ(r)·r^exponent dr from 0, for an exponent above −1."""
    return _moment(weight_tree(kernel), exponent, upto, mp.prec)


@lru_cache(maxsize=256)
def _moment(tree: Tree, exponent: Fraction, upto: Fraction, bits: int) -> Ball:
    terms, error, power = [], gmpy2.mpfr(0), SUMS.number(exponent)
    for piece in _pieces(tree, bits):
        waiting, weight = [(piece.a, min(piece.b, upto))] if piece.a < upto else [], piece.sampler()
        if waiting and not piece.radius:
            a, b = (SUMS.number(end) ** (power + 1) / (power + 1) for end in waiting.pop())
            error += (b - a + balls.rounding(b)) * enclose(piece.tree, piece.interval).size
        while waiting:
            a, b = waiting.pop()
            if 0 < 5 * a < 3 * b:  # too near the branch point of the power
                waiting += [(a, (a + b) / 2), ((a + b) / 2, b)]
                continue
            half, middle = SUMS.number((b - a) / 2), SUMS.number((a + b) / 2)
            reach = min(2 * piece.radius / (piece.b - piece.a), _MIN_RADIUS if a else gauss.MAX_RADIUS)
            n, reduction = gauss.nodes_needed(float(reach), gmpy2.exp2(-bits))
            largest = enclose(piece.tree, Ball(middle, SUMS.number(Fraction(reach)) * half, True)).size
            if a:
                points = [(middle + half * x, half * w) for x, w in zip(*gauss.rule(n), strict=True)]
                terms += [w * weight(r) * r**power for r, w in points]
                error += half * reduction * largest * max((middle / 4) ** power, (2 * middle) ** power)
            else:
                nodes, weights = gauss.rule_from_zero(n, exponent)
                scale = (2 * half) ** (power + 1)
                terms += [scale * w * weight(2 * half * x) for x, w in zip(nodes, weights, strict=True)]
                error += scale * gauss.error_from_zero(exponent) * reduction * largest
    return Ball(gmpy2.fsum(terms), error + 16 * balls.rounding(gmpy2.fsum(list(map(abs, terms)))), True)
