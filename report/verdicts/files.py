"""The files of a verification."""

from __future__ import annotations

import os
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

from ..files import Writer, json_writer, picture_writer, text_writer, write_together

if TYPE_CHECKING:
    from ...verify import Report, Result
    from ...verify.checking.outcomes import CheckReport

FORMAT = 1


def write_report(report: Report, folder: str | os.PathLike[str]) -> tuple[Path, ...]:
    """Write a report's files into the folder, and return their paths."""
    return write_together(folder, report_writers(report))


def report_writers(report: Report) -> dict[str, Writer]:
    # Imported here, so that a run of the solver loads neither the claims nor Jinja.
    from .junit import junit
    from .latex import tables_tex
    from .markdown import markdown
    from .page import page

    return {
        "report.json": json_writer(_as_json(report)),
        "report.html": text_writer(page(report)),
        "report.md": text_writer(markdown(report)),
        "junit.xml": text_writer(junit(report)),
        "tables.tex": text_writer(tables_tex(report)),
        **{
            f"counterexample-{number}.toml": text_writer(text)
            for number, text in enumerate((claim.finding.counterexample for claim in report.claims), 1)
            if text.startswith("format = ")
        },
    }


def figure_writers(report: Report, suffix: str, troubles: list[str]) -> dict[str, Writer]:
    """Each plot as a vector file. One that cannot be drawn joins the `troubles`."""
    from .lines import curves
    from .outcome import file_names
    from .pictures import save_plot

    return {
        f"{name}.{number}.{suffix}": picture_writer(partial(save_plot, plot, found), troubles)
        for claim, name in zip(report.claims, file_names(report), strict=True)
        for number, plot in enumerate(claim.plots, 1)
        if (found := curves(plot, claim.rows))
    }


def _as_json(report: Report) -> dict[str, object]:
    from .outcome import PAPER

    return {
        "format": FORMAT,
        "title": report.title,
        **({"paper": PAPER} if any(claim.part == "the paper" for claim in report.claims) else {}),
        "passed": report.passed,
        **_diagnosis_as_json(report),
        "environment": dict(report.environment),
        "settings": dict(report.settings),
        "claims": [_claim_as_json(claim) for claim in report.claims],
        "changes": [asdict(change) for change in report.changes],
    }


def _diagnosis_as_json(report: Report) -> dict[str, object]:
    """Only a failed check has the key."""
    if report.passed or not hasattr(report, "diagnosis"):
        return {}
    found = cast("CheckReport", report).diagnosis
    return {"diagnosis": found._asdict() if found else None}


def _claim_as_json(claim: Result) -> dict[str, object]:
    snapshot = claim.finding.snapshot
    return {
        "id": claim.id,
        "part": claim.part,
        "revision": claim.revision,
        "statement": claim.statement,
        "cites": claim.cites,
        "readings": list(claim.readings),
        "criterion": claim.criterion,
        "verdict": claim.verdict,
        "recorded": claim.recorded,
        "evidence": claim.finding.evidence,
        "hypotheses": list(claim.finding.hypotheses),
        "remarks": list(claim.finding.remarks),
        "reproduce": list(claim.finding.reproduce),
        **({"counterexample": claim.finding.counterexample} if claim.finding.counterexample else {}),
        "seconds": round(claim.seconds, 3),
        "figures": {name: figure.value for name, figure in claim.finding.figures.items()},
        **({"result": {"shape": list(snapshot.shape), "values": list(snapshot.values)}} if snapshot else {}),
        "table": [dict(row) for row in claim.rows],
    }
