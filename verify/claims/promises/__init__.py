"""The promises of this solver."""

from .adaptive_time import ADAPTIVE_TIME
from .any_kernel import ANY_KERNEL, ANY_KERNEL_CELLS
from .boundary_conditions import BOUNDARY_CONDITIONS
from .cells_time import CELLS_TIME
from .compiled_path import COMPILED_PATH
from .convergence import MANUFACTURED_SPACE, MANUFACTURED_TIME
from .elements_convergence import ELEMENTS_CONVERGENCE
from .energy_decay import ENERGY_DECAY
from .energy_step import ENERGY_STEP
from .error_estimate import ERROR_ESTIMATE
from .exact_flows import EXACT_FLOWS
from .jump import JUMP
from .kernels import MANUFACTURED_KERNELS
from .limited_ends import LIMITED_ENDS
from .operator_consistency import OPERATOR_CONSISTENCY
from .order_judge import ORDER_JUDGE
from .ponding import PONDING
from .potential_maximum import POTENTIAL_MAXIMUM
from .season import SEASON
from .settings import SETTINGS
from .soil_models import SOIL_MODELS
from .sources import SOURCES
from .step_limit import STEP_LIMIT
from .storm import STORM
from .tables import TABLES
from .textures import TEXTURES
from .units import UNITS
from .water_at_rest import WATER_AT_REST
from .water_balance import WATER_BALANCE
from .written_files import WRITTEN_FILES

CLAIMS = (
    OPERATOR_CONSISTENCY,
    MANUFACTURED_SPACE,
    MANUFACTURED_TIME,
    MANUFACTURED_KERNELS,
    ANY_KERNEL,
    ANY_KERNEL_CELLS,
    BOUNDARY_CONDITIONS,
    EXACT_FLOWS,
    SOURCES,
    WATER_AT_REST,
    WATER_BALANCE,
    POTENTIAL_MAXIMUM,
    ENERGY_DECAY,
    ENERGY_STEP,
    STEP_LIMIT,
    UNITS,
    SOIL_MODELS,
    TEXTURES,
    TABLES,
    SETTINGS,
    WRITTEN_FILES,
    ELEMENTS_CONVERGENCE,
    ERROR_ESTIMATE,
    JUMP,
    ADAPTIVE_TIME,
    COMPILED_PATH,
    PONDING,
    STORM,
    LIMITED_ENDS,
    SEASON,
    CELLS_TIME,
    ORDER_JUDGE,
)
