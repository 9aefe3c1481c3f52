"""Verify somebody else's solver with manufactured solutions."""

from .protocol.exchange import Program
from .protocol.loading import SolverFile
from .protocol.problem import Problem
from .suite import check

__all__ = ["Problem", "Program", "SolverFile", "check"]
