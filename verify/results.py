"""What a verification returns."""

from collections.abc import Mapping
from dataclasses import dataclass

from .claim import Finding, Part, Plot, Row, Verdict


@dataclass(frozen=True, kw_only=True)
class Result:
    """One claim, examined."""

    id: str
    part: Part
    statement: str
    criterion: str
    recorded: Verdict
    finding: Finding
    rows: tuple[Row, ...]
    plots: tuple[Plot, ...] = ()

    @property
    def verdict(self) -> Verdict:
        return self.finding.verdict

    @property
    def passed(self) -> bool:
        return self.verdict == self.recorded != Verdict.INCONCLUSIVE


@dataclass(frozen=True, kw_only=True)
class Report:
    title: str
    claims: tuple[Result, ...]
    environment: Mapping[str, str]
    settings: Mapping[str, object]

    @property
    def passed(self) -> bool:
        """A run that tested nothing has not passed."""
        return bool(self.claims) and all(claim.passed for claim in self.claims)
