"""Which soil a depth has. Both oracles read the case through this."""

from bisect import bisect_right
from fractions import Fraction

from ...model import Case
from ...model.physics.soils import Soil


def layer_at(case: Case, depth: Fraction) -> int:
    """A depth on an interface belongs to the layer below."""
    return bisect_right(case.interfaces, depth)


def soil_at(case: Case, depth: Fraction) -> Soil:
    return case.strata[layer_at(case, depth)].soil
