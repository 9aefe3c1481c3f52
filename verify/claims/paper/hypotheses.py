"""A counterexample counts only if it meets the hypotheses of the statement that it is to refute."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ....model import Case
from ...claim import Finding, Row, Verdict, column

MARGIN = "distance from θr and θs"


class Hypothesis(NamedTuple):
    wording: str
    met: bool
    evidence: str  # what was measured


def provided(finding: Finding, *hypotheses: Hypothesis) -> Finding:
    """The finding with its hypotheses listed. If one is not met, the experiment has decided nothing."""
    listed = tuple(
        f"{each.wording}. {'Met' if each.met else 'Not met'}: {each.evidence}." for each in hypotheses
    )
    if unmet := [each.wording for each in hypotheses if not each.met]:
        evidence = f"Nothing is decided, because a hypothesis is not met: {unmet[0]}."
        finding = replace(finding, verdict=Verdict.INCONCLUSIVE, evidence=evidence)
    return replace(finding, hypotheses=listed)


def margin(case: Case, driest: float, wettest: float) -> Row:
    return {MARGIN: min(driest - float(case.soil.theta_r), float(case.soil.theta_s) - wettest)}


def locally_lipschitz(rows: Sequence[Row]) -> Hypothesis:
    """Van Genuchten's curves are analytic strictly between θr and θs, and not Lipschitz up to either."""
    least = min(column(rows, MARGIN))
    return Hypothesis(
        "H and K are locally Lipschitz", least > 0, f"θ keeps {least:.1e} or more from θr and θs"
    )
