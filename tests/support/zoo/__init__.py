"""Right and faulty solvers that follow the protocol of `check`, to measure what it catches."""

from .assembly import Solver
from .faulty import FAULTY, INVISIBLE
from .right import RIGHT

__all__ = ["FAULTY", "INVISIBLE", "RIGHT", "Solver"]
