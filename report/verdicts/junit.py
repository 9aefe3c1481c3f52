"""junit.xml: one case for each claim."""

from collections.abc import Sequence
from xml.etree import ElementTree

from ...verify import Report
from .outcome import NOTHING_TESTED, about_paper, failures, legible, setting, status


def junit(report: Report) -> str:
    root = ElementTree.Element("testsuites")
    suite = _add(root, "testsuite", name=report.title)
    properties = _add(suite, "properties")
    for name, value in (*report.environment.items(), *report.settings.items()):
        _add(properties, "property", name=name, value=setting(value))

    reasons = failures(report)
    for claim in report.claims:
        lines = [
            f"Statement: {claim.statement}",
            *([f"Tests: {claim.cites}"] if claim.cites else []),
            *filter(None, [about_paper([claim])]),
            f"Criterion: {claim.criterion}",
            f"Verdict: {status(report, claim)}",
            f"Evidence: {claim.finding.evidence}",
            *(f"Reading: {reading}" for reading in claim.readings),
            *(f"Hypothesis: {hypothesis}" for hypothesis in claim.finding.hypotheses),
            *claim.finding.remarks,
            *(f"Baseline: {change.text}" for change in report.changes if change.claim == claim.id),
            *(f"Reproduce: {command}" for command in claim.finding.reproduce),
        ]
        _case(suite, claim.part, claim.id, reasons.get(claim.id, ()), lines, claim.seconds)
    examined = {claim.id for claim in report.claims}
    for name, why in reasons.items():
        if name not in examined:
            _case(suite, "the baseline", name, why, why)
    if not report.claims:
        _case(suite, "the run", "tests-something", [NOTHING_TESTED], [NOTHING_TESTED])

    for element in (root, suite):
        element.set("tests", str(len(suite.findall("testcase"))))
        element.set("failures", str(len(suite.findall("testcase/failure"))))
        element.set("errors", "0")
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'


def _case(
    suite: ElementTree.Element,
    part: str,
    name: str,
    why: Sequence[str],
    lines: Sequence[str],
    seconds: float = 0.0,
) -> None:
    classname = f"peririchards.{part.replace(' ', '-')}"
    case = _add(suite, "testcase", classname=classname, name=name, time=f"{seconds:.3f}")
    body = _add(case, "failure", message="; ".join(why)) if why else _add(case, "system-out")
    body.text = legible("\n".join(lines))


def _add(parent: ElementTree.Element, tag: str, **attributes: str) -> ElementTree.Element:
    return ElementTree.SubElement(parent, tag, {key: legible(value) for key, value in attributes.items()})
