"""Text to Formula. Python's parser finds the structure; nothing that it reads is ever executed."""

import ast
import re
import warnings
from collections.abc import Mapping
from functools import reduce
from itertools import accumulate

import numpy as np

from . import limits
from .errors import InputError, excerpt, suggestion
from .formula import Apply, Formula, Tree
from .numbers import exact

# The variables that a formula may use, and their names in its tree.
_IN_SPACE_AND_TIME = {"z": "z", "t": "t", "x": "x"}
_ARGUMENTS: dict[str, int] = dict.fromkeys(("sin", "cos", "tan", "exp", "log", "sqrt", "tanh", "abs"), 1)
_ARGUMENTS |= {"min": 2, "max": 2, "where": 3}
_SYMBOLS: dict[type, str] = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.Pow: "**",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.Eq: "==",
    ast.NotEq: "!=",
}
_SPELLINGS = str.maketrans(
    {"^": "**", "−": "-", "–": "-", "×": "*", "·": "*", "π": "pi", "≤": "<=", "≥": ">="}
)
_GRAMMAR = f"Use numbers, its variables, pi, + - * / **, comparisons and {', '.join(_ARGUMENTS)}."
_TOO_DEEP = (
    f"the formula is nested more than {limits.FORMULA_NESTING} levels deep. "
    "Remove brackets, or split a long sum into bracketed groups."
)


def parse_formula(value: object) -> Formula:
    """Read a number, or a formula in z and t, and for a plane in x."""
    return formula_in(_IN_SPACE_AND_TIME, value)


def formula_in(variables: Mapping[str, str], value: object) -> Formula:
    if isinstance(value, Formula):
        return value
    if not isinstance(value, str):
        return Formula(str(value), exact(value))
    source = " ".join(value.translate(_SPELLINGS).split())
    tree = _convert(_syntax(source), source, {**variables, "pi": "pi"}, depth=0)
    _check_constants(tree, value)
    return Formula(value, tree)


def _syntax(source: str) -> ast.expr:
    nesting = accumulate(1 if bracket == "(" else -1 for bracket in re.findall(r"[()]", source))
    if max(nesting, default=0) > limits.FORMULA_NESTING:
        raise InputError(_TOO_DEEP)
    if len(source) > limits.FORMULA_CHARACTERS:
        raise InputError(f"the formula is longer than {limits.FORMULA_CHARACTERS} characters. Shorten it.")
    if stray := re.search(r"[^\w +\-*/().,<>=!]", source, re.ASCII):
        raise InputError(f"{stray[0]!r} is not allowed in the formula {excerpt(source)}. {_GRAMMAR}")
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source, mode="eval").body
    except (RecursionError, MemoryError):
        raise InputError(_TOO_DEEP) from None
    except (SyntaxError, ValueError):
        raise InputError(
            f"{excerpt(source)} is not a formula. Match the brackets, and write each product with *."
        ) from None


def _convert(node: ast.expr, source: str, names: Mapping[str, str], depth: int) -> Tree:
    if depth > limits.FORMULA_NESTING:
        raise InputError(_TOO_DEEP)

    def convert(*children: ast.expr, levels: int = 1) -> tuple[Tree, ...]:
        return tuple([_convert(child, source, names, depth + levels) for child in children])

    text = source[node.col_offset : node.end_col_offset]
    match node:
        case ast.BinOp(left, operator, right) if type(operator) in _SYMBOLS:
            return Apply(_SYMBOLS[type(operator)], convert(left, right))
        case ast.Constant(int() | float()):
            return exact(text)
        case ast.Name(name) if name in names:
            return names[name]
        case ast.Name(name):
            raise InputError(f"the formula uses the unknown name {excerpt(name)}. {suggestion(name, names)}")
        case ast.UnaryOp(ast.UAdd(), operand):
            return convert(operand)[0]
        case ast.UnaryOp(ast.USub(), operand):
            return Apply("neg", convert(operand))
        case ast.Compare(left, operators, rights) if all(type(each) in _SYMBOLS for each in operators):
            sides = convert(left, *rights, levels=len(operators))
            links = (Apply(_SYMBOLS[type(each)], sides[i : i + 2]) for i, each in enumerate(operators))
            return reduce(lambda a, b: Apply("and", (a, b)), links)
        case ast.Call(ast.Name("min" | "max" as name), arguments, []) if len(arguments) > 2:
            return reduce(lambda a, b: Apply(name, (a, b)), convert(*arguments, levels=len(arguments)))
        case ast.Call(ast.Name(name), arguments, []):
            if name not in _ARGUMENTS:
                raise InputError(f"{excerpt(name)} is not a known function. {suggestion(name, _ARGUMENTS)}")
            if len(arguments) != _ARGUMENTS[name]:
                raise InputError(f"give {name} {_ARGUMENTS[name]} argument(s) in {excerpt(text)}.")
            return Apply(name, convert(*arguments))
        case ast.Tuple():
            raise InputError(f"{excerpt(text)} has a stray comma. Write decimals with a point.")
    raise InputError(f"{excerpt(text)} is not allowed in a formula. {_GRAMMAR}")


def _check_constants(tree: Tree, text: str) -> bool:
    """Whether the tree is constant. Floats overflow at once on 9**9**9**9; exact arithmetic would hang."""
    if not isinstance(tree, Apply):
        return not isinstance(tree, str) or tree == "pi"
    constant = all([_check_constants(argument, text) for argument in tree.arguments])  # noqa: C419
    if constant and not np.isfinite(Formula(text, tree)(0)):
        raise InputError(
            f"a constant in {excerpt(text)} overflows or is undefined. "
            "Keep every part of the formula real and below 1e308."
        )
    return constant
