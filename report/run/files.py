"""The files of one run."""

from __future__ import annotations

import os
import warnings
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ...model import Case, limits
from ..files import Writer, json_writer, write_together

if TYPE_CHECKING:
    from ...solver import Solution

FORMAT = 1
_NETCDF = "run.nc"
_SNAPSHOTS = 300  # one to every other column of pixels
_MOST_VALUES = 4_000_000  # snapshots times nodes: 32 MB for each copy of θ or the head
_ELEMENT_NODES = 2_700  # about the most that refinement reaches


def snapshots_for(case: Case) -> int:
    """Enough to draw the run, and to follow a long record, in bounded memory."""
    changes = sum(len(end.changes) for end in (case.top, case.bottom) if end)
    nodes = {"cells": case.space.count, "elements": _ELEMENT_NODES}.get(
        case.space.method, case.space.degree + 1
    )
    return min(max(_SNAPSHOTS, 2 * changes), limits.SNAPSHOTS, _MOST_VALUES // nodes)


def write_run(
    case: Case, solution: Solution, folder: str | os.PathLike[str], *, netcdf: bool = False
) -> tuple[Path, ...]:
    """Write a run's files into the folder, and return their paths.

    water.csv and history.png show the solution's history, so solve with `snapshots`. `netcdf` adds run.nc.
    Without it, a run.nc that is already in the folder stays there and draws a warning.
    """
    from .history import history_figure
    from .netcdf import write_netcdf
    from .plots import profiles_figure, save
    from .tables import write_profiles, write_water

    stale = []
    if not netcdf and os.path.exists(Path(folder, _NETCDF)):
        stale.append(
            f"{_NETCDF} in the output folder is not from this run. Delete it, or renew it with --netcdf."
        )
    writers: dict[str, Writer] = {
        "profiles.csv": partial(write_profiles, solution),
        "water.csv": partial(write_water, solution),
        "profiles.png": lambda path: save(profiles_figure(case, solution), path),
        "history.png": lambda path: save(history_figure(case, solution), path),
        **({_NETCDF: partial(write_netcdf, case, solution)} if netcdf else {}),
        "summary.json": json_writer(_summary(case, solution, stale)),
    }
    paths = write_together(folder, writers)
    for message in stale:
        warnings.warn(message, stacklevel=2)
    return paths


def _summary(case: Case, solution: Solution, more_warnings: list[str]) -> dict[str, object]:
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
        "water": asdict(solution.water) | {"imbalance": solution.water.imbalance},
    }
