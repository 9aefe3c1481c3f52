"""peririchards order"""

import json
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .console import Exit, say, warn
from .options import blaming

if TYPE_CHECKING:
    from ..model.tables.results import Columns
    from ..verify import GridStudy

FORMAT = 1
_GRIDS = {"cells": "cells", "h": "spacings", "dz": "spacings", "dt": "spacings"}
_REMARKS = re.compile(r"(remark|note|comment)s?", re.IGNORECASE)


def order(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="A column cells, h, dz or dt, and results.")],
    dimension: Annotated[int, typer.Option(metavar="D", help="Of the grids, if cells are counted.")] = 1,
    expected: Annotated[float | None, typer.Option(metavar="P", help="Fail below this order.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the plot goes.")] = Path("results/order"),
) -> None:
    """Find the order, the limit and the grid convergence index of any program's results."""
    from ..model import InputError
    from ..model.tables.results import read_results
    from ..report.grid_study import describe_study, write_study_plot

    if expected is not None and not 0 < expected < float("inf"):
        raise InputError(f"the expected order is {expected}. Give a positive one.")
    columns = read_results(table, lambda heading: not _REMARKS.fullmatch(heading))
    with blaming(str(table)):
        grid, studies = _studies(columns, dimension)
    missed = [name for name, study in studies.items() if expected and not study.meets(expected)]
    if as_json:
        keys = ("order", "extrapolated", "gci", "behaviour", "remarks")
        found = {name: {key: getattr(study, key) for key in keys} for name, study in studies.items()}
        say(json.dumps({"format": FORMAT, "columns": found}, allow_nan=False))
    else:
        for name, study in studies.items():
            say(describe_study(name, study))
    warn(write_study_plot(grid, studies, out))
    if missed:
        warn(f"FAILED: not converging at order {expected:g}: {', '.join(missed)}.")
        raise typer.Exit(Exit.FAILED)


def _studies(columns: "Columns", dimension: int) -> tuple[str, dict[str, "GridStudy"]]:
    from ..model import InputError
    from ..verify import grid_study

    kinds = {name: _GRIDS.get(re.sub(r"\s*[(\[].*", "", name).lower().replace("δ", "d")) for name in columns}
    grids = [name for name, kind in kinds.items() if kind]
    varying = [name for name in grids if len(set(columns[name])) > 1] or grids
    if not grids or len(grids) == len(columns):
        raise InputError(
            f"its columns are {', '.join(columns)}. Head one of them cells, h, dz or dt, and give results "
            f"beside it."
        )
    in_space = [name for name in varying if not name.lower().startswith(("dt", "δt"))]
    if in_space and in_space != varying:
        warn(f"Warning: both space and time are refined. The orders are in {in_space[0]}.")
    grid, studies = (in_space or varying)[0], {}
    for name in (name for name in columns if name not in grids):
        rows = _results(columns, grid, name, counted=kinds[grid] == "cells")
        given = {kinds[grid]: [size for size, _ in rows]}
        given["errors" if name.lower().startswith("error") else "values"] = [value for _, value in rows]
        with blaming(name):
            studies[name] = grid_study(dimension=dimension, **given)  # pyright: ignore
    return grid if kinds[grid] == "spacings" else "relative cell size", studies


def _results(columns: "Columns", grid: str, name: str, counted: bool) -> list[tuple[float, float]]:
    """A coarse grid may lack a result. One of those that decide may not, or a run that blew up would pass."""
    from ..model import InputError

    pairs = list(zip(columns[grid], columns[name], strict=True))
    if any(size is None and value is not None for size, value in pairs):
        raise InputError(f"a row has no {grid}. Fill it in.")
    rows = [(size, value) for size, value in pairs if size is not None]
    for size, value in sorted(rows, key=lambda row: row[0], reverse=counted)[:3]:
        if value is None:
            raise InputError(
                f"{name} has no number at {grid} = {size:g}, one of the three finest grids. If that run "
                "failed, mend it first. If it was never made, delete its row or this column."
            )
    return [(size, value) for size, value in rows if value is not None]
