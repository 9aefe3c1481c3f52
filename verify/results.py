"""What a verification returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape

from .claim import Finding, Part, Plot, Row, Verdict

FORMAT = 1  # of report.json, which the gate reads back


@dataclass(frozen=True)
class Change:
    """A difference from the baseline."""

    claim: str
    text: str  # names the figure, before and after
    regression: bool


@dataclass(frozen=True, kw_only=True, repr=False)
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
    readings: tuple[str, ...] = ()  # of the paper, on which the verdict depends
    seconds: float = field(default=0.0, compare=False)  # summed over the levels, and never gated

    @property
    def verdict(self) -> Verdict:
        return self.finding.verdict

    @property
    def passed(self) -> bool:
        return self.verdict == self.recorded != Verdict.INCONCLUSIVE

    def __repr__(self) -> str:
        return (
            f"<Result {self.id}: {self.verdict}{'' if self.passed else ', FAILED'}; {self.finding.evidence}>"
        )

    def _repr_html_(self) -> str:
        return _as_table([self])


@dataclass(frozen=True, kw_only=True, repr=False)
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

    def __repr__(self) -> str:
        outcome = "passed" if self.passed else f"FAILED {', '.join(self.failed)}"
        return f"<Report {self.title!r}: {len(self.claims)} claims, {outcome}>"

    def _repr_html_(self) -> str:
        return f"<p>{escape(repr(self)[1:-1])}</p>{_as_table(self.claims)}"


def _as_table(results: Sequence[Result]) -> str:
    rows = (
        (each.id, each.verdict, "" if each.passed else "FAILED", each.finding.evidence) for each in results
    )
    cells = ("".join(f'<td style="text-align: left">{escape(cell)}</td>' for cell in row) for row in rows)
    return f"<table>{''.join(f'<tr>{row}</tr>' for row in cells)}</table>"
