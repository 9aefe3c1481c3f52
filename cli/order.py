"""peririchards order"""

from contextlib import suppress
from pathlib import Path
from typing import Annotated, Literal

import typer

from ..model.errors import InputError, naming
from .console import Exit, say, warn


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
    from ..model.printed.grids import Choice
    from ..report.grid_study import describe_reading, describe_study, studies_as_json, write_study_plot
    from ..verify.studies.grid_study import judge_study
    from ..verify.studies.order import find_grid_tables, study_columns

    claimed = None if expected is None else _claimed_order(expected)
    if cells is not None and spacing is not None:
        raise InputError("--cells and --spacing both name the grids' column. Give one of them.")
    if dimension not in (1, 2, 3):
        raise InputError(f"the dimension is {dimension}. Use 1, 2 or 3.")
    with naming(str(table)):
        tables = find_grid_tables(table, Choice(cells, spacing, errors or (), results or ()), dimension, warn)
        by_table = {prefix: study_columns(prefix, each) for prefix, each in tables.items()}
    studies = {name: study for each in by_table.values() for name, study in each.items()}
    judged = {name: judge_study(study, claimed) for name, study in studies.items()} if claimed else {}
    for prefix, each in tables.items():
        (warn if as_json else say)(describe_reading(prefix, each))
        for warning in each.warnings:
            warn(f"Warning: {warning}")
        for name, study in () if as_json else by_table[prefix].items():
            say(describe_study(name, study, judged.get(name)))
    if as_json:
        say(studies_as_json(tables, studies, judged))
    grid = next(iter(tables.values())).grid
    warn(write_study_plot(grid.name if grid.is_spacing else "relative cell size", studies, out))
    if missed := [f"{name} ({found.verdict})" for name, found in judged.items() if not found.holds]:
        rate = "faster than any power" if claimed == "spectral" else f"at order {claimed:g}"
        warn(f"FAILED: not converging {rate}: {', '.join(missed)}.")
        raise typer.Exit(Exit.FAILED)


def _claimed_order(text: str) -> float | Literal["spectral"]:
    if text.lower() == "spectral":
        return "spectral"
    with suppress(ValueError):
        if 0 < float(text) < float("inf"):
            return float(text)
    raise InputError(f"the expected order is {text}. Give a positive one, or spectral.")
