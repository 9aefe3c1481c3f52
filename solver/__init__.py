"""Production arithmetic: the transform, the discretisations and the time steppers."""

from . import chebyshev
from .methods import discretise, operator
from .physics.soil import SoilCurves, soil_curves
from .run import solve, step_limit
from .solution import History, RunStopped, Solution, Water
from .stepping.discretisation import Discretisation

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
