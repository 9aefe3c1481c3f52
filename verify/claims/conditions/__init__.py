"""Boundary conditions and sources, on problems whose solution is known."""

from .boundary_conditions import BOUNDARY_CONDITIONS
from .exact_flows import EXACT_FLOWS
from .kirchhoff import KIRCHHOFF
from .limited_ends import LIMITED_ENDS
from .rare_cases import RARE_CASES
from .sources import SOURCES

CLAIMS = (BOUNDARY_CONDITIONS, EXACT_FLOWS, SOURCES, LIMITED_ENDS, KIRCHHOFF, RARE_CASES)
