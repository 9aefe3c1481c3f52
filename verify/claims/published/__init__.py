"""The solver against solutions that others have published."""

from .better_cells import CELLS_TOLERANCE, INTEGRAL_MEAN
from .celia import CELIA_HAVERKAMP, CELIA_NEW_MEXICO
from .fourier_multiplier import FOURIER_MULTIPLIER
from .horizon_order import HORIZON_ORDER
from .joint_limit import JOINT_LIMIT
from .srivastava_yeh import SRIVASTAVA_YEH, SRIVASTAVA_YEH_LAYERS

CLAIMS = (
    SRIVASTAVA_YEH,
    SRIVASTAVA_YEH_LAYERS,
    INTEGRAL_MEAN,
    CELLS_TOLERANCE,
    CELIA_HAVERKAMP,
    CELIA_NEW_MEXICO,
    HORIZON_ORDER,
    FOURIER_MULTIPLIER,
    JOINT_LIMIT,
)
