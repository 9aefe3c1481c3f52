"""The discrete operator against the oracle, and its compiled form against plain NumPy."""

from .any_kernel import ANY_KERNEL, ANY_KERNEL_CELLS
from .compiled_path import COMPILED_PATH
from .operator_consistency import OPERATOR_CONSISTENCY

CLAIMS = (OPERATOR_CONSISTENCY, ANY_KERNEL, ANY_KERNEL_CELLS, COMPILED_PATH)
