"""Errors and orders of convergence, and the judge that measures them."""

from .convergence import MANUFACTURED_SPACE, MANUFACTURED_TIME
from .elements_convergence import ELEMENTS_CONVERGENCE
from .error_estimate import ERROR_ESTIMATE
from .jump import JUMP
from .kernels import MANUFACTURED_KERNELS
from .order_judge import ORDER_JUDGE

CLAIMS = (
    MANUFACTURED_SPACE,
    MANUFACTURED_TIME,
    MANUFACTURED_KERNELS,
    ELEMENTS_CONVERGENCE,
    ERROR_ESTIMATE,
    JUMP,
    ORDER_JUDGE,
)
