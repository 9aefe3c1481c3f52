"""Rain, ponding, evaporation and roots."""

from .ponding import PONDING
from .season import SEASON
from .storm import STORM

CLAIMS = (PONDING, STORM, SEASON)
