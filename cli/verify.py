"""peririchards verify"""

from pathlib import Path
from typing import Annotated

import typer

from .console import Exit, progress_bar, results_console, say_written


def verify(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the report goes.")] = Path("results/verify"),
    only: Annotated[list[str] | None, typer.Option(metavar="ID...", help="Test only these claims.")] = None,
    full: Annotated[bool, typer.Option("--full", help="Go on to finer grids.")] = False,
    baseline: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Fail if worse than this earlier report.json.")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Processes. Default: the cores, up to 8.")
    ] = None,
) -> None:
    """Test this solver's promises and the paper's statements."""
    from ..report import write_report
    from ..report.files import prepare
    from ..report.terminal import print_report
    from ..verify import verify

    ids = [name.strip() for names in only for name in names.split(",")] if only else None
    prepare(out)
    with progress_bar("Verifying") as progress:
        report = verify(ids, full=full, baseline=baseline, jobs=jobs, progress=progress)
    print_report(report, results_console())
    say_written(write_report(report, out))
    if not report.passed:
        raise typer.Exit(Exit.FAILED)
