"""The picture of a run's profiles, and what it shares with the other picture.

Margins are fixed: a layout engine draws everything twice, which is much of a short run's time.
"""

import io
import re
import textwrap
import warnings
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps, rc_context
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from ...model import Case
from ...solver import Solution

DPI = 130
COLOUR_MAP = "YlGnBu"
FEW = 25  # fewer points than this are marked, so that what lies between them is not taken for a result
_MOST_CURVES = 9
_LEAST_RANGE = 1e-3  # of the colours, so that round-off in soil at rest is not drawn as a pattern
_NO_GLYPH = re.compile(r"Glyph \d+ |Matplotlib currently does not support")  # comes once for each character
_MISSING_GLYPHS = (
    "The font lacks some of the title's characters, so the pictures show boxes. "
    "Add a font that has them to font.family in a matplotlibrc file."
)


class Picture(Figure):
    """A notebook shows it without pyplot."""

    def as_png(self, dpi: int = DPI) -> io.BytesIO:
        with without_tex():
            self.savefig(file := io.BytesIO(), format="png", dpi=dpi)
        return file

    def _repr_png_(self) -> bytes:
        return self.as_png().getvalue()


def without_tex() -> AbstractContextManager[None]:
    """The labels are plain Unicode, which TeX cannot set."""
    return rc_context({"text.usetex": False})


def profiles_figure(case: Case, solution: Solution) -> Figure:
    """Water content against depth, with the surface at the top."""
    figure = Picture(figsize=(7, 4.8), dpi=DPI)
    axes = figure.add_axes((0.12, 0.11, 0.6, 0.77))
    shown = np.unique(np.linspace(0, solution.times.size - 1, _MOST_CURVES).round().astype(int))
    downwards = np.argsort(solution.depths, kind="stable")
    for index, colour in zip(shown, colormaps["viridis"](np.linspace(0, 0.85, shown.size)), strict=True):
        axes.plot(
            solution.theta[index, downwards],
            solution.depths[downwards],
            color=colour,
            marker="o" if solution.depths.size < FEW else "",
            label=f"t = {solution.times[index]:.6g} {case.units.time}",
        )
    axes.set(xlabel="water content θ", ylabel=f"depth ({case.units.length})")
    depth = float(case.column.depth)
    axes.set_ylim(1.02 * depth, -0.02 * depth)  # room to see the jump at a pinned end
    axes.locator_params(axis="x", nbins=6)
    axes.grid(alpha=0.25)
    mark_interfaces(axes, case)
    add_title(figure, case, solution)
    figure.legend(loc="center left", bbox_to_anchor=(0.72, 0.5), frameon=False, handlelength=1.5)
    return figure


def colour_range(theta: np.ndarray) -> Normalize:
    widen = max(0, _LEAST_RANGE - np.ptp(theta)) / 2
    return Normalize(theta.min() - widen, theta.max() + widen)


def mark_interfaces(axes: Axes, case: Case) -> None:
    """Dark dashes with light gaps, which show on any colour."""
    for number, interface in enumerate(case.interfaces):
        axes.axhline(
            float(interface),
            color="0.15",
            gapcolor="white",
            linestyle="--",
            linewidth=0.8 if len(case.strata) < FEW else 0.2,
            label=None if number else "layer interface",
        )


def add_title(figure: Figure, case: Case, solution: Solution, in_margin: bool = True) -> None:
    stopped = solution.status != "complete"
    plain = "".join(c if c.isprintable() else " " for c in case.title)
    lines = textwrap.wrap(plain, 65, max_lines=1 if stopped else 2)
    if stopped:
        lines.append(f"(stopped at t = {solution.times[-1]:.6g} {case.units.time})")
    place: dict[str, Any] = {"y": 0.945, "verticalalignment": "center"} if in_margin else {}
    figure.suptitle("\n".join(lines), parse_math=False, **place)


def save(figure: Figure, path: Path) -> None:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        figure.savefig(path, pil_kwargs={"compress_level": 3})  # quicker than the default, and still lossless
    messages = (_MISSING_GLYPHS if _NO_GLYPH.match(str(each.message)) else each.message for each in caught)
    for message in dict.fromkeys(messages):
        warnings.warn(message, stacklevel=2)
