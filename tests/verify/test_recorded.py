from pathlib import Path

import pytest
from peririchards.verify.claims import CLAIMS
from peririchards.verify.running.baseline import compare, read_baseline
from peririchards.verify.running.examine import examine

IDS = [claim.id for claim in CLAIMS]
BASELINE = read_baseline(Path(__file__).parents[2] / "baseline.json", IDS, full=False)


@pytest.mark.repeats_the_gate
@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.id)
def test_the_verdict_is_the_recorded_one(claim):
    result = examine(claim)
    assert result.verdict == claim.recorded, result.finding
    assert result.finding.figures
    assert [change.text for change in compare(BASELINE, [result], IDS) if change.regression] == []
