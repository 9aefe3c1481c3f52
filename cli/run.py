"""peririchards run"""

import signal
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ..model.errors import naming
from .console import Exit, progress_bar, say, say_written, telling_of_compilation, warn
from .interruption import deferred_signals
from .options import CaseName, Settings, is_project, read_case


def run(
    name: CaseName,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Default: results/CASE.")] = None,
    settings: Settings = None,
    netcdf: Annotated[
        bool, typer.Option("--netcdf", help="Also write run.nc. Needs the extra netcdf.")
    ] = False,
    no_plots: Annotated[bool, typer.Option("--no-plots", help="Write no picture, which is quicker.")] = False,
    animate: Annotated[
        bool, typer.Option("--animate", help="For a plane, also write animation.gif.")
    ] = False,
) -> None:
    """Solve a case, and write its profiles, its water balance, two pictures and a summary."""
    case = read_case(name, settings)

    from ..report import write_run
    from ..report.files import prepare
    from ..report.run.files import check_animation, snapshots_for
    from ..report.run.netcdf import require_xarray
    from ..report.run.summary import describe_run
    from ..solver import RunStopped, solve
    from ..solver.stepping.march import Interruption

    if netcdf:
        require_xarray()
    if animate:
        check_animation(case)
    source = Path(name).resolve() if is_project(name) else Path(name)
    folder = prepare(out or Path("results", source.stem))
    stop = None
    signals: list[int] = []
    try:
        with (
            naming(name),
            telling_of_compilation(),
            progress_bar("Solving") as show,
            deferred_signals() as signals,
        ):

            def progress(share: float) -> None:
                if signals and share < 1:
                    raise Interruption
                show(share)

            solution = solve(case, snapshots=snapshots_for(case), progress=progress)
    except RunStopped as stopped:
        solution, stop = stopped.solution, str(stopped)
    for warning in solution.warnings:
        warn(f"Warning: {warning}")
    is_partial = solution.status == "partial"
    if is_partial:  # beside any earlier results, and quickly, since a scheduler will not wait long
        folder /= "partial"
        no_plots = no_plots or signals[0] == signal.SIGTERM
        animate = False
    if stop:  # the files keep the reason too
        solution = replace(solution, warnings=(*solution.warnings, stop))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        paths = write_run(case, solution, folder, netcdf=netcdf, plots=not no_plots, animate=animate)
    for message in dict.fromkeys(str(each.message) for each in caught):
        warn(f"Warning: {message}")
    say(describe_run(case, solution))
    say_written(paths)
    if stop:
        warn(f"{name}: {stop}")
        raise typer.Exit(128 + signals[0] if is_partial else Exit.STOPPED)
