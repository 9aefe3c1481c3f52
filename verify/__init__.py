"""Claims, observed orders and verdicts."""

from typing import TYPE_CHECKING

from ..lazy import lazy_attributes
from .claim import Claim, Figure, Finding, Plot, Verdict
from .judge import Slack, observed_order
from .kinds import bounded, converges, holds_for_all, unchanged
from .results import Report, Result

if TYPE_CHECKING:
    from .checking import check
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

__getattr__ = lazy_attributes(
    __name__,
    {"checking": ("check",), "studies.grid_study": ("GridStudy", "grid_study"), "suite": ("verify",)},
)
__dir__ = __all__.copy
