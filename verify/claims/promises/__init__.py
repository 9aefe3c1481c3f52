"""The promises of this solver."""

from .convergence import MANUFACTURED_SPACE, MANUFACTURED_TIME
from .energy_decay import ENERGY_DECAY
from .operator_consistency import OPERATOR_CONSISTENCY
from .potential_maximum import POTENTIAL_MAXIMUM
from .step_limit import STEP_LIMIT
from .units import UNITS
from .water_at_rest import WATER_AT_REST
from .water_balance import WATER_BALANCE

CLAIMS = (
    OPERATOR_CONSISTENCY,
    MANUFACTURED_SPACE,
    MANUFACTURED_TIME,
    WATER_AT_REST,
    WATER_BALANCE,
    POTENTIAL_MAXIMUM,
    ENERGY_DECAY,
    STEP_LIMIT,
    UNITS,
)
