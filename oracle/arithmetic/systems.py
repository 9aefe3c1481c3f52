"""The arithmetics: mpmath for exact results and users' functions, gmpy2 for samples, balls for bounds."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from . import balls, elementary
from .numbers import Real, gmpy2, libmp, mp, to_real


@dataclass(frozen=True)
class Arithmetic:
    """What the soil curves and the kernel need beyond + − × ÷."""

    number: Callable[[Fraction], Any]
    exp: Callable[[Any], Any]
    expm1: Callable[[Any], Any]
    log: Callable[[Any], Any]
    log1p: Callable[[Any], Any]


def _magnitude(x: Real) -> int:
    _, _, exponent, bits = x._mpf_
    return exponent + bits


# mpmath's own expm1 and log1p give the same values, at several times the cost.
def _expm1(x: Real) -> Real:
    lost = max(0, -_magnitude(x))
    if lost > mp.prec:
        return x
    return mp.make_mpf(libmp.mpf_exp(x._mpf_, mp.prec + lost + 4, "n")) - 1


def _log1p(x: Real) -> Real:
    if -_magnitude(x) > mp.prec:
        return x
    return mp.make_mpf(libmp.mpf_log(libmp.mpf_add(libmp.fone, x._mpf_, 2 * mp.prec + 4), mp.prec, "n"))


VALUES = Arithmetic(to_real, mp.exp, _expm1, mp.ln, _log1p)
SUMS = Arithmetic(lambda value: balls.number(value).mid, gmpy2.exp, gmpy2.expm1, gmpy2.log, gmpy2.log1p)
BOUNDS = Arithmetic(balls.number, elementary.exp, elementary.expm1, elementary.log, elementary.log1p)

FIELD: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "neg": operator.neg,
    "and": operator.mul,
}

# No switches here: values are only ever taken of a branch, from which they are gone.
_FUNCTIONS = ("sin", "cos", "tan", "exp", "log", "sqrt", "tanh")
SUM_OPERATIONS = FIELD | {"**": operator.pow} | {name: getattr(gmpy2, name) for name in _FUNCTIONS}
VALUE_OPERATIONS = FIELD | {"**": operator.pow} | {name: getattr(mp, name) for name in _FUNCTIONS}
