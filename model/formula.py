"""A formula in x, z and t as a tree, which any arithmetic can evaluate."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from operator import itemgetter
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class Apply:
    """An operation and its arguments. A comparison is 1 where it holds and 0 elsewhere."""

    operation: str
    arguments: tuple[Tree, ...]


Tree: TypeAlias = Fraction | str | Apply  # a number, a name (x, z, t or pi), or an operation


def compile_tree(
    tree: Tree, number: Callable[[Fraction], Any], operations: Mapping[str, Callable[..., Any]]
) -> Callable[[Mapping[str, Any]], Any]:
    """The tree as a function of the values of x, z, t and pi, in the caller's arithmetic."""
    if isinstance(tree, str):
        return itemgetter(tree)
    if not isinstance(tree, Apply):
        constant = number(tree)
        return lambda _: constant
    operation = operations[tree.operation]
    parts = [compile_tree(argument, number, operations) for argument in tree.arguments]
    if len(parts) == 2:  # most operations, which run twice as fast without the list
        left, right = parts
        return lambda names: operation(left(names), right(names))
    return lambda names: operation(*[part(names) for part in parts])


def subtrees(tree: Tree) -> Iterator[Tree]:
    """Every node, arguments before their operation."""
    if isinstance(tree, Apply):
        for argument in tree.arguments:
            yield from subtrees(argument)
    yield tree


def _as_number(compare: Callable[..., Any]) -> Callable[..., Any]:
    # An undefined operand must not pass for "false".
    return lambda a, b: np.where(np.isnan(a) | np.isnan(b), np.nan, compare(a, b))


FLOAT_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "**": np.power,
    "neg": np.negative,
    "<": _as_number(np.less),
    "<=": _as_number(np.less_equal),
    ">": _as_number(np.greater),
    ">=": _as_number(np.greater_equal),
    "==": _as_number(np.equal),
    "!=": _as_number(np.not_equal),
    "and": np.multiply,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
    "tanh": np.tanh,
    "abs": np.abs,
    "min": np.minimum,
    "max": np.maximum,
    "where": lambda condition, a, b: np.where(np.isnan(condition), np.nan, np.where(condition, a, b)),
}


@dataclass(frozen=True)
class Formula:
    """A parsed formula. Calling it evaluates it in floats, where undefined values are NaN or infinite."""

    text: str
    tree: Tree = field(repr=False, compare=False)

    @np.errstate(all="ignore")
    def __call__(self, z: ArrayLike, t: ArrayLike = 0.0, x: ArrayLike = 0.0) -> NDArray[np.float64]:
        z, t, x = np.asarray(z, dtype=float), np.asarray(t, dtype=float), np.asarray(x, dtype=float)
        values = np.empty(np.broadcast(z, t, x).shape)
        values[...] = self._in_floats({"x": x, "z": z, "t": t, "pi": np.pi})
        return values

    def uses(self, name: str) -> bool:
        return name in self._names

    @cached_property
    def _in_floats(self) -> Callable[[Mapping[str, Any]], Any]:
        return compile_tree(self.tree, float, FLOAT_OPERATIONS)

    @cached_property
    def _names(self) -> set[str]:
        return {node for node in subtrees(self.tree) if isinstance(node, str)}

    def __reduce__(self) -> tuple[type, tuple[str, Tree]]:
        return Formula, (self.text, self.tree)  # a compiled tree cannot be pickled
