"""What the equation conserves or dissipates: water, a state of rest, the largest potential, energy."""

from .energy_decay import ENERGY_DECAY
from .energy_step import ENERGY_STEP
from .potential_maximum import POTENTIAL_MAXIMUM
from .water_at_rest import WATER_AT_REST
from .water_balance import WATER_BALANCE

CLAIMS = (WATER_AT_REST, WATER_BALANCE, POTENTIAL_MAXIMUM, ENERGY_DECAY, ENERGY_STEP)
