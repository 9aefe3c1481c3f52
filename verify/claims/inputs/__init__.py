"""What a case file says is what is solved, and what is solved is what is written."""

from .settings import SETTINGS
from .soil_models import SOIL_MODELS
from .tables import TABLES
from .textures import TEXTURES
from .units import UNITS
from .written_files import WRITTEN_FILES

CLAIMS = (UNITS, SOIL_MODELS, TEXTURES, TABLES, SETTINGS, WRITTEN_FILES)
