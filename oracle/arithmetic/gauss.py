"""Gauss–Legendre rules at any precision, and the number of nodes that an analytic integrand needs."""

import math
from fractions import Fraction
from functools import lru_cache

from .numbers import Fast, gmpy2, mp, to_fast, to_real

MAX_RADIUS = 10**9  # of a disc worth knowing, in half-widths; two nodes are the fewest anyway


def _legendre(n: int, x: Fast) -> tuple[Fast, Fast]:
    """Pₙ(x) and its slope."""
    before, value = 1, x
    for k in range(2, n + 1):
        before, value = value, ((2 * k - 1) * x * value - (k - 1) * before) / k
    return value, n * (x * value - before) / (x * x - 1)


@lru_cache(maxsize=512)
def _rule(n: int, bits: int) -> tuple[tuple[Fast, ...], tuple[Fast, ...]]:
    # Each Newton step doubles the bits, less those that the roots' crowding near ±1 costs.
    spare = 4 * n.bit_length() + 8
    steps = [64] * 4 + [(bits >> k) + spare for k in range(max(0, (bits // 32).bit_length()), -1, -1)]
    nodes, weights = [], []
    for index in range(n // 2):
        x = gmpy2.mpfr(math.cos(math.pi * (index + 0.75) / (n + 0.5)), 53)
        for step in steps:
            with gmpy2.context(precision=step):
                value, slope = _legendre(n, x)
                x -= value / slope
        with gmpy2.context(precision=bits + spare):
            nodes += [x, -x]
            weights += [2 / ((1 - x * x) * _legendre(n, x)[1] ** 2)] * 2
    return tuple(nodes), tuple(weights)


def rule(n: int) -> tuple[tuple[Fast, ...], tuple[Fast, ...]]:
    """Nodes and weights on [−1, 1], for an even n, good to the working precision."""
    return _rule(n, -(-mp.prec // 64) * 64)


def rule_from_zero(n: int, exponent: Fraction) -> tuple[tuple[Fast, ...], tuple[Fast, ...]]:
    """Nodes and weights for ∫x^exponent·f(x) dx over [0, 1]."""
    return _rule_from_zero(n, exponent, -(-mp.prec // 64) * 64)


def error_from_zero(exponent: Fraction) -> Fast:
    """That rule errs by at most this, times the factor of `nodes_needed`, times max|f|.

    Any rule with positive weights errs by at most twice their sum times the error of the best polynomial.
    """
    return gmpy2.mpq(2 / (1 + exponent) if exponent else Fraction(1, 2))


@lru_cache(maxsize=256)
def _rule_from_zero(n: int, exponent: Fraction, bits: int) -> tuple[tuple[Fast, ...], tuple[Fast, ...]]:
    with mp.workprec(bits + 32), gmpy2.context(precision=bits + 32):
        if exponent.denominator == 1:  # a polynomial, which costs Legendre's rule a few more nodes
            k = exponent.numerator
            nodes, weights = _rule(n + 2 * math.ceil(k / 4), bits)
            nodes = tuple((1 + x) / 2 for x in nodes)
            return nodes, tuple(w / 2 * x**k for x, w in zip(nodes, weights, strict=True))
        power = to_real(exponent)
        nodes, weights = mp.gauss_quadrature(n, "jacobi", 0, power)
        nodes = tuple(to_fast((1 + x) / 2) for x in nodes)
        return nodes, tuple(to_fast(w / 2 ** (power + 1)) for w in weights)


def nodes_needed(radius: float, reduction: Fast) -> tuple[int, Fast]:
    """A size of rule whose error is at most `reduction` · max|f|, and the factor that it achieves.

    f is analytic in the disc of this radius about 0, so also in the Bernstein ellipse ρ inside it, and n
    nodes err by at most (64/15) max|f| ρ^(2 − 2n)/(ρ² − 1): Trefethen, SIAM Review 50 (2008), Theorem 4.5.
    """
    rho = radius + math.sqrt(radius**2 - 1)
    constant = 64 / 15 / (1 - rho**-2)
    n = max(2, math.ceil((math.log(constant) - float(gmpy2.log(min(reduction, 1)))) / (2 * math.log(rho))))
    stride = 1 << max(1, n.bit_length() - 3)  # few distinct sizes, so that rules and samples are reused
    n = -(-n // stride) * stride
    return n, constant * gmpy2.mpfr(rho) ** (-2 * n)
