"""The only soil and kernel that the plain NumPy references know."""

from ...model import Case, InputError
from ...model.physics.kernels import Distributed
from ...model.physics.soils import VanGenuchten


def paper_model(case: Case) -> tuple[VanGenuchten, Distributed]:
    """Any other case is refused, or a reference would quietly solve a different problem."""
    soil, kernel = case.soil, case.kernel
    one_soil = len(case.strata) == 1
    if one_soil and isinstance(soil, VanGenuchten) and not soil.air_entry and isinstance(kernel, Distributed):
        return soil, kernel
    raise InputError(
        "A reference needs the distributed kernel, and one van Genuchten soil with no air entry."
    )
