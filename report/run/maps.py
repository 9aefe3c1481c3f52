"""Maps of θ in a plane, with its cracks, emitters and water table."""

from math import ceil
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from ...model import Case
from ...solver import Solution
from ...solver.solution import History
from .plots import COLOUR_MAP, DPI, Picture, add_title, colour_range, mark_interfaces

_MOST_MAPS, _FRAMES, _FRAMES_A_SECOND = 6, 60, 10
_OUTLINE = withStroke(linewidth=2.6, foreground="black")
_MARKS: dict[str, dict[str, Any]] = {
    "crack": {"color": "white", "linewidth": 1.3, "path_effects": [_OUTLINE]},
    "water table": {"color": "#ff3b30", "linewidth": 1.3},
    "emitter": {"color": "white", "marker": "o", "markeredgecolor": "black", "linestyle": ""},
}


def maps_figure(case: Case, solution: Solution) -> Figure:
    """At the output times, or some of them. The start is left out if there are others."""
    history = solution.history
    times = solution.times[(solution.times > 0) | (solution.times.size == 1)]
    states = np.flatnonzero(np.isin(history.theta_times, times))
    shown = states[np.unique(np.linspace(states.size - 1, 0, _MOST_MAPS).round().astype(int))]
    marks = _marks_shown(case, history, shown)
    return _figure(case, solution, shown.tolist(), colour_range(history.theta[shown]), marks)


def write_animation(case: Case, solution: Solution, path: Path) -> None:
    """At even times, each frame showing the last state that was kept before it."""
    from PIL import Image

    history = solution.history
    times = np.linspace(0, history.theta_times[-1], _FRAMES)
    states, repeats = np.unique(history.theta_times.searchsorted(times, "right") - 1, return_counts=True)
    colours, marks = colour_range(history.theta), _marks_shown(case, history, states)
    figures = (_figure(case, solution, [state], colours, marks) for state in states.tolist())
    frames = [Image.open(figure.as_png(dpi=90)).convert("RGB") for figure in figures]
    durations = (repeats * 1000 // _FRAMES_A_SECOND).tolist()
    frames[0].save(path, "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0)


def _has_water_table(history: History, state: int) -> bool:
    return history.head is not None and history.head[state].min() < 0 < history.head[state].max()


def _marks_shown(case: Case, history: History, states: np.ndarray) -> list[str]:
    present = (case.cracks, any(_has_water_table(history, state) for state in states), case.emitters)
    return [name for name, is_there in zip(_MARKS, present, strict=True) if is_there]


def _figure(
    case: Case, solution: Solution, states: list[int], colours: Normalize, marks: list[str]
) -> Picture:
    shape = float(np.clip(float(case.column.depth / (case.column.width or 1)), 0.25, 2.5))
    columns = min(len(states), 4 if shape > 1.4 else 2 if len(states) <= 4 else 3)
    rows, inches = ceil(len(states) / columns), min(6.4 / columns, 4 / shape)
    size = (max(6.0, columns * inches + 1.6), rows * (inches * shape + 0.35) + 1.35)
    figure = Picture(figsize=size, dpi=DPI, layout="constrained")
    panels = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
    for axes, state in zip(panels, states, strict=False):
        _draw_map(axes, case, solution.history, state, colours)
        axes.set_box_aspect(shape)
    for axes in panels[len(states) :]:
        axes.set_visible(False)
    for axes in panels[::columns]:
        axes.set_ylabel(f"depth ({case.units.length})")
    for axes in panels[: len(states)][-columns:]:
        axes.set_xlabel(f"x ({case.units.length})")
        axes.tick_params(labelbottom=True)
    bar = figure.colorbar(ScalarMappable(colours, COLOUR_MAP), ax=panels, label="water content θ", shrink=0.8)
    bar.ax.ticklabel_format(useOffset=False)
    if marks:
        handles = [Line2D([], [], label=name, **_MARKS[name]) for name in marks]
        figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False)
    add_title(figure, case, solution, in_margin=False)
    return figure


def _draw_map(axes: Axes, case: Case, history: History, state: int, colours: Normalize) -> None:
    assert history.x is not None and history.head is not None
    time = history.theta_times[state]
    width = float(case.column.width or 0)
    depth = float(case.column.depth)
    edges = (
        np.concatenate([[0], (nodes[1:] + nodes[:-1]) / 2, [length]])
        for nodes, length in ((history.x, width), (history.depths, depth))
    )
    axes.pcolormesh(*edges, history.theta[state].T, cmap=COLOUR_MAP, norm=colours)
    if _has_water_table(history, state):
        style = {f"{key}s": value for key, value in _MARKS["water table"].items()}
        axes.contour(history.x, history.depths, history.head[state].T, [0], **style)
    for crack in case.cracks:
        if float(crack.opens) <= time:
            axes.plot(*np.array(crack.points, dtype=float).T, label="crack", **_MARKS["crack"])
    for emitter in case.emitters:
        axes.plot(float(emitter.x or 0), float(emitter.depth), clip_on=False, zorder=3, **_MARKS["emitter"])
    mark_interfaces(axes, case)
    axes.set(xlim=(0, width), ylim=(depth, 0))
    axes.set_title(f"t = {time:.4g} {case.units.time}", fontsize=10)
