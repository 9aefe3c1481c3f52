"""The results of the studies of a checked solver."""

from collections.abc import Mapping, Sequence

from ..claim import Figure, Finding, Part, Plot, Row, Verdict, verdict
from ..results import Report, Result


class CheckReport(Report):
    @property
    def summary(self) -> str:
        """What each study saw, failures first: the message for an assertion."""
        return "\n".join(
            f"{'passed' if each.passed else 'FAILED'} {each.id}: "
            + " ".join([each.finding.evidence, *each.finding.remarks])
            for each in sorted(self.claims, key=lambda each: each.passed)
        )


def finding(
    holds: bool | None, evidence: str, *remarks: str, figures: Mapping[str, Figure] | None = None
) -> Finding:
    return Finding(verdict(holds), evidence, figures or {}, remarks)


def result(
    id: str, statement: str, criterion: str, found: Finding, rows: Sequence[Row], *plots: Plot
) -> Result:
    return Result(
        id=id,
        part=Part.CHECKED,
        statement=statement,
        criterion=criterion,
        recorded=Verdict.SUPPORTED,
        finding=found,
        rows=tuple(rows),
        plots=plots,
    )
