"""The files of one run."""

from __future__ import annotations

import os
import warnings
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ...model import Case, InputError, limits
from ..files import Writer, json_writer, picture_writer, write_together
from .csv_files import water_series, write_profiles, write_water
from .summary import describe_tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ...solver import Solution

FORMAT = 1
_NETCDF, _PICTURES = "run.nc", ("profiles.png", "history.png")
_ANIMATION = "animation.gif"
_SNAPSHOTS = 300  # one to every other column of pixels
_MOST_VALUES = 4_000_000  # snapshots times nodes: 32 MB for each copy of θ or the head
_MOST_CHOSEN_NODES = 2_700  # about the most that refinement reaches


def snapshots_for(case: Case) -> int:
    """Enough to draw the run, and to follow a long record, in bounded memory."""
    changes = max((record.changes.size for record in case.records.values()), default=0)
    nodes = case.unknowns or _MOST_CHOSEN_NODES
    return min(max(_SNAPSHOTS, 2 * changes), limits.SNAPSHOTS, _MOST_VALUES // nodes)


def write_run(
    case: Case,
    solution: Solution,
    folder: str | os.PathLike[str],
    *,
    netcdf: bool = False,
    plots: bool = True,
    animate: bool = False,
) -> tuple[Path, ...]:
    """Write a run's files into the folder, and return their paths.

    water.csv and history.png show the solution's history, so solve with `snapshots`. `netcdf` adds run.nc,
    `animate` adds a plane's animation.gif, and `plots=False` leaves the pictures out. A picture that fails
    draws a warning, and so does a file that is left over from an earlier run.
    """
    from .netcdf import write_netcdf

    if animate:
        check_animation(case)
    troubles: list[str] = []
    pictures = _PICTURES * plots + (_ANIMATION,) * animate
    writers: dict[str, Writer] = {
        "profiles.csv": partial(write_profiles, solution),
        "water.csv": partial(write_water, solution),
        **{name: picture_writer(partial(_draw, case, solution), troubles) for name in pictures},
        **({_NETCDF: partial(write_netcdf, case, solution)} if netcdf else {}),
    }

    def write_summary(path: Path) -> None:
        for name in (*_PICTURES, _ANIMATION, _NETCDF):
            if os.path.exists(Path(folder, name)) and not path.with_name(name).exists():
                mend = "Delete it, or renew it with --netcdf." if name == _NETCDF else "Delete it."
                troubles.append(f"{name} in the output folder is not from this run. {mend}")
        json_writer(_summary(case, solution, troubles))(path)

    paths = write_together(folder, writers | {"summary.json": write_summary})
    for message in troubles:
        warnings.warn(message, stacklevel=2)
    return paths


def check_animation(case: Case) -> None:
    if not case.column.width:
        raise InputError("only a plane is animated. For a column, history.png shows the whole run.")


def figure_of(case: Case, solution: Solution, name: str = "profiles.png") -> Figure:
    from . import history, maps, plots

    profiles = maps.maps_figure if case.column.width else plots.profiles_figure
    with plots.without_tex():
        return {"profiles.png": profiles, "history.png": history.history_figure}[name](case, solution)


def _draw(case: Case, solution: Solution, path: Path) -> None:
    from . import maps, plots

    with plots.without_tex():
        if path.name == _ANIMATION:
            maps.write_animation(case, solution, path)
        else:
            plots.save(figure_of(case, solution, path.name), path)


def _summary(case: Case, solution: Solution, more_warnings: list[str]) -> dict[str, object]:
    water, errors, flows = solution.water, solution.water_error_estimate, list(water_series(solution))[1:]
    return {
        "format": FORMAT,
        "title": case.title,
        "status": solution.status,
        "units": {"length": case.units.length, "time": case.units.time},
        "methods": {"space": case.space.method, "time": case.time.method},
        "time": float(solution.times[-1]),
        "unknowns": solution.unknowns,
        "steps": solution.steps,
        "error_estimate": solution.error_estimate,
        "warnings": [*solution.warnings, *more_warnings],
        "water": {"initial": water.initial, "final": water.final}
        | {name: getattr(water, name) for name in flows},
        "water_error_estimate": errors
        and {name: getattr(errors, name) for name in ("initial", "final", *flows) if name != "imbalance"},
        "tables": describe_tables(case),
    }
