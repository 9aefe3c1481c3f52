"""Adaptive time steps, and the stability limit of explicit ones."""

from .adaptive_time import ADAPTIVE_TIME
from .cells_time import CELLS_TIME
from .step_limit import STEP_LIMIT

CLAIMS = (STEP_LIMIT, ADAPTIVE_TIME, CELLS_TIME)
