"""report.md: short enough for a pull request, with the failures first."""

import re
from collections.abc import Iterator, Sequence

from ...verify import Report, Result
from .outcome import about_code, about_paper, duration, failures, legible, parts, setting, status, summary

_MOST_CHARACTERS = 600  # of one message; the other files have all of it
# GitHub finds mentions, references, addresses and emoji after it has undone the escapes, so a word joiner,
# which is invisible, has to split them.
_LINKED = re.compile(r"[@#:](?=\S)|\bwww(?=\.)|\bGH(?=-\d)", re.IGNORECASE)
_SYNTAX = re.compile(r"[\\`*_\[\]|~$#]|^[-+]|(?<=\d)[.)](?= |$)")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def markdown(report: Report) -> str:
    return "\n\n".join(block for block in _blocks(report) if block) + "\n"


def _blocks(report: Report) -> Iterator[str]:
    yield f"## {'✅ Passed' if report.passed else '❌ FAILED'}: {_text(report.title)}"
    yield summary(report)
    yield _text(about_code(report))
    yield _text(about_paper(report.claims))
    results = {claim.id: claim for claim in report.claims}
    for name, reasons in failures(report).items():
        yield f"### ❌ {_text(name)}"
        if name in results:
            yield f"Claim: {_text(results[name].statement)}"
            yield from _notes(results[name], reasons)
        else:
            yield _list(reasons)
    if harmless := [f"{change.claim}: {change.text}" for change in report.changes if not change.regression]:
        yield "### Changes from the baseline that pass"
        yield _list(harmless)

    for part, claims in parts(report).items():
        table = "\n".join(
            ["| Claim | Verdict | Evidence | Time |", "|---|---|---|--:|", *_rows(report, claims)]
        )
        failed = sum(claim.id in report.failed for claim in claims)
        yield from _folded(f"{part}: {len(claims) - failed} of {len(claims)} pass", [table], failed > 0)
    notes = [
        block
        for claim in report.claims
        if claim.id not in report.failed and any(_notes(claim))
        for block in (f"#### {_text(claim.id)}", *_notes(claim))
    ]
    yield from _folded("Remarks, and commands that reproduce a result", notes)
    facts = [
        f"{name}: {setting(value)}" for name, value in (*report.environment.items(), *report.settings.items())
    ]
    yield from _folded("Versions and settings", [_list(facts)])


def _rows(report: Report, claims: Sequence[Result]) -> Iterator[str]:
    for claim in sorted(claims, key=lambda claim: claim.id not in report.failed):
        verdict = status(report, claim)
        marked = f"❌ **{verdict}**" if claim.id in report.failed else f"✓ {verdict}"
        readings = "".join(f"<br>**Reading.** {_text(reading)}" for reading in claim.readings)
        evidence = _text(claim.finding.evidence) + readings
        yield f"| {_text(claim.id)} | {marked} | {evidence} | {duration(claim)} |"


def _notes(claim: Result, reasons: Sequence[str] = ()) -> Iterator[str]:
    cited = [f"Tests: {claim.cites}"] if claim.cites else []
    hypotheses = [f"Hypothesis: {hypothesis}" for hypothesis in claim.finding.hypotheses]
    yield _list([*reasons, *cited, *hypotheses, *claim.finding.remarks])
    for language, text in (
        ("sh", "\n\n".join(claim.finding.reproduce)),
        ("text", claim.finding.counterexample),
    ):
        if text := legible(text).strip():
            fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
            yield f"{fence}{language}\n{text}\n{fence}"


def _folded(heading: str, blocks: Sequence[str], opened: bool = False) -> Iterator[str]:
    if any(blocks):
        yield f"<details{' open' * opened}><summary>{heading.translate(_ENTITIES)}</summary>"
        yield from blocks
        yield "</details>"


def _list(items: Sequence[str]) -> str:
    return "\n".join(f"- {_text(item)}" for item in items if item.strip())


def _text(text: str) -> str:
    """One line that renders as itself."""
    line = " ".join(legible(text).split())
    if len(line) > _MOST_CHARACTERS:  # a traceback's cause is at its end
        line = f"{line[: _MOST_CHARACTERS // 2]} … {line[-_MOST_CHARACTERS // 2 :]}"
    return _SYNTAX.sub(r"\\\g<0>", _LINKED.sub("\\g<0>\u2060", line)).translate(_ENTITIES)
