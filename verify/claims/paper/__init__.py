"""The paper's statements, as printed and under the readings of docs/model.md."""

from . import (
    initial_projection,
    kernel_beta,
    pinned_ends,
    printed_scheme,
    printed_sink,
    projection_h1,
    projection_l2,
    semi_discrete_rate,
    space_order,
    transform_inverse,
)
from .estimates import OPERATOR_BOUNDED, STABILITY_ESTIMATE, TIME_DERIVATIVE_BOUND
from .interpolants import INTERPOLANTS_CONVERGE
from .maximum_principle import MAXIMUM_PRINCIPLE
from .step_uniqueness import STEP_UNIQUENESS
from .time_order import TIME_ORDER

CLAIMS = (
    transform_inverse.CLAIM,
    kernel_beta.CLAIM,
    printed_scheme.CLAIM,
    pinned_ends.CLAIM,
    printed_sink.CLAIM,
    projection_l2.CLAIM,
    projection_h1.CLAIM,
    initial_projection.CLAIM,
    semi_discrete_rate.CLAIM,
    space_order.CLAIM,
    TIME_ORDER,
    MAXIMUM_PRINCIPLE,
    OPERATOR_BOUNDED,
    STABILITY_ESTIMATE,
    STEP_UNIQUENESS,
    TIME_DERIVATIVE_BOUND,
    INTERPOLANTS_CONVERGE,
)
