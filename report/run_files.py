"""The files of one run: profiles.csv, profiles.png and summary.json."""

from __future__ import annotations

import csv
import os
from dataclasses import asdict
from itertools import repeat
from pathlib import Path
from typing import TYPE_CHECKING

from ..model import Case
from .files import json_writer, write_together

if TYPE_CHECKING:
    from ..solver import Solution

FORMAT = 1


def write_run(case: Case, solution: Solution, folder: str | os.PathLike[str]) -> tuple[Path, ...]:
    """Write a run's files into the folder, and return their paths."""
    from .run_plots import profiles_figure

    return write_together(
        folder,
        {
            "profiles.csv": lambda path: _write_profiles(solution, path),
            "profiles.png": lambda path: profiles_figure(case, solution).savefig(path),
            "summary.json": json_writer(_summary(case, solution)),
        },
    )


def _write_profiles(solution: Solution, path: Path) -> None:
    depths = solution.depths.tolist()
    with path.open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(("time", "depth", "theta", "head"))
        for time, theta, head in zip(solution.times.tolist(), solution.theta, solution.head, strict=True):
            table.writerows(zip(repeat(time), depths, theta.tolist(), head.tolist()))


def _summary(case: Case, solution: Solution) -> dict[str, object]:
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
        "warnings": list(solution.warnings),
        "water": asdict(solution.water) | {"imbalance": solution.water.imbalance},
    }
