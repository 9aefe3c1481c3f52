"""Checks of what only a plane has, and of where its parts lie."""

from fractions import Fraction
from itertools import pairwise

from . import limits
from .errors import InputError
from .formula import Formula
from .numbers import show
from .schema import BadKey
from .sections import Sections

NEEDS_A_WIDTH = "only a plane has x. Give column.width, or remove it."


def check_geometry(case: Sections) -> None:
    counts = {
        "top": len(case.stretches),
        "emitters": len(case.emitters),
        "cracks": sum(len(crack.points) - 1 for crack in case.cracks),
    }
    for key, count in counts.items():
        if count > limits.PARTS:
            raise BadKey(key, f"too many. Use at most {limits.PARTS:,} stretches, emitters or segments.")
    for number, emitter in enumerate(case.emitters, start=1):
        check_within(f"emitters[{number}].depth", (emitter.depth,), "column.depth", case.column.depth)
    if case.column.width:
        _check_plane(case, case.column.width)
    else:
        _check_column(case)


def refuse_plane(case: Sections, what: str) -> None:
    if case.column.width:
        raise InputError(
            f"column.width: {what} takes only a column. Remove the width, and all that needs it."
        )


def check_within(key: str, values: tuple[Fraction, ...], bound_key: str, bound: Fraction) -> None:
    for value in values:
        if not 0 <= value <= bound:
            raise BadKey(
                key, f"{show(value)} is out of range. Use values from 0 to {bound_key} = {show(bound)}."
            )


def _check_column(case: Sections) -> None:
    given: dict[str, object] = {"left": case.left, "right": case.right, "cracks": case.cracks}
    given |= {"space.across": case.space.across, "output.x": case.output.x}
    given |= {f"emitters[{n}].x": each.x is not None for n, each in enumerate(case.emitters, start=1)}
    formulas = case.forcing | {"initial.theta": case.initial.theta, "initial.head": case.initial.head}
    formulas |= {"roots.density": case.roots.density} if case.roots else {}
    given |= {key: each.uses("x") for key, each in formulas.items() if isinstance(each, Formula)}
    for key in filter(given.get, given):
        raise BadKey(key, NEEDS_A_WIDTH)
    for name, side, condition, *_ in case.stretches:
        if name != side or condition.start is not None or condition.stop is not None:
            raise BadKey(
                side, f"only a plane has stretches. Give column.width, or one [{side}] without them."
            )


def _check_plane(case: Sections, width: Fraction) -> None:
    in_x, in_depth = ("column.width", width), ("column.depth", case.column.depth)
    check_within("output.x", case.output.x, *in_x)
    for number, emitter in enumerate(case.emitters, start=1):
        if emitter.x is None:
            raise BadKey(f"emitters[{number}].x", "missing. In a plane, give x as well as the depth.")
        check_within(f"emitters[{number}].x", (emitter.x,), *in_x)
    for number, crack in enumerate(case.cracks, start=1):
        for values, bound in zip(zip(*crack.points, strict=True), (in_x, in_depth), strict=True):
            check_within(f"cracks[{number}].points", values, *bound)
    stretches = sorted(case.stretches, key=lambda each: (each.side, each.start))
    for name, side, _, start, stop in stretches:
        for key, value in (("from", start), ("to", stop)):
            check_within(f"{name}.{key}", (value,), *(in_x if side in ("top", "bottom") else in_depth))
        if start >= stop:
            raise BadKey(f"{name}.to", f"it is not past from = {show(start)}. Give the stretch a length.")
    for before, after in pairwise(stretches):
        if before.side == after.side and after.start < before.stop:
            raise BadKey(
                after.name,
                f"it overlaps {before.name}, which runs from {show(before.start)} to {show(before.stop)}. "
                "Give each stretch its own from and to.",
            )
    _check_grid(case, width)


def _check_grid(case: Sections, width: Fraction) -> None:
    space, across = case.space, case.across
    if space.method == "cells" and space.count * across > limits.PLANE_CELLS:
        raise BadKey(
            "space.count",
            f"{across:,} × {space.count:,} cells are past the limit of {limits.PLANE_CELLS:,}. "
            "Lower space.count or space.across.",
        )
    if space.method == "chebyshev" and across * (space.degree + 1) ** 2 > limits.MODE_VALUES:
        raise BadKey(
            "space.degree",
            f"{across:,} nodes across times (degree + 1)² is past the limit of {limits.MODE_VALUES:,}. "
            "Lower space.degree or space.across.",
        )
    if case.kernel_support[1] > limits.WIDTHS * width:
        raise BadKey("column.width", f"the kernel reaches over {limits.WIDTHS} widths. Widen the plane.")
