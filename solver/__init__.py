"""Production arithmetic: the transform, the discretisations and the time steppers."""

from . import chebyshev
from .discretisation import Discretisation, discretise
from .pointwise import operator
from .run import solve, step_limit
from .soil import SoilCurves, soil_curves
from .solution import History, RunStopped, Solution, Water

__all__ = [
    "Discretisation",
    "History",
    "RunStopped",
    "SoilCurves",
    "Solution",
    "Water",
    "chebyshev",
    "discretise",
    "operator",
    "soil_curves",
    "solve",
    "step_limit",
]
