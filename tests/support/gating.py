"""The gate in this process, with the baseline passed through JSON."""

import json

from peririchards.report.verdicts.files import _as_json
from peririchards.verify import Report
from peririchards.verify.running.baseline import Baseline, gate
from peririchards.verify.running.examine import examine


def report_of(claim):
    report = Report(title="", claims=(examine(claim),), environment={}, settings={})
    return json.loads(json.dumps(_as_json(report), allow_nan=False))


def gated(before, after):
    """Whether a claim passes against an earlier claim or report, and all that is said of it."""
    baseline = Baseline.model_validate(before if isinstance(before, dict) else report_of(before))
    results, changes = gate(baseline, [examine(after)], [claim.id for claim in baseline.claims])
    report = Report(title="", claims=results, environment={}, settings={}, changes=changes)
    return report.passed, " ".join([results[0].finding.evidence, *(change.text for change in changes)])
