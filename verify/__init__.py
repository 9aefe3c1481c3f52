"""Claims, observed orders and verdicts."""

from .checking import check
from .claim import Verdict
from .orders import observed_order
from .results import Report, Result
from .suite import verify

__all__ = ["Report", "Result", "Verdict", "check", "observed_order", "verify"]
