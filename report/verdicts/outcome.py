"""What every form of a report says about passing and failing, so that they cannot disagree."""

import re
from collections import Counter
from collections.abc import Iterable

from ...verify import Report, Result, Verdict
from ...verify.claim import Part

NOTHING_TESTED = "No claim was tested, and a run that tests nothing does not pass."
PAPER = (
    "F. V. Difonzo and S. F. Pellegrino, “Convergence Analysis of a Spectral Numerical Method for a "
    "Peridynamic Formulation of Richards' Equation”, arXiv:2401.00171"
)

# What XML forbids, other control characters, and the marks that reverse the direction of the text after them.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff\u202a-\u202e\u2066-\u2069]")


def legible(text: object) -> str:
    return _UNPRINTABLE.sub("\ufffd", re.sub(r"\r\n?", "\n", str(text)))


def file_names(report: Report) -> list[str]:
    """For each claim, its id as far as any file system and LaTeX's labels take it. No two are alike."""
    names: list[str] = []
    for claim in report.claims:
        name = re.sub(r"[^a-z0-9]+", "-", claim.id.lower()).strip("-")[:60] or "claim"
        while name in names:
            name += f"-{len(names) + 1}"
        names.append(name)
    return names


def failures(report: Report) -> dict[str, list[str]]:
    """Why each failed claim failed. A vanished claim is here, though it has no result."""
    reasons: dict[str, list[str]] = {name: [] for name in report.failed}
    for claim in report.claims:
        if not claim.passed:
            reasons[claim.id].append(f"{_missed(claim)}: {claim.finding.evidence}")
    for change in report.changes:
        if change.regression:
            reasons[change.claim].append(change.text)
    return reasons


def _missed(claim: Result) -> str:
    if claim.verdict == claim.recorded:
        return str(claim.verdict)
    return f"{claim.verdict}, expected {claim.recorded}"


def status(report: Report, claim: Result) -> str:
    if not claim.passed:
        return f"FAILED: {_missed(claim)}"
    if claim.id in report.failed:
        return f"FAILED: {claim.verdict}, but regressed"
    return "refuted, as recorded" if claim.verdict == Verdict.REFUTED else str(claim.verdict)


def tally(report: Report) -> str:
    counts = Counter(claim.verdict for claim in report.claims)
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if verdict in counts)


def summary(report: Report) -> str:
    if not report.claims:
        return NOTHING_TESTED
    if not report.passed:
        total = len({claim.id for claim in report.claims} | set(report.failed))
        return f"{len(report.failed)} of {total} claim{'s' * (total > 1)} failed. Verdicts: {tally(report)}."
    gated = " No figure is worse than the baseline's." if report.settings.get("baseline") else ""
    return f"Every verdict is the recorded one: {tally(report)}.{gated}"


def parts(report: Report) -> dict[str, list[Result]]:
    """The claims under their headings, in order of first appearance."""
    grouped: dict[str, list[Result]] = {}
    for claim in report.claims:
        grouped.setdefault(claim.part[:1].upper() + claim.part[1:], []).append(claim)
    return grouped


def about_paper(claims: Iterable[Result]) -> str:
    """Names the paper, if one of the claims is a statement of it."""
    if not any(claim.part == Part.PAPER for claim in claims):
        return ""
    return (
        f"The paper is {PAPER}. Each verdict on it concerns a statement as printed, under the readings given "
        "with that verdict. A computation can support or refute a theorem, and cannot prove one."
    )


def about_code(report: Report) -> str:
    """Which code was judged, if the report knows."""
    commits = {name: text for name, text in report.environment.items() if name.startswith("commit of ")}
    return " ".join(f"The {name} is {text}." for name, text in commits.items())


def duration(claim: Result) -> str:
    return f"{claim.seconds:.1f} s" if claim.seconds >= 0.1 else "under 0.1 s"


def setting(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value))
    return "none" if value is None else str(value)
