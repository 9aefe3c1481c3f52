"""A formula in Arb, and what is left of it on an interval once its switches are decided."""

import operator
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from ...model.formula import Apply, Tree
from .numbers import REAL, Arb, Functions, Unbounded, Undefined, arb, ball, finite

_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_TRUE_FOR = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1), "==": (0,), "!=": (-1, 1)}  # signs of a − b
_EXACT = {(name, 0): 0 for name in ("sin", "tan", "tanh")} | {("cos", 0): 1, ("exp", 0): 1, ("log", 1): 0}
_MAX_EXACT_BITS = 50_000


class Line(NamedTuple):
    """intercept + slope·z, exactly."""

    intercept: Fraction
    slope: Fraction = Fraction(0)


class Call(NamedTuple):
    name: str
    arguments: tuple["Term", ...] = ()


Term: TypeAlias = Line | Call
ZERO, ONE = Line(Fraction(0)), Line(Fraction(1))


def constant(term: Term) -> Fraction | None:
    return term.intercept if isinstance(term, Line) and not term.slope else None


def _call(name: str, *arguments: Term) -> Term:
    """The operation, done exactly if its result is again a line."""
    first, last = arguments[0], arguments[-1]
    x, y = constant(first), constant(last)
    if (name == "*" and 0 in (x, y)) or (name == "/" and x == 0 and y != 0):
        return ZERO
    if isinstance(first, Line) and isinstance(last, Line):
        if name in ("+", "-"):
            return Line(*map(_ARITHMETIC[name], first, last))
        if name in ("*", "/") and y:
            return Line(*(_ARITHMETIC[name](part, y) for part in first))
        if name == "*" and x:
            return Line(*(x * part for part in last))
    if name == "**" and x is not None and y is not None:
        if x == 1 or (x == 0 and y > 0):
            return first
        bits = x.numerator.bit_length() + x.denominator.bit_length()
        if x and y.denominator == 1 and bits * abs(y) < _MAX_EXACT_BITS:
            return Line(x**y.numerator)
    if x is not None and x.denominator == 1 and (name, x.numerator) in _EXACT:
        return Line(Fraction(_EXACT[name, x.numerator]))
    neutral = {"+": 0, "-": 0, "*": 1}.get(name)
    if neutral is not None and (y == neutral or (x == neutral and name != "-")):
        return first if y == neutral else last
    return Call(name, arguments)


def difference(left: Term, right: Term) -> Term:
    return _call("-", left, right)


def at_depth(branch: Term, z: Fraction) -> Term:
    """A term without switches at one depth, as exactly as `Reading` would have it."""
    if isinstance(branch, Line):
        return Line(branch.intercept + branch.slope * z)
    return (
        _call(branch.name, *(at_depth(each, z) for each in branch.arguments)) if branch.arguments else branch
    )


class Reading:
    """A formula for a < z < b, or at z = a = b. Without undecided switches, `term` is one smooth branch."""

    def __init__(self, tree: Tree, a: Fraction, b: Fraction, time: Fraction) -> None:
        self._a, self._b = a, b
        self._names = {"z": Line(a) if a == b else Line(Fraction(0), Fraction(1)), "t": Line(time)}
        self.interval = ball(a).union(ball(b))
        self.decided = True
        self.cut: Fraction | None = None  # where the outermost of the linear switches flips
        self.operations = 0
        self.term = self._read(tree)

    def sign(self, term: Term) -> int | None:
        """The one sign that the term has throughout, if that can be proved."""
        if isinstance(term, Line):
            ends = [term.intercept + term.slope * z for z in (self._a, self._b)]
            if ends[0] * ends[1] >= 0:
                return (sum(ends) > 0) - (sum(ends) < 0)
            self.cut = -term.intercept / term.slope if self.cut is None else self.cut
        else:
            try:
                values = value(term, self.interval, REAL)
                if values > 0 or values < 0 or values.is_zero():
                    return (values > 0) - (values < 0)
            except Unbounded:
                pass
        self.decided = False
        return None

    def _read(self, tree: Tree) -> Term:
        self.operations += 1
        if not isinstance(tree, Apply):
            return Line(tree) if isinstance(tree, Fraction) else self._names.get(tree, Call("pi"))
        name = tree.operation
        if name == "where":
            side = self.sign(self._read(tree.arguments[0]))
            if side is None:
                return Call("either", tuple(map(self._read, tree.arguments[1:])))
            return self._read(tree.arguments[1 if side else 2])
        parts = [self._read(argument) for argument in tree.arguments]
        if name == "neg":
            return _call("-", ZERO, *parts)
        if name == "sqrt":
            return _call("**", *parts, Line(Fraction(1, 2)))
        if name == "abs":
            side = self.sign(*parts)
            return Call(name, (*parts,)) if side is None else _call("*", Line(Fraction(side)), *parts)
        if name not in ("min", "max", *_TRUE_FOR):
            return _call("*" if name == "and" else name, *parts)
        side = 0 if parts[0] == parts[1] else self.sign(_call("-", *parts))
        if name in _TRUE_FOR:
            return Call("either", (ZERO, ONE)) if side is None else ONE if side in _TRUE_FOR[name] else ZERO
        return Call(name, (*parts,)) if side is None else parts[(side < 0) == (name == "max")]


def _whole_power(x: Any, k: int) -> Any:
    """By squaring, which needs no logarithm."""
    result = 0 * x + 1
    for bit in f"{abs(k):b}":
        result = result * result * x if bit == "1" else result * result
    return 1 / finite(result) if k < 0 else result


def _either(arguments: tuple[Term, ...], z: Arb) -> Arb:
    try:
        return arb.union(*(value(argument, z, REAL) for argument in arguments))
    except Undefined:  # perhaps only in the branch that is not taken
        raise Unbounded from None


_OPERATIONS = _ARITHMETIC | {"abs": abs, "min": arb.min, "max": arb.max}


def value(term: Term, z: Any, functions: Functions) -> Any:
    """The term in the arithmetic of z. Only a real interval can take undecided switches."""
    if isinstance(term, Line):
        return ball(term.slope) * z + ball(term.intercept)
    name, arguments = term
    if name == "pi":
        return 0 * z + arb.pi()
    if name == "either":
        return _either(arguments, z)
    if name == "**" and (power := constant(arguments[1])) is not None and power.denominator == 1:
        return finite(_whole_power(value(arguments[0], z, functions), power.numerator))
    operation = _OPERATIONS.get(name) or functions[name]
    return finite(operation(*[value(argument, z, functions) for argument in arguments]))
