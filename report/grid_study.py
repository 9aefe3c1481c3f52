"""A grid study in words and as a plot."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..model.errors import excerpt
from .files import write_together

if TYPE_CHECKING:
    from ..model.printed.grids import GridTable
    from ..verify import GridStudy
    from ..verify.judge import Convergence

_MOST_POINTS = 200  # of a line
_MOST_TICKS = 10


def describe_reading(prefix: str, table: GridTable) -> str:
    """What each column was taken for."""
    grid = table.grid
    counts = "a count of cells or steps" if grid.dimension == 1 else f"a count in {grid.dimension} dimensions"
    taken = [f"{grid.name} as {'the spacing' if grid.is_spacing else counts}"]
    taken += [f"{name} as {'an error' if name in table.errors else 'a result'}" for name in table.columns]
    sentences = [f"{prefix}Read {grid.sizes.size} rows, with {', '.join(taken)}."]
    if table.passed_over:
        others = ", ".join(f"{name} ({role})" for name, role in table.passed_over.items())
        sentences.append(f"Passed over {others}.")
    return "\n".join([*sentences, *(note[0].upper() + note[1:] for note in table.notes)])


def describe_study(name: str, study: GridStudy, judged: Convergence | None) -> str:
    """The remarks come before the limit, since they may say not to trust it."""
    order = "" if study.order is None else f", order {study.order:.3f}"
    remarks = [remark for remark in study.remarks if not (judged and remark[:-1] in judged.reason)]
    lines = [f"{name}: {study.behaviour}{order}", *remarks]
    if study.extrapolated is not None:
        index = "" if study.gci is None else f", grid convergence index {100 * study.gci:.3g}%"
        lines.append(f"Extrapolated: limit {study.extrapolated:#.7g}{index}")
    if judged:
        lines.append(f"{judged.verdict.capitalize()}. {judged.reason}")
    return "\n  ".join(lines)


def write_study_plot(grid: str, studies: Mapping[str, GridStudy], folder: Path) -> str:
    """Returns a line for the user. No failure of the picture loses the numbers."""
    drawn = {name: study for name, study in studies.items() if any(study.distances)}
    if not drawn:
        return "No column has a limit, so there is no plot."
    try:
        (path,) = write_together(folder, {"order.png": lambda path: _draw(grid, drawn, path)})
    except Exception as error:
        return f"Warning: the plot could not be drawn: {excerpt(error, 200)}"
    return f"Wrote {path}"


def _thinned(values: tuple[float, ...], most: int) -> list[float]:
    """In a long series the coarse grids lie far apart on a logarithmic axis, so more of them are kept."""
    if len(values) <= most:
        return list(values)
    return [values[place - 1] for place in np.unique(np.geomspace(1, len(values), most).round().astype(int))]


def _draw(grid: str, studies: Mapping[str, GridStudy], path: Path) -> None:
    from matplotlib import style
    from matplotlib.figure import Figure
    from matplotlib.ticker import LogFormatter, NullLocator

    with style.context(["default", {"text.parse_math": False}]):
        axes = Figure(figsize=(6.4, 4.4), dpi=130, layout="constrained").add_subplot()
        lines = [
            axes.loglog(
                _thinned(study.spacings, _MOST_POINTS), _thinned(study.distances, _MOST_POINTS), "o-"
            )[0]
            for study in studies.values()
        ]
        labels = [
            f"{name[:40]}: {study.behaviour}, order {study.order or 0:.2f}" for name, study in studies.items()
        ]
        ticks = next(iter(studies.values())).spacings
        if len(ticks) > _MOST_TICKS:
            ticks = np.geomspace(ticks[0], ticks[-1], _MOST_TICKS // 2)
        axes.set_xticks(ticks, [f"{tick:.3g}" for tick in ticks])
        axes.xaxis.set_minor_locator(NullLocator())
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter(LogFormatter())
        axes.set(xlabel=grid, ylabel="error, or distance from the extrapolated limit")
        axes.grid(alpha=0.25)
        axes.legend(lines, labels, frameon=False)
        axes.figure.savefig(path)  # pyright: ignore[reportAttributeAccessIssue]
