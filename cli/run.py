"""peririchards run"""

from pathlib import Path
from typing import Annotated

import typer

from .console import Exit, progress_bar, say, say_written, warn
from .options import CaseName, Settings, blaming, read_case


def run(
    name: CaseName,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Default: results/CASE.")] = None,
    settings: Settings = None,
) -> None:
    """Solve a case, and write its profiles, a picture and a summary."""
    case = read_case(name, settings)

    from ..report import write_run
    from ..report.files import prepare
    from ..report.terminal import describe_run
    from ..solver import RunStopped, solve

    folder = prepare(out or Path("results", Path(name).stem))
    stop = None
    try:
        with blaming(name), progress_bar("Solving") as progress:
            solution = solve(case, progress=progress)
    except RunStopped as stopped:
        solution, stop = stopped.solution, f"{name}: {stopped}"
    for warning in solution.warnings:
        warn(f"Warning: {warning}")
    paths = write_run(case, solution, folder)
    say(describe_run(case, solution))
    say_written(paths)
    if stop:
        warn(stop)
        raise typer.Exit(Exit.STOPPED)
