"""peririchards verify"""

from pathlib import Path
from typing import Annotated

import typer

from .console import progress_bar
from .verdicts import Baseline, Figures, SaveBaseline, conclude, prepare_outputs


def verify(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the report goes.")] = Path("results/verify"),
    only: Annotated[list[str] | None, typer.Option(metavar="ID...", help="Test only these claims.")] = None,
    full: Annotated[bool, typer.Option("--full", help="Go on to finer grids.")] = False,
    baseline: Baseline = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Processes. Default: the cores, up to 8.")
    ] = None,
    claims: Annotated[
        Path | None, typer.Option(metavar="FILE.py", help="Test the claims in this file, in place of ours.")
    ] = None,
    save_baseline: SaveBaseline = None,
    figures: Figures = None,
) -> None:
    """Test this solver's promises and the paper's statements, or your own claims."""
    from ..verify import verify
    from ..verify.suite import claims_in_file

    ids = [name.strip() for names in only for name in names.split(",")] if only else None
    own = None if claims is None else claims_in_file(claims)
    prepare_outputs(out, save_baseline)
    with progress_bar("Verifying") as progress:
        report = verify(ids, full=full, baseline=baseline, jobs=jobs, progress=progress, claims=own)
    conclude(report, out, baseline, save_baseline, figures)
