"""Verify somebody else's solver with manufactured solutions."""

from .exchange import Program
from .loading import SolverFile
from .problem import Problem
from .suite import check

__all__ = ["Problem", "Program", "SolverFile", "check"]
