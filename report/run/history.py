"""The picture of a whole run: θ over depth and time, under the water that has flowed."""

from math import ceil

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ...model import Case
from ...solver import Solution
from ...solver.solution import History
from .plots import COLOUR_MAP, DPI, FEW, add_title, colour_range, mark_interfaces
from .summary import demands, has_one_surface, supply_at_top, unit_of_water

Floats = NDArray[np.floating]

_ROWS, _COLUMNS = 400, 640  # about the picture's pixels
_MOST_SAMPLES = 16  # times averaged in one column
_LEFT, _WIDTH = 0.12, 0.68
_FLOW_COLOURS = {"top": "tab:blue", "runoff": "tab:red", "bottom": "tab:brown", "source": "tab:green"}
_FLOW_COLOURS |= {"uptake": "tab:olive", "evaporation": "tab:orange", "pond": "tab:cyan"}
_FLOW_COLOURS |= {"left": "tab:pink", "right": "tab:gray", "cracks": "tab:purple"}


def history_figure(case: Case, solution: Solution) -> Figure:
    history, depth = solution.history, float(case.column.depth)
    flows = {name: getattr(history, name) for name in _FLOW_COLOURS if getattr(history, name).any()}
    if case.column.width:  # its θ is in the maps
        figure = Figure(figsize=(7.2, 4.2), dpi=DPI)
        _draw_flows(axes := figure.add_axes((_LEFT, 0.13, _WIDTH, 0.74)), case, history, flows)
        axes.set_xlabel(f"time ({case.units.time})")
        add_title(figure, case, solution)
        return figure
    span, height = float(history.times[-1]) or 1.0, 0.52 if flows else 0.77
    figure = Figure(figsize=(7.2, 5.6 if flows else 4.8), dpi=DPI)
    axes = figure.add_axes((_LEFT, 0.11, _WIDTH, height))
    theta = raster(case, history)
    extent = (0, span, depth, 0)
    image = axes.imshow(theta, COLOUR_MAP, colour_range(theta), extent=extent, aspect="auto")
    image.set_interpolation("nearest")
    axes.set(xlabel=f"time ({case.units.time})", ylabel=f"depth ({case.units.length})")
    if history.times.size == 1:
        axes.set_xticks([0])
    elif history.times.size < FEW:
        axes.plot(history.times, 0 * history.times, "kv", markersize=4, clip_on=False)
    mark_interfaces(axes, case)
    bar = figure.add_axes((_LEFT + _WIDTH + 0.02, 0.11, 0.025, height))
    figure.colorbar(image, cax=bar, label="water content θ").ax.ticklabel_format(useOffset=False)
    if flows:
        above = figure.add_axes((_LEFT, 0.655, _WIDTH, 0.225), sharex=axes)
        _draw_flows(above, case, history, flows)
        above.tick_params(bottom=False, labelbottom=False)
        above.xaxis.get_offset_text().set_visible(False)
        above.locator_params(axis="y", nbins=4)
    axes.set_xlim(0, span)
    add_title(figure, case, solution)
    return figure


def _draw_flows(axes: Axes, case: Case, history: History, flows: dict[str, Floats]) -> None:
    if {"runoff", "evaporation", "pond"} & {*flows} and has_one_surface(case):
        given = supply_at_top(history)
        evaporates = np.diff(given).min(initial=0) < -1e-9 * np.abs(given).max()  # more than round-off
        axes.plot(history.times, given, color="0.6", label="rain − evap." if evaporates else "rain")
    for name, flow in flows.items():
        inflow = -flow if name == "evaporation" else flow
        axes.plot(history.times, inflow, color=_FLOW_COLOURS[name], label=name)
    wanted = demands(case, history.times)
    for name, demand in wanted.items():
        axes.plot(history.times, -demand, "--", color=_FLOW_COLOURS[name], linewidth=1)
    if wanted:
        axes.plot([], [], "k--", linewidth=1, label="their demand")
    axes.plot(history.times, history.storage - history.storage[0], "k:", label="storage gain")
    axes.set_ylabel(f"cumulative ({unit_of_water(case)})")
    axes.grid(alpha=0.25)
    axes.legend(
        loc="center left",
        bbox_to_anchor=(1, 0.5),
        frameon=False,
        fontsize=9 if len(flows) < 4 else 8,
        handlelength=1.5,
        labelspacing=0.5 if len(flows) < 4 else 0.2,
    )


def raster(case: Case, history: History) -> Floats:
    """θ[depth, time] on equal pixels. It is linear between states and between nodes, and level in a cell.

    Where states outnumber the columns, each column is a mean, so that showers do not alias.
    """
    samples = min(ceil(history.theta_times.size / _COLUMNS), _MOST_SAMPLES)
    before, after, late = _neighbours(history.theta_times, history.times[-1], _COLUMNS * samples)
    above, below, low = _neighbours(history.depths, float(case.column.depth), _ROWS)
    low = low.round() if case.space.method == "cells" else low

    def profiles(states: NDArray[np.intp]) -> Floats:
        return (1 - low) * history.theta[np.ix_(states, above)] + low * history.theta[np.ix_(states, below)]

    theta = (1 - late) * profiles(before).T + late * profiles(after).T
    return theta.reshape(_ROWS, _COLUMNS, samples).mean(axis=2)


def _neighbours(
    points: Floats, length: float, pixels: int
) -> tuple[NDArray[np.intp], NDArray[np.intp], Floats]:
    """For each pixel's centre, the points on either side and the share of the second."""
    place = np.interp((np.arange(pixels) + 0.5) * length / pixels, points, np.arange(points.size))
    first = place.astype(np.intp)
    return first, np.minimum(first + 1, points.size - 1), place - first
