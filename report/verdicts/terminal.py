"""Results as a person reads them in a terminal."""

import textwrap
from itertools import groupby

from rich.console import Console
from rich.text import Text

from ...verify import Report, Result
from ..text import printable
from .outcome import about_paper, duration, tally

_COLOURS = {"supported": "green", "refuted": "magenta", "inconclusive": "yellow"}
_WIDEST = 110  # characters; longer lines of prose are hard to read


def _inert(text: str, style: str = "") -> Text:
    return Text(printable(text), style=style)


def _print_paragraph(console: Console, text: str, indent: int, hanging: int = 0, style: str = "") -> None:
    """Each line of the text, wrapped between words. Its later lines are indented by `hanging` more."""
    wrapper = textwrap.TextWrapper(
        width=min(console.width, _WIDEST),
        initial_indent=" " * indent,
        subsequent_indent=" " * (indent + hanging),
        break_long_words=False,  # a path or a number stays whole, to be copied
        break_on_hyphens=False,
    )
    for line in printable(text).splitlines():
        console.print(Text(wrapper.fill(line), style=style), soft_wrap=True)


def _print_claim(console: Console, claim: Result, id_width: int) -> None:
    heading = _inert(f"  {claim.id:{id_width}}  ")
    heading.append(f"{claim.verdict:14}", style=_COLOURS[claim.verdict])
    heading.append(duration(claim), style="dim")
    console.print(heading, soft_wrap=True)
    _print_paragraph(console, claim.finding.evidence, indent=6)
    if claim.verdict == "refuted":  # the files give the readings of every verdict
        for reading in claim.readings:
            _print_paragraph(console, f"Reading: {reading}", indent=6, hanging=2, style="dim")
    if not claim.passed:
        _print_paragraph(console, f"FAILED: expected {claim.recorded}", indent=6, style="bold red")
    if not claim.passed or claim.part == "the checked solver":
        for remark in claim.finding.remarks:
            _print_paragraph(console, remark, indent=6, hanging=2)


def print_report(report: Report, console: Console) -> None:
    whole_lines = not console.is_terminal  # for grep; a terminal would break them within a word
    id_width = min(max((len(claim.id) for claim in report.claims), default=0), 40)
    for part, group in groupby(report.claims, key=lambda claim: claim.part):
        claims = list(group)
        console.print(_inert(part.capitalize(), "bold"))
        _print_paragraph(console, about_paper(claims), indent=2, style="dim")
        for claim in claims:
            _print_claim(console, claim, id_width)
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
    outcome = "Passed: every verdict is the recorded one"
    if not report.passed:
        outcome = f"FAILED: {', '.join(report.failed)}"
    elif report.settings.get("baseline"):
        outcome += ", and no figure is worse than the baseline's"
    style = "bold" if report.passed else "bold red"
    console.print(_inert(f"{outcome} ({tally(report)}).", style), soft_wrap=whole_lines)
