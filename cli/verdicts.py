"""What the commands that give verdicts share: their baselines, their files and their exit status."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .console import Exit, results_console, say, say_written, warn

if TYPE_CHECKING:
    from ..verify import Report


class VectorFormat(StrEnum):
    PDF = "pdf"
    SVG = "svg"


Figures = Annotated[VectorFormat | None, typer.Option(help="Also write each plot as a vector file.")]
Baseline = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Fail if worse than this baseline or report.json.")
]
SaveBaseline = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write what the gate reads, for a person to review.")
]


def prepare_outputs(out: Path, save_baseline: Path | None) -> None:
    """Before the work, so that none is lost."""
    from ..model import InputError
    from ..report.files import prepare

    prepare(out)
    if save_baseline is not None:
        if save_baseline.is_dir() or not save_baseline.name:
            raise InputError(f"--save-baseline: {save_baseline} is a folder. Name a file in it.")
        prepare(save_baseline.resolve().parent, "--save-baseline")


def conclude(
    report: "Report",
    out: Path,
    baseline: Path | None,
    save_baseline: Path | None,
    figures: VectorFormat | None,
) -> None:
    """Print the report, write its files, and exit 1 if it failed."""
    from ..report.files import name_sparing, write_together
    from ..report.verdicts.files import figure_writers, report_writers
    from ..report.verdicts.terminal import print_report

    print_report(report, results_console())
    writers = report_writers(report)
    # A failed run that replaced its own baseline would pass when tried again.
    names = {name: name_sparing(baseline, out, name) if baseline else name for name in writers}
    say_written(write_together(out, {names[name]: write for name, write in writers.items()}))
    if figures:
        troubles: list[str] = []
        paths = write_together(out, figure_writers(report, figures, troubles))
        say(f"Wrote {len(paths)} plots as {out / f'*.{figures}'}")
        for trouble in troubles:
            warn(f"Warning: {trouble}")
    for usual, name in names.items():
        if name != usual:
            warn(f"Warning: {out / usual} is the baseline, so it is unchanged. This run's is {out / name}.")
    if save_baseline is not None:
        _save_baseline(report, save_baseline.resolve() if save_baseline.is_symlink() else save_baseline)
    if not report.passed:
        raise typer.Exit(Exit.FAILED)


def _save_baseline(report: "Report", path: Path) -> None:
    from ..report.files import json_writer, name_sparing, write_together
    from ..report.verdicts.baseline import as_baseline
    from ..verify.running.baseline import stored_ids

    name = path.name
    left_out = report.settings.get("only") and stored_ids(path) - {claim.id for claim in report.claims}
    if left_out or not report.passed:
        name = name_sparing(path, path.parent, name)
        cause = "--only leaves out some of its claims" if left_out else "this run failed"
        effect = f"{path} is unchanged" if name != path.name else f"review {path} before you rely on it"
        warn(f"Warning: {cause}, so {effect}.")
    say_written(write_together(path.parent, {name: json_writer(as_baseline(report))}))
