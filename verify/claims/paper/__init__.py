"""The paper's statements, as printed and under the readings of docs/model.md."""

from .estimates import OPERATOR_BOUNDED, STABILITY_ESTIMATE, TIME_DERIVATIVE_BOUND
from .interpolants import INTERPOLANTS_CONVERGE
from .maximum_principle import MAXIMUM_PRINCIPLE
from .step_uniqueness import STEP_UNIQUENESS
from .time_order import TIME_ORDER

CLAIMS = (
    TIME_ORDER,
    MAXIMUM_PRINCIPLE,
    OPERATOR_BOUNDED,
    STABILITY_ESTIMATE,
    STEP_UNIQUENESS,
    TIME_DERIVATIVE_BOUND,
    INTERPOLANTS_CONVERGE,
)
