"""Warnings that come with a result."""

from math import ceil, pi

from ...model import Case
from ...model.methods import SPACE_KEYS, TIME_KEYS, foreign_keys
from ...model.numbers import ROUNDING, show
from ..inputs.data import jump_depths
from ..physics.kernel import kernel_of
from ..stepping.problem import Problem


def _degree_for_kernel(problem: Problem) -> int:
    """The nodes are πZ/2N apart at mid-column."""
    kernel = kernel_of(problem.case)
    return ceil(pi * problem.case.column.depth / 2 / (kernel.outer - kernel.inner))


def method_warnings(problem: Problem) -> list[str]:
    case = problem.case
    warnings = case.table_warnings + [
        f"{name}.{key} is ignored: the {table.method} method does not use it."
        for name, table, keys in (("space", case.space, SPACE_KEYS), ("time", case.time, TIME_KEYS))
        for key in sorted(foreign_keys(keys, table.method) & table.model_fields_set)
    ]
    if case.space.method == "printed":
        warnings.append(
            "The printed formula does not approximate the integral (claim printed-scheme). "
            'Use it for examination, and space.method = "chebyshev" for results.'
        )
    elif case.space.method == "chebyshev" and case.space.degree < (needed := _degree_for_kernel(problem)):
        warnings.append(
            "The nodes are further apart than the kernel is wide, so false modes may grow at any step size. "
            f"Use a space.degree of {needed} or more."
        )
    if case.space.method == "chebyshev" and (jumps := jump_depths(case, problem.initial)):
        warnings.append(
            f"The initial state jumps at z = {jumps[0]:.6g}, so one polynomial rings and converges slowly. "
            'Use space.method = "elements".'
        )
    for interface in case.interfaces if case.space.method == "cells" else ():
        faces = interface / case.column.depth * case.space.count
        if abs(faces - round(faces)) > ROUNDING * faces:
            warnings.append(
                f"The interface at {show(interface)} falls inside a cell, and acts as if at "
                f"{show(ceil(faces - 0.5) * case.column.depth / case.space.count)}. "
                "Choose space.count to suit it."
            )
    if problem.given.size and not problem.acting:
        warnings.append(
            "A pinned end sets only the value at that point, which has no weight in the integral: the "
            "profile jumps there, and the rest tends to that of a closed end (claim pinned-ends)."
        )
    return warnings


def estimate_warnings(case: Case, estimate: float | None) -> list[str]:
    if case.space.method != "elements":
        return []
    if estimate is None:
        return ["The run stopped before its error was estimated, so space.tolerance may not be met."]
    warnings = []
    if estimate > case.space.tolerance:
        warnings.append(
            f"The elements cannot meet space.tolerance = {show(case.space.tolerance)}: the error estimate is "
            f"{estimate:.1e}. Round-off or the limit on work is in the way. "
            "Ask for less, or smooth the data. For a sharp front or a switch that moves, "
            'use space.method = "cells".'
        )
    if case.time.method != "adaptive":
        warnings.append(
            f"The error estimate covers space alone, not the steps of {case.time.method}. "
            'To cover both, use time.method = "adaptive".'
        )
    return warnings
