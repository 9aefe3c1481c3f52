"""What a verification returns."""

from collections.abc import Mapping
from dataclasses import dataclass

from .claim import Finding, Part, Plot, Row, Verdict

FORMAT = 1  # of report.json, which the gate reads back


@dataclass(frozen=True)
class Change:
    """A difference from the baseline."""

    claim: str
    text: str  # names the figure, before and after
    regression: bool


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
    cites: str = ""
    revision: int = 1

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
    changes: tuple[Change, ...] = ()  # may concern a claim that has vanished

    @property
    def failed(self) -> tuple[str, ...]:
        """The ids of the claims that missed their recorded verdict, regressed or vanished."""
        missed = [claim.id for claim in self.claims if not claim.passed]
        return tuple(dict.fromkeys(missed + [change.claim for change in self.changes if change.regression]))

    @property
    def passed(self) -> bool:
        """A run that tested nothing has not passed."""
        return bool(self.claims) and not self.failed
