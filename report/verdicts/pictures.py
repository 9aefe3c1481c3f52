"""A claim's plots, for the page or as files. Ticks are plain text, and margins fixed, for speed."""

import base64
import io
import math
import textwrap
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from threading import Lock

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from ...verify.claim import Plot, Row
from .lines import INK, Lines, Points, Style, curves
from .outcome import legible
from .tables import minus

_GUIDE = "#6b7280"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LARGEST = 1e150  # beyond this and its inverse, the margins of an axis may overflow
_drawing = Lock()  # all plots share one figure
_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "peririchards",
    "text.parse_math": False,
    "font.size": 10.5,
    "font.sans-serif": ["DejaVu Sans", "Helvetica", "Arial"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": _GUIDE,
    "axes.grid": True,
    "axes.xmargin": 0.06,
    "axes.ymargin": 0.08,
    "grid.color": "#eceef1",
    "xtick.color": INK,
    "ytick.color": INK,
    "lines.linewidth": 1.3,
    "lines.markersize": 5,
}


@dataclass(frozen=True)
class Picture:
    source: str  # a data URL, which keeps the SVG apart from the page and inert
    title: str
    curves: Lines


def pictures(plots: Sequence[Plot], rows: Sequence[Row]) -> list[Picture]:
    """The plots for which the rows hold something to draw.

    One that fails is left out, and the numbers stay.
    """
    drawn = []
    for plot in plots:
        title = f"{', '.join(plot.y)} against {plot.x}"
        try:
            if found := curves(plot, rows):
                drawn.append(Picture(_svg(plot, found), title, found))
        except Exception as error:
            warnings.warn(f"The plot of {title} could not be drawn: {error}", stacklevel=2)
    return drawn


def _svg(plot: Plot, found: Lines) -> str:
    file = io.BytesIO()
    with _drawing, style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser supplies the glyphs
        figure = _figure(plot, found)
        figure.savefig(file, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return f"data:image/svg+xml;base64,{base64.b64encode(file.getvalue()).decode()}"


def save_plot(plot: Plot, found: Lines, path: Path) -> None:
    """A vector file, with the key that the page has beside its picture."""
    undated = {"CreationDate" if path.suffix == ".pdf" else "Date": None}
    with _drawing, style.context(["default", _STYLE, {"pdf.fonttype": 42}]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(4.8, 3.4))
        axes = figure.add_subplot()
        _draw(axes, plot, found)
        marks = [_mark(look) for look, _ in found.key]
        if marks:
            labels = [_label(text) for _, text in found.key]
            axes.legend(marks, labels, loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False, fontsize=9)
        figure.savefig(path, bbox_inches="tight", metadata=undated)


def _mark(look: Style) -> Line2D:
    """In the key, "-" stands for a plain line, and no marker for a bound."""
    line = "-" if look.marker else "--"
    return Line2D([], [], color=look.colour, marker=look.marker.strip("-"), mfc="none", linestyle=line)


@cache
def _shared_figure() -> Figure:
    """Making axes and their ticks takes longer than drawing them."""
    figure = Figure(figsize=(4.8, 3.4))
    axes = figure.add_axes((0.21, 0.15, 0.74, 0.83))  # a tick at the right end needs room too
    axes.xaxis.set_label_coords(0.5, -0.11)
    axes.yaxis.set_label_coords(-0.22, 0.5)
    axes.set_title("", y=1)  # with a place given, none is searched for
    return figure


def _figure(plot: Plot, found: Lines) -> Figure:
    figure = _shared_figure()
    (axes,) = figure.axes
    for earlier in (*axes.lines, *axes.texts):
        earlier.remove()
    axes.relim()
    axes.set(xlim=(1, 10), ylim=(1, 10), autoscale_on=True)  # limits that suit either scale
    _draw(axes, plot, found)
    return figure


def _draw(axes: Axes, plot: Plot, found: Lines) -> None:
    axes.set(xscale="log" if found.log_x else "linear", yscale="log" if found.log_y else "linear")
    for look, points in found.bounds:
        lone = len({x for x, _ in points}) == 1
        axes.plot(*_xy(points, found), "--", color=look.colour, marker="_" if lone else "", markersize=24)
    for look, points in found.measured:  # hollow markers, so that curves which coincide all show
        axes.plot(*_xy(points, found), color=look.colour, marker=look.marker, markerfacecolor="none")
    if found.log_x and found.log_y:
        _guides(axes, plot.slopes, found)
    axes.set_xlabel(_label(plot.x))
    axes.set_ylabel(_label(plot.quantity or ", ".join(plot.y)))
    _ticks(axes.xaxis, axes.get_xlim(), found.log_x, [x for _, points in found.measured for x, _ in points])
    _ticks(axes.yaxis, axes.get_ylim(), found.log_y, [])


def _xy(points: Points, found: Lines) -> tuple[np.ndarray, np.ndarray]:
    x, y = np.transpose(points)
    return x, np.clip(y, 1 / _LARGEST if found.log_y else -_LARGEST, _LARGEST)


def _label(text: str) -> str:
    return textwrap.shorten(legible(text), 44, placeholder="…")


def _guides(axes: Axes, slopes: Sequence[float], found: Lines) -> None:
    """A line of each expected slope, just under the curves that follow it best."""
    lines = [np.log10(_xy(points, found)) for _, points in found.measured if points[0][0] < points[-1][0]]
    observed = np.array([(y[-1] - y[0]) / (x[-1] - x[0]) for x, y in lines])
    followed: list[set[int]] = []
    for slope in slopes if lines else ():
        misfits = abs(observed - slope)
        closest = {k for k, misfit in enumerate(misfits) if misfit < misfits.min() + 0.2}
        x, y = np.hstack([lines[k] for k in closest])
        gap = 0.06 * max(np.ptp(np.hstack(lines)[1]), abs(slope) * np.ptp(x))
        gap *= 1 + 2.5 * sum(bool(closest & earlier) for earlier in followed)  # clear of their labels
        followed.append(closest)
        ends = x.min() + np.ptp(x) * np.array([0.4, 1.0] if slope < 0 else [0.3, 0.9])
        beside = x >= ends[0]
        _guide(axes, slope, ends, np.min(y[beside] - slope * x[beside]) - gap + slope * ends)


def _guide(axes: Axes, slope: float, ends: np.ndarray, heights: np.ndarray) -> None:
    axes.plot(10**ends, 10**heights, ":", color=_GUIDE)
    axes.annotate(
        minus(f"slope {slope:g}"),
        (10 ** ends.mean(), 10 ** heights.mean()),
        xytext=(0, -3),
        textcoords="offset points",
        horizontalalignment="right" if slope < 0 else "left",
        verticalalignment="top",
        color=_GUIDE,
        fontsize=9,
    )


def _ticks(axis: Axis, limits: tuple[float, float], log: bool, values: Sequence[float]) -> None:
    low, high = limits
    levels = sorted(set(values))
    places = np.log10([low, *levels, high]) if log else np.array([low, *levels, high])
    width = max((len(_number(level)) for level in levels), default=0)
    # The levels of a refinement are the best ticks, if their labels have room. About 36 characters fit.
    if levels and np.all(np.diff(places[1:-1]) > np.ptp(places) * (width + 1) / 36):
        axis.set_major_locator(FixedLocator(levels))
    elif log and high > 100 * low:
        decades = range(math.ceil(math.log10(low)), math.floor(math.log10(high)) + 1)
        axis.set_major_locator(FixedLocator([10.0**n for n in decades[:: math.ceil(len(decades) / 7)]]))
        axis.set_major_formatter(FuncFormatter(lambda value, _: _power(round(math.log10(value)))))
        axis.set_minor_locator(NullLocator())
        return
    elif log and high > 5 * low:
        first = math.floor(math.log10(low))
        axis.set_major_locator(
            FixedLocator([m * 10.0**n for n in range(first, first + 3) for m in (1, 2, 5)])
        )
    else:
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: _number(value)))
    axis.set_minor_locator(NullLocator())


def _power(exponent: int) -> str:
    return "10" + str(exponent).translate(_SUPERSCRIPTS) if exponent else "1"


def _number(value: float) -> str:
    if value == 0 or 1e-3 <= abs(value) < 1e5:
        return minus(f"{value:.5g}")
    mantissa, exponent = f"{value:.3e}".split("e")
    return minus(f"{float(mantissa):g}·").removeprefix("1·") + _power(int(exponent))
