"""Results as a person reads them in a terminal."""

from __future__ import annotations

from collections import Counter
from itertools import groupby
from typing import TYPE_CHECKING

from rich.console import Console
from rich.table import Table
from rich.text import Text

from ..model import Case

if TYPE_CHECKING:
    from ..solver import Solution
    from ..verify import Report

_COLOURS = {"supported": "green", "refuted": "magenta", "inconclusive": "yellow"}


def print_report(report: Report, console: Console) -> None:
    widest = max((len(claim.id) for claim in report.claims), default=0)
    for part, claims in groupby(report.claims, key=lambda claim: claim.part):
        console.print(Text(part.capitalize(), style="bold"))
        table = Table(box=None, show_header=False, padding=(0, 0, 0, 2))
        table.add_column(min_width=widest, no_wrap=True)
        table.add_column(no_wrap=True)
        table.add_column(overflow="fold")
        for claim in claims:
            evidence = Text(claim.finding.evidence)
            if not claim.passed:
                evidence.append(f"\nFAILED: expected {claim.recorded}", style="bold red")
                evidence.append("".join(f"\n{remark}" for remark in claim.finding.remarks))
            table.add_row(Text(claim.id), Text(claim.verdict, style=_COLOURS[claim.verdict]), evidence)
        console.print(table, end="\n")
        console.print()
    counts = Counter(str(claim.verdict) for claim in report.claims)
    tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in _COLOURS if verdict in counts)
    failed = [claim.id for claim in report.claims if not claim.passed]
    outcome = "Passed: every verdict is the recorded one" if report.passed else f"FAILED: {', '.join(failed)}"
    console.print(Text(f"{outcome} ({tally}).", style="bold" if report.passed else "bold red"))


def describe_run(case: Case, solution: Solution) -> str:
    water, length = solution.water, case.units.length
    return (
        f"{case.title or 'Run'}: {solution.status} at t = {solution.times[-1]:.6g} {case.units.time}, "
        f"{solution.unknowns} unknowns, {solution.steps} steps\n"
        f"Water ({length}): {water.initial:.6g} to {water.final:.6g}; top {water.top:+.4g}, "
        f"bottom {water.bottom:+.4g}, source {water.source:+.4g}, imbalance {water.imbalance:+.2g}"
    )
