"""The results of the studies of a checked solver."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..claim import Figure, Finding, Part, Plot, Row, Verdict, verdict
from ..results import Report, Result
from .protocol.answers import Call, SolverFailure


@dataclass(frozen=True, kw_only=True, repr=False)
class Unanswered(Result):
    """A study that ended at a call to which the solver gave no usable answer."""

    call: Call


class Diagnosis(NamedTuple):
    term: str
    factor: float  # the solver's term over the right one


@dataclass(frozen=True, kw_only=True, repr=False)
class Diagnosed(Result):
    """The study that names a wrong term."""

    diagnosis: Diagnosis


class CheckReport(Report):
    @property
    def diagnosis(self) -> Diagnosis | None:
        """The one term whose factor explains a wrong limit, if there is one."""
        return next((each.diagnosis for each in self.claims if isinstance(each, Diagnosed)), None)

    @property
    def failed_calls(self) -> dict[str, Call]:
        """By study, the call that got no usable answer. `solve(*call)` repeats it."""
        return {each.id: each.call for each in self.claims if isinstance(each, Unanswered)}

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


def with_call(study: Result, failure: SolverFailure | None) -> Result:
    return Unanswered(**vars(study), call=failure.call) if failure and failure.call else study
