"""Refuse a claim's bad arguments when it is made, before any work."""

from collections.abc import Iterable
from math import inf
from numbers import Real
from typing import Any

from ...model.errors import InputError, excerpt


def require_function(id: str, name: str, function: object) -> None:
    if not callable(function):
        raise InputError(f"{id}: {name} is {excerpt(function)}. Give a function, without calling it.")


def require_tolerance(id: str, name: str, tolerance: Any, below: float = inf) -> None:
    if not isinstance(tolerance, Real) or not 0 <= float(tolerance) < below:
        span = "that is finite and not negative" if below == inf else f"from 0 to under {below:g}"
        raise InputError(f"{id}: {name} is {excerpt(tolerance)}. Give a number {span}, such as 1e-12.")


def as_list(id: str, name: str, levels: Any) -> list[Any]:
    if not isinstance(levels, Iterable):
        raise InputError(f"{id}: {name} is {excerpt(levels)}. Give a list.")
    return list(levels)
