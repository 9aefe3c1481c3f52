"""peririchards verify"""

from pathlib import Path
from typing import Annotated

import typer

from .console import Exit, progress_bar, results_console, say_written, warn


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
    claims: Annotated[
        Path | None, typer.Option(metavar="FILE.py", help="Test the claims in this file, in place of ours.")
    ] = None,
) -> None:
    """Test this solver's promises and the paper's statements, or your own claims."""
    from ..report.files import name_sparing, prepare, write_together
    from ..report.verdicts.files import report_writers
    from ..report.verdicts.terminal import print_report
    from ..verify import verify
    from ..verify.suite import claims_in_file

    ids = [name.strip() for names in only for name in names.split(",")] if only else None
    own = None if claims is None else claims_in_file(claims)
    prepare(out)
    with progress_bar("Verifying") as progress:
        report = verify(ids, full=full, baseline=baseline, jobs=jobs, progress=progress, claims=own)
    print_report(report, results_console())
    writers = report_writers(report)
    # A failed run that replaced its own baseline would pass when tried again.
    names = {name: name_sparing(baseline, out, name) if baseline else name for name in writers}
    say_written(write_together(out, {names[name]: write for name, write in writers.items()}))
    for usual, name in names.items():
        if name != usual:
            warn(f"Warning: {out / usual} is the baseline, so it is unchanged. This run's is {out / name}.")
    if not report.passed:
        raise typer.Exit(Exit.FAILED)
