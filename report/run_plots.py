"""Pictures of a run."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from ..model import Case

if TYPE_CHECKING:
    from ..solver import Solution

_MOST_CURVES = 9
_FEW_DEPTHS = 25  # fewer than this are marked, so that the line between them is not taken for a result


def profiles_figure(case: Case, solution: Solution) -> Figure:
    """Water content against depth, with the surface at the top."""
    figure = Figure(figsize=(6.4, 4.8), dpi=130, layout="constrained")
    axes = figure.subplots()
    shown = np.unique(np.linspace(0, solution.times.size - 1, _MOST_CURVES).round().astype(int))
    downwards = np.argsort(solution.depths, kind="stable")
    for index, colour in zip(shown, colormaps["viridis"](np.linspace(0, 0.85, shown.size)), strict=True):
        axes.plot(
            solution.theta[index, downwards],
            solution.depths[downwards],
            color=colour,
            marker="o" if solution.depths.size < _FEW_DEPTHS else "",
            label=f"t = {solution.times[index]:.6g} {case.units.time}",
        )
    axes.set(xlabel="water content θ", ylabel=f"depth ({case.units.length})")
    axes.set_ylim(
        1.02 * float(case.column.depth), -0.02 * float(case.column.depth)
    )  # room to see a pin's jump
    axes.set_title(_title(case, solution), parse_math=False)
    axes.grid(alpha=0.25)
    figure.legend(loc="outside right center", frameon=False)
    return figure


def _title(case: Case, solution: Solution) -> str:
    title = textwrap.fill("".join(c if c.isprintable() else " " for c in case.title), 55, max_lines=2)
    if solution.status == "stopped":
        title += f"\n(stopped at t = {solution.times[-1]:.6g} {case.units.time})"
    return title.strip()
