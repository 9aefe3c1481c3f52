"""The only soil and kernel that the plain NumPy witnesses know."""

from ..model import Case, InputError
from ..model.kernels import Distributed
from ..model.soils import VanGenuchten


def paper_model(case: Case) -> tuple[VanGenuchten, Distributed]:
    """Any other case is refused, or a witness would quietly solve a different problem."""
    soil, kernel = case.soil, case.kernel
    one_soil = len(case.strata) == 1
    if one_soil and isinstance(soil, VanGenuchten) and not soil.air_entry and isinstance(kernel, Distributed):
        return soil, kernel
    raise InputError("A witness needs the distributed kernel, and one van Genuchten soil with no air entry.")
