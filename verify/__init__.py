"""Claims, observed orders and verdicts."""

from .checking import check
from .claim import Claim, Figure, Finding, Plot, Verdict
from .judge import Slack, observed_order
from .kinds import bounded, converges, holds_for_all, unchanged
from .results import Report, Result
from .studies.grid_study import GridStudy, grid_study
from .suite import verify

__all__ = [
    "Claim",
    "Figure",
    "Finding",
    "GridStudy",
    "Plot",
    "Report",
    "Result",
    "Slack",
    "Verdict",
    "bounded",
    "check",
    "converges",
    "grid_study",
    "holds_for_all",
    "observed_order",
    "unchanged",
    "verify",
]
