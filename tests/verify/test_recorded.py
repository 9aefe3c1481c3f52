from pathlib import Path

import pytest
from peririchards.verify.claims import CLAIMS
from peririchards.verify.running.examine import examine

DOCS = "".join(path.read_text(encoding="utf-8") for path in Path(__file__).parents[2].glob("docs/claims*.md"))


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.id)
def test_the_verdict_is_the_recorded_one(claim):
    result = examine(claim)
    assert result.verdict == claim.recorded, result.finding
    assert result.finding.figures
    assert f"`{claim.id}`" in DOCS
