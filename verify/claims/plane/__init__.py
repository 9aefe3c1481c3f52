"""The solver's promises in a plane."""

from .conditions import PLANE_CONDITIONS, PLANE_OUTPUTS
from .exact import CRACK_ROW, EMITTER, TRACY
from .invariants import PLANE_INVARIANTS
from .operators import PLANE_CELLS_OPERATOR, PLANE_OPERATOR, PLANE_TRANSFORM
from .orders import PLANE_ORDERS
from .reductions import PLANE_REDUCTIONS
from .spectral import PLANE_FILTER, PLANE_STEP_LIMIT
from .vauclin import VAUCLIN

CLAIMS = (
    PLANE_TRANSFORM,
    PLANE_OPERATOR,
    PLANE_CELLS_OPERATOR,
    PLANE_ORDERS,
    PLANE_STEP_LIMIT,
    PLANE_FILTER,
    PLANE_CONDITIONS,
    PLANE_OUTPUTS,
    PLANE_INVARIANTS,
    PLANE_REDUCTIONS,
    TRACY,
    CRACK_ROW,
    EMITTER,
    VAUCLIN,
)
