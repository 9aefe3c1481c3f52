"""peririchards order"""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .console import Exit, say, warn
from .options import blaming

if TYPE_CHECKING:
    from ..model.printed.grids import Choice, GridTable
    from ..verify import GridStudy
    from ..verify.judge import Convergence, Order

FORMAT = 1
_MOST_TABLES = 100


def order(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="As a program or a paper prints it.")],
    dimension: Annotated[int, typer.Option(metavar="D", help="Of the grids, if cells are counted.")] = 1,
    expected: Annotated[
        str | None, typer.Option(metavar="P", help="Fail unless this order, or spectral, is supported.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the plot goes.")] = Path("results/order"),
    cells: Annotated[str | None, typer.Option(metavar="COLUMN", help="It counts cells or steps.")] = None,
    spacing: Annotated[str | None, typer.Option(metavar="COLUMN", help="It holds their lengths.")] = None,
    errors: Annotated[list[str] | None, typer.Option(metavar="COLUMN…", help="These tend to 0.")] = None,
    results: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN…", help="These tend to an unknown limit.")
    ] = None,
) -> None:
    """Find the order, the limit and the grid convergence index of any program's results."""
    from ..model import InputError
    from ..model.printed.grids import Choice
    from ..report.grid_study import describe_reading, describe_study, write_study_plot
    from ..verify.studies.grid_study import judge_study

    claimed = None if expected is None else _claimed_order(expected)
    if cells is not None and spacing is not None:
        raise InputError("--cells and --spacing both name the grids' column. Give one of them.")
    if dimension not in (1, 2, 3):
        raise InputError(f"the dimension is {dimension}. Use 1, 2 or 3.")
    with blaming(str(table)):
        tables = _read(table, Choice(cells, spacing, errors or (), results or ()), dimension)
        by_table = {prefix: _studies(prefix, each) for prefix, each in tables.items()}
    studies = {name: study for each in by_table.values() for name, study in each.items()}
    judged = {name: judge_study(study, claimed) for name, study in studies.items()} if claimed else {}
    for prefix, each in tables.items():
        (warn if as_json else say)(describe_reading(prefix, each))
        for warning in each.warnings:
            warn(f"Warning: {warning}")
        for name, study in () if as_json else by_table[prefix].items():
            say(describe_study(name, study, judged.get(name)))
    if as_json:
        say(json.dumps(_as_json(tables, studies, judged), allow_nan=False))
    grid = next(iter(tables.values())).grid
    warn(write_study_plot(grid.name if grid.is_spacing else "relative cell size", studies, out))
    if missed := [f"{name} ({found.verdict})" for name, found in judged.items() if not found.holds]:
        rate = "faster than any power" if claimed == "spectral" else f"at order {claimed:g}"
        warn(f"FAILED: not converging {rate}: {', '.join(missed)}.")
        raise typer.Exit(Exit.FAILED)


def _claimed_order(text: str) -> "Order":
    from ..model import InputError

    if text.lower() == "spectral":
        return "spectral"
    try:
        if 0 < float(text) < float("inf"):
            return float(text)
    except ValueError:
        pass
    raise InputError(f"the expected order is {text}. Give a positive one, or spectral.")


def _read(path: Path, choice: "Choice", dimension: int) -> dict[str, "GridTable"]:
    """Each table that is a grid study. Among several, its key is what sets its columns' names apart."""
    from ..model import InputError
    from ..model.printed.grids import NoGridStudy, read_grid_tables
    from ..model.printed.tables import find_tables

    found = []
    others = []
    for table in find_tables(path):
        try:
            found += [(table, each) for each in read_grid_tables(table, choice, dimension)]
        except NoGridStudy as error:
            others.append((table, error))
        if len(found) > _MOST_TABLES:
            raise InputError(f"it holds more than {_MOST_TABLES} grid studies. Split the file.")
    if not found:
        raise max(others, key=lambda other: len(other[0].rows))[1]
    for table, error in others[:_MOST_TABLES]:
        warn(f"Warning: passed over the table from row {table.rows[0][0]}: {error}")
    if len(found) == 1:
        return {"": found[0][1]}
    titles = [table.title for table, _ in found]
    if not all(titles) or len(set(titles)) < len(titles):
        titles = [f"table {number}" for number in range(1, len(found) + 1)]
    return {f"{title}: ": each for title, (_, each) in zip(titles, found, strict=True)}


def _studies(prefix: str, table: "GridTable") -> dict[str, "GridStudy"]:
    """A coarse grid may lack a result. One of the finest may not, or a run that blew up would pass."""
    import numpy as np

    from ..model import InputError
    from ..verify import grid_study

    grid = table.grid
    finest = np.argsort(grid.sizes if grid.is_spacing else -grid.sizes)[:3]
    studies = {}
    for name, column in table.columns.items():
        known = np.isfinite(column)
        for row in finest[~known[finest]]:
            raise InputError(
                f"{prefix}{name} has no number at {grid.name} = {grid.sizes[row]:g}, one of the three finest "
                "grids. If that run failed, mend it first. If it was never made, delete its row, or name "
                "the other columns with --errors or --results."
            )
        if not known.all():
            table.notes.append(f"passed over {name} at {grid.name} = {grid.sizes[~known][0]:g}: no number.")
        given = {
            "spacings" if grid.is_spacing else "cells": grid.sizes[known],
            "errors" if name in table.errors else "values": column[known],
        }
        with blaming(f"{prefix}{name} against {grid.name}"):
            studies[prefix + name] = grid_study(dimension=grid.dimension, **given)
    return studies


def _as_json(
    tables: dict[str, "GridTable"], studies: dict[str, "GridStudy"], judged: dict[str, "Convergence"]
) -> dict[str, Any]:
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
    return {"format": FORMAT, "columns": columns, "passed_over": passed_over}
