"""A grid study in words and as a plot."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from ..model.errors import excerpt
from .files import write_together

if TYPE_CHECKING:
    from ..verify import GridStudy


def describe_study(name: str, study: GridStudy) -> str:
    facts = [study.behaviour]
    if study.order is not None:
        facts.append(f"order {study.order:.3f}")
    if study.extrapolated is not None:
        facts.append(f"limit {study.extrapolated:.7g}")
    if study.gci is not None:
        facts.append(f"grid convergence index {100 * study.gci:.3g}%")
    return "\n  ".join([f"{name}: {', '.join(facts)}", *study.remarks])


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


def _draw(grid: str, studies: Mapping[str, GridStudy], path: Path) -> None:
    from matplotlib import style
    from matplotlib.figure import Figure
    from matplotlib.ticker import LogFormatter, NullLocator

    with style.context(["default", {"text.parse_math": False}]):
        axes = Figure(figsize=(6.4, 4.4), dpi=130, layout="constrained").add_subplot()
        lines = [axes.loglog(study.spacings, study.distances, "o-")[0] for study in studies.values()]
        labels = [
            f"{name[:40]}: {study.behaviour}, order {study.order or 0:.2f}" for name, study in studies.items()
        ]
        ticks = next(iter(studies.values())).spacings
        axes.set_xticks(ticks, [f"{tick:.3g}" for tick in ticks])
        axes.xaxis.set_minor_locator(NullLocator())
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter(LogFormatter())
        axes.set(xlabel=grid, ylabel="error, or distance from the extrapolated limit")
        axes.grid(alpha=0.25)
        axes.legend(lines, labels, frameon=False)
        axes.figure.savefig(path)  # pyright: ignore[reportAttributeAccessIssue]
