"""peririchards compare"""

from pathlib import Path
from typing import Annotated

import typer

from ..model.errors import InputError, naming
from .console import Exit, progress_bar, say, say_written, telling_of_compilation, warn
from .options import CaseName, Settings, is_project, read_case


def compare(
    name: CaseName,
    results: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[RESULTS...]", help="Tables like profiles.csv and water.csv, or their folder."
        ),
    ] = None,
    tolerance: Annotated[
        float | None,
        typer.Option(metavar="T", help="Fail past this error in θ, or share of the largest flow."),
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the comparison goes.")] = Path(
        "results/compare"
    ),
    settings: Settings = None,
) -> None:
    """Hold any program's results, or a HYDRUS-1D folder's, against our converged solution."""
    from ..model.geometry import refuse_plane
    from ..model.hydrus.outputs import read_outputs
    from ..model.hydrus.project import read_project
    from ..model.printed.results import read_results
    from ..report.comparison import describe_comparison, write_comparison
    from ..report.files import prepare
    from ..solver import RunStopped
    from ..verify.studies import comparison

    if tolerance is not None and not 0 < tolerance < float("inf"):
        raise InputError(f"the tolerance is {tolerance}. Give a positive one, such as 0.01.")
    case = read_case(name, settings)
    refuse_plane(case, "compare")
    if results:
        tables = [table for path in results for table in read_results(path, case)]
    elif is_project(name):
        with naming(name):
            tables = read_outputs(Path(name), read_project(Path(name)))
    else:
        raise InputError("name the results to compare: a table like profiles.csv or water.csv.")
    prepare(out)
    try:
        with naming(name), telling_of_compilation(), progress_bar("Converging") as progress:
            found = comparison.compare(case, tables, tolerance, progress)
    except RunStopped as stopped:
        warn(f"{name}: our own run stopped, so there is nothing to compare with: {stopped}")
        raise typer.Exit(Exit.STOPPED) from None
    say(describe_comparison(found))
    for note in found.notes:
        say(note)
    troubles = case.table_warnings
    say_written(write_comparison(found, out, troubles))
    for warning in troubles:
        warn(f"Warning: {warning}")
    for omission in found.omissions if tolerance is None else ():
        warn(f"Warning: {omission}.")
    if tolerance is not None and (failures := found.failures(tolerance)):
        warn(f"FAILED: {'; '.join(failures)}.")
        raise typer.Exit(Exit.FAILED)
