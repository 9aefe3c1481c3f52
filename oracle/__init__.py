"""The nonlocal operator by direct quadrature, to any number of digits, independent of the solver."""

from .arb_operator import certify
from .enclosure import Enclosure
from .formulas import evaluate
from .kernels import kernel, kernel_integral
from .refinement import operator
from .soil import conductivity, head, water_content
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
