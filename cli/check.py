"""peririchards check"""

from pathlib import Path
from typing import Annotated

import typer

from .console import progress_bar, say
from .options import Settings, read_case
from .verdicts import Baseline, Figures, SaveBaseline, conclude, prepare_outputs


def check(
    space_order: Annotated[str, typer.Option(metavar="P", help="The declared order in space, or spectral.")],
    time_order: Annotated[str, typer.Option(metavar="Q", help="The declared order in time, or adaptive.")],
    solver: Annotated[
        str | None, typer.Argument(metavar="[FILE.py:FUNCTION]", help="solve(problem, resolution, steps)")
    ] = None,
    command: Annotated[
        str | None, typer.Option(metavar="TEXT", help="A program to check instead. It exchanges two files.")
    ] = None,
    case: Annotated[
        str, typer.Option("--case", metavar="CASE", help="Gives the column, soil and kernel.")
    ] = "berino",
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the report goes.")] = Path("results/check"),
    time_limit: Annotated[float, typer.Option(metavar="S", help="Seconds for each call of the solver.")] = 60,
    top: Annotated[str, typer.Option(metavar="KIND", help="closed, flux or head.")] = "closed",
    bottom: Annotated[str, typer.Option(metavar="KIND", help="closed, flux, head or free.")] = "closed",
    no_source: Annotated[bool, typer.Option("--no-source", help="Only problems whose source is 0.")] = False,
    promise: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME...", help="conservative, water-at-rest, maximum-principle or energy-decay."
        ),
    ] = None,
    step_limit: Annotated[
        str | None, typer.Option(metavar="FORMULA", help="The stable step, in dz, D and beta; or none.")
    ] = None,
    states: Annotated[
        list[str] | None,
        typer.Option(
            metavar="STATE...", help="moist, dry, front or saturated. By default, the case's heads."
        ),
    ] = None,
    baseline: Baseline = None,
    save_baseline: SaveBaseline = None,
    figures: Figures = None,
    settings: Settings = None,
) -> None:
    """Verify your own solver against its declared orders."""
    from ..model import InputError
    from ..verify.checking import Program, SolverFile, check
    from .failed_calls import save_failed_calls

    if (solver is None) == (command is None):
        raise InputError("name one solver: either FILE.py:FUNCTION or --command.")
    solve = Program.parse(command or "") if solver is None else SolverFile.parse(solver)
    loaded = read_case(case, settings)
    prepare_outputs(out, save_baseline)
    with progress_bar("Checking") as progress:
        report = check(
            solve,
            space_order=space_order,
            time_order=time_order,
            case=loaded,
            time_limit=time_limit,
            progress=progress,
            top=top,
            bottom=bottom,
            source=not no_source,
            promises=[name.strip() for names in promise or () for name in names.split(",")],
            step_limit=step_limit,
            baseline=baseline,
            states=[name.strip() for names in states or () for name in names.split(",")],
        )
    how_to_repeat = save_failed_calls(report.failed_calls, solve, out)
    try:
        conclude(report, out, baseline, save_baseline, figures)
    finally:
        for line in how_to_repeat:
            say(line)
