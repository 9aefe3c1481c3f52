"""A grid study in words, as JSON and as a plot."""

import json
from collections.abc import Mapping
from functools import partial
from pathlib import Path

import numpy as np

from ..model import InputError
from ..model.printed.grids import GridTable
from ..verify.judge import Convergence
from ..verify.studies.grid_study import GridStudy
from .files import picture_writer, write_together

FORMAT = 1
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


def studies_as_json(
    tables: dict[str, GridTable], studies: dict[str, GridStudy], judged: dict[str, Convergence]
) -> str:
    keys = ("order", "extrapolated", "gci", "behaviour", "remarks")
    columns = {name: {key: getattr(study, key) for key in keys} for name, study in studies.items()}
    passed_over = {}
    for prefix, table in tables.items():
        passed_over |= {prefix + name: role for name, role in table.passed_over.items()}
        for name in table.columns:
            found = judged.get(prefix + name)
            columns[prefix + name] |= {
                "kind": "error" if name in table.errors else "result",
                "grid": table.grid.name,
                "verdict": found and found.verdict,
                "reason": found and found.reason,
            }
    return json.dumps({"format": FORMAT, "columns": columns, "passed_over": passed_over}, allow_nan=False)


def write_study_plot(grid: str, studies: Mapping[str, GridStudy], folder: Path) -> str:
    """Returns a line for the user. No failure of the picture loses the numbers."""
    drawn = {name: study for name, study in studies.items() if any(study.distances)}
    if not drawn:
        return "No column has a limit, so there is no plot."
    troubles: list[str] = []
    try:
        paths = write_together(folder, {"order.png": picture_writer(partial(_draw, grid, drawn), troubles)})
    except InputError as error:  # the folder cannot be written
        return f"Warning: order.png could not be drawn: {error}"
    return f"Wrote {paths[0]}" if paths else f"Warning: {troubles[0]}"


def _thinned(values: tuple[float, ...]) -> list[float]:
    """In a long series the coarse grids lie far apart on a logarithmic axis, so more of them are kept."""
    if len(values) <= _MOST_POINTS:
        return list(values)
    places = np.unique(np.geomspace(1, len(values), _MOST_POINTS).round().astype(int))
    return [values[place - 1] for place in places]


def _draw(grid: str, studies: Mapping[str, GridStudy], path: Path) -> None:
    from matplotlib import style
    from matplotlib.figure import Figure
    from matplotlib.ticker import LogFormatter, NullLocator

    with style.context(["default", {"text.parse_math": False}]):
        axes = Figure(figsize=(6.4, 4.4), dpi=130, layout="constrained").add_subplot()
        labels = []
        for name, study in studies.items():
            axes.loglog(_thinned(study.spacings), _thinned(study.distances), "o-")
            labels.append(f"{name[:40]}: {study.behaviour}, order {study.order or 0:.2f}")
        ticks = next(iter(studies.values())).spacings
        if len(ticks) > _MOST_TICKS:
            ticks = np.geomspace(ticks[0], ticks[-1], _MOST_TICKS // 2)
        axes.set_xticks(ticks, [f"{tick:.3g}" for tick in ticks])
        axes.xaxis.set_minor_locator(NullLocator())
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter(LogFormatter())
        axes.set(xlabel=grid, ylabel="error, or distance from the extrapolated limit")
        axes.grid(alpha=0.25)
        axes.legend(axes.lines, labels, frameon=False)
        axes.figure.savefig(path)  # pyright: ignore[reportAttributeAccessIssue]
