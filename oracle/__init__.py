"""The nonlocal operator by direct quadrature, to any number of digits, independent of the solver."""

from .arithmetic.formulas import evaluate
from .certified.enclosure import Enclosure
from .certified.operator import certify
from .physics.kernels import kernel, kernel_integral
from .physics.soil import conductivity, head, water_content
from .quadrature.operator import operator
from .value import OracleValue

__all__ = [
    "Enclosure",
    "OracleValue",
    "certify",
    "conductivity",
    "evaluate",
    "head",
    "kernel",
    "kernel_integral",
    "operator",
    "water_content",
]
