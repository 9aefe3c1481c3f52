"""Claims, observed orders and verdicts."""

from .claim import Verdict
from .orders import observed_order
from .results import Report, Result
from .suite import verify

__all__ = ["Report", "Result", "Verdict", "observed_order", "verify"]
