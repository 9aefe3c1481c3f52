"""Pytest collects a `Claim` at the top of a test file as a test.

Pytest loads this for every project on the machine, so it imports nothing until it meets a claim.
"""

import sys
from pathlib import Path
from typing import Any

import pytest

_COLLECTED = pytest.StashKey[set[int]]()


class ClaimItem(pytest.Item):
    def __init__(self, *, claim: Any, **options: Any) -> None:
        super().__init__(**options)
        self.claim = claim

    def runtest(self) -> None:
        from .report.verdicts.outcome import legible
        from .report.verdicts.tables import as_text
        from .verify.running.examine import examine

        result = examine(self.claim)
        if not result.passed:
            finding = result.finding
            lines = [f"{result.id}: {finding.verdict}, expected {result.recorded}: {finding.evidence}"]
            lines += [
                result.statement,
                result.criterion,
                *finding.remarks,
                as_text(result.rows),
                finding.counterexample,
            ]
            pytest.fail(legible("\n".join(filter(None, lines))), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name


def pytest_pycollect_makeitem(collector: pytest.Collector, name: str, obj: object) -> list[ClaimItem] | None:
    module = sys.modules.get("peririchards.verify.claim")  # whoever has made a claim has imported this
    if module is None or not (claims := module.claims_among([obj])):
        return None
    seen, items = collector.stash.setdefault(_COLLECTED, set()), []
    for number, claim in enumerate(claims):
        if id(claim) not in seen:
            seen.add(id(claim))
            items.append(
                ClaimItem.from_parent(
                    collector, name=name if claim is obj else f"{name}[{number}]", claim=claim
                )
            )
    return items
