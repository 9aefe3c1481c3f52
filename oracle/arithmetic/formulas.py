"""Values and bounds of a formula, and the formula with its switches decided on an interval.

A switch is a comparison, abs, min, max or where. A tree without any is a branch.
"""

import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ...model import Formula, InputError, parse_formula
from ...model.formula import Apply, Tree, compile_tree
from ...model.geometry import NEEDS_A_WIDTH
from . import balls, elementary
from .balls import Ball
from .numbers import Exact, Real, checked_digits, exact, from_fast, gmpy2, mp, precision, to_real
from .systems import FIELD, VALUE_OPERATIONS

COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
SWITCHES = {*COMPARISONS, "abs", "min", "max", "where"}
_ZERO, _ONE = Fraction(0), Fraction(1)
_AT_ZERO = {"sin": _ZERO, "tan": _ZERO, "tanh": _ZERO, "sqrt": _ZERO, "cos": _ONE, "exp": _ONE}
_MAX_EXACT_BITS = 100_000  # larger powers are left to rounded arithmetic


def _extreme(pick: Callable[..., Any], a: Ball, b: Ball) -> Ball:
    if a.undefined or b.undefined:
        return balls.UNDEFINED
    return balls.between(pick(a.lower, b.lower), pick(a.upper, b.upper))


def _undecided_comparison(a: Ball, b: Ball) -> Ball:
    return balls.UNDEFINED if (a - b).undefined else balls.union(balls.number(0), balls.number(1))


# A switch that is still in a tree could not be decided, so its bound covers both outcomes.
_BALL_OPERATIONS = FIELD | {
    **{name: getattr(elementary, name) for name in ("sin", "cos", "exp", "log", "tanh")},
    **dict.fromkeys(COMPARISONS, _undecided_comparison),
    "**": elementary.power,
    "sqrt": lambda x: elementary.power(x, balls.number(Fraction(1, 2))),
    "tan": lambda x: elementary.sin(x) / elementary.cos(x),
    "abs": lambda x: _extreme(max, x, -x),
    "min": lambda a, b: _extreme(min, a, b),
    "max": lambda a, b: _extreme(max, a, b),
    "where": lambda condition, a, b: condition if condition.undefined else balls.union(a, b),
}


def enclose(tree: Tree, z: Ball, x: Ball = balls.UNDEFINED) -> Ball:
    """Every value that the tree takes on the balls."""
    if isinstance(tree, Fraction):
        return balls.number(tree)
    if isinstance(tree, str):
        return z if tree == "z" else x if tree == "x" else balls.pi()
    last = tree.arguments[-1]
    if tree.operation == "**" and isinstance(last, Fraction) and last.denominator == 1:
        return elementary.whole_power(enclose(tree.arguments[0], z, x), last.numerator)
    return _BALL_OPERATIONS[tree.operation](*[enclose(argument, z, x) for argument in tree.arguments])


def sampler(branch: Tree) -> Callable[[Real], Real]:
    """The branch as a function of z in mpmath."""
    function, pi = compile_tree(branch, to_real, VALUE_OPERATIONS), +mp.pi
    return lambda z: function({"z": z, "pi": pi})


def _fold(operation: str, *arguments: Tree) -> Tree:
    """The operation, carried out exactly where that is possible."""
    known = [argument for argument in arguments if isinstance(argument, Fraction)]
    if operation in ("*", "and") and 0 in known:
        return _ZERO
    if len(known) == len(arguments):
        first, last = known[0], known[-1]
        if operation in FIELD and (operation != "/" or last):
            return FIELD[operation](*known)
        if first == 0 and operation in _AT_ZERO:
            return _AT_ZERO[operation]
        if operation == "**":
            if first == 1 or (first == 0 and last > 0):
                return first
            bits = first.numerator.bit_length() + first.denominator.bit_length()
            if last.denominator == 1 and (first or not last) and bits * abs(last) < _MAX_EXACT_BITS:
                return first**last.numerator
    neutral = {"+": _ZERO, "-": _ZERO, "*": _ONE}.get(operation)
    if arguments[-1] == neutral:
        return arguments[0]
    if arguments[0] == neutral and operation != "-":
        return arguments[-1]
    return Apply(operation, arguments)


def _line(tree: Tree) -> tuple[Fraction, Fraction] | None:
    """Slope and intercept, if the tree is a straight line with rational coefficients."""
    if isinstance(tree, Fraction):
        return _ZERO, tree
    if isinstance(tree, str):
        return (_ONE, _ZERO) if tree == "z" else None
    if tree.operation not in FIELD:
        return None
    lines = [line for argument in tree.arguments if (line := _line(argument))]
    if len(lines) < len(tree.arguments):
        return None
    (a, b), (c, d) = lines[0], lines[-1]
    if tree.operation == "/":
        return (a / d, b / d) if d and not c else None
    if tree.operation in ("*", "and"):
        return None if a and c else (a * d + b * c, b * d)
    slopes, intercepts = zip(*lines, strict=True)
    return FIELD[tree.operation](*slopes), FIELD[tree.operation](*intercepts)


def decide(tree: Tree, a: Fraction, b: Fraction, time: Fraction) -> tuple[Tree, list[Fraction | None]]:
    """The tree as it reads for a < z < b, or at z = a = b.

    Also lists the switches that stay undecided: the depth at which each flips, or None if it is not known.
    """
    undecided: list[Fraction | None] = []
    middle = (a + b) / 2

    def sign(left: Tree, right: Tree) -> int | None:
        difference = _ZERO if left == right else _fold("-", left, right)
        if line := _line(difference):
            slope, intercept = line
            if slope and a < -intercept / slope < b:
                undecided.append(-intercept / slope)
                return None
            value = slope * middle + intercept
            return (value > 0) - (value < 0)
        found = enclose(difference, balls.around(middle, b - middle, analytic=False)).sign
        if not found:  # a ball that is exactly 0 may have underflowed
            undecided.append(None)
        return found or None

    def walk(node: Tree) -> Tree:
        if not isinstance(node, Apply):
            return time if node == "t" else a if node == "z" and a == b else node
        name = node.operation
        if name == "where":
            condition, yes, no = walk(node.arguments[0]), *node.arguments[1:]
            side = sign(condition, _ZERO)
            return (
                Apply(name, (condition, walk(yes), walk(no))) if side is None else walk(yes if side else no)
            )
        parts = tuple(walk(argument) for argument in node.arguments)
        if name not in SWITCHES:
            return _fold(name, *parts)
        side = sign(parts[0], _ZERO if name == "abs" else parts[1])
        if side is None:
            return Apply(name, parts)
        if name in COMPARISONS:
            return Fraction(COMPARISONS[name](side, 0))
        if name == "abs":
            return parts[0] if side >= 0 else _fold("neg", parts[0])
        return parts[(side > 0) == (name == "min")]

    return walk(tree), undecided


def as_formula(formula: str | Formula) -> Formula:
    """One for a column."""
    formula = parse_formula(formula) if isinstance(formula, str) else formula
    if formula.uses("x"):
        raise InputError(f"{formula.text:.80}: {NEEDS_A_WIDTH}")
    return formula


def evaluate(formula: str | Formula, z: Exact, t: Exact = 0, digits: int = 30) -> Real:
    """The formula's value to `digits` significant digits. A value that cancels to nothing is 0."""
    formula, depth, time, digits = as_formula(formula), exact(z, "z"), exact(t, "t"), checked_digits(digits)
    for guard in (10, 60, 400):
        with precision(digits + guard):
            value = enclose(decide(formula.tree, depth, depth, time)[0], balls.number(depth))
            if value.bounded and value.rad <= abs(value.mid) * gmpy2.exp10(-digits - 1):
                return from_fast(value.mid)
            if value.rad < gmpy2.exp10(-digits - 300) and not value.sign:
                return mp.zero
    raise InputError(
        f"{formula.text:.80} is undefined at z = {z}, t = {t}, or switches exactly there by a condition that "
        "rounding cannot decide. Evaluate it to one side."
    )
