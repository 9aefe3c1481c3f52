"""Results as a person reads them in a terminal."""

from __future__ import annotations

from collections import Counter
from itertools import groupby
from typing import TYPE_CHECKING

from rich.console import Console
from rich.table import Table
from rich.text import Text

from ..text import printable

if TYPE_CHECKING:
    from ...verify import Report

_COLOURS = {"supported": "green", "refuted": "magenta", "inconclusive": "yellow"}


def _inert(text: str, style: str = "") -> Text:
    return Text(printable(text), style=style)


def print_report(report: Report, console: Console) -> None:
    whole_lines = not console.is_terminal  # for grep; a terminal would break them within a word
    widest = max((len(claim.id) for claim in report.claims), default=0)
    for part, claims in groupby(report.claims, key=lambda claim: claim.part):
        console.print(_inert(part.capitalize(), "bold"))
        table = Table(box=None, show_header=False, padding=(0, 0, 0, 2))
        table.add_column(min_width=min(widest, 40), max_width=40, overflow="fold")
        table.add_column(no_wrap=True)
        table.add_column(overflow="fold")
        for claim in claims:
            evidence = _inert(claim.finding.evidence)
            if not claim.passed:
                evidence.append(f"\nFAILED: expected {claim.recorded}", style="bold red")
            if not claim.passed or claim.part == "the checked solver":
                evidence.append(_inert("".join(f"\n{remark}" for remark in claim.finding.remarks)))
            table.add_row(_inert(claim.id), Text(claim.verdict, style=_COLOURS[claim.verdict]), evidence)
        console.print(table, end="\n")
        console.print()
    for claim in report.claims:
        if claim.finding.counterexample and not claim.passed:
            console.print(_inert(f"Counterexample to {claim.id}", "bold"))
            console.print(_inert(claim.finding.counterexample.rstrip() + "\n"), soft_wrap=True)
    if report.changes:
        console.print(Text("Against the baseline", style="bold"))
        for change in report.changes:
            mark, style = ("FAILED ", "bold red") if change.regression else ("", "")
            console.print(_inert(f"  {mark}{change.claim}: {change.text}", style), soft_wrap=whole_lines)
        console.print()
    counts = Counter(str(claim.verdict) for claim in report.claims)
    tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in _COLOURS if verdict in counts)
    outcome = "Passed: every verdict is the recorded one"
    if not report.passed:
        outcome = f"FAILED: {', '.join(report.failed)}"
    elif report.settings.get("baseline"):
        outcome += ", and no figure is worse than the baseline's"
    console.print(
        _inert(f"{outcome} ({tally}).", "bold" if report.passed else "bold red"), soft_wrap=whole_lines
    )
