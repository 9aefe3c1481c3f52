"""The soils' curves from floats to floats, for callers that need them at thousands of points."""

from bisect import bisect_right

from ...model import Case
from ..arithmetic.numbers import gmpy2
from ..arithmetic.systems import SUMS
from . import soil
from .curves import Curves

_BITS = 128  # a float's 53, as many again for a θ that is next to θr or θs, and some to spare


class FloatCurves:
    """Each value is right to a float's last digit. A depth on an interface belongs to the soil below.

    Saturated soil, and a water content out of range, are left to the exact functions of `soil`.
    """

    def __init__(self, case: Case) -> None:
        self._case = case
        self._interfaces = [float(depth) for depth in case.interfaces]
        soils = [layer.soil for layer in case.strata]
        self._ranges = [(float(each.theta_r), float(each.theta_s)) for each in soils]
        self._entry_heads = [float(each.entry_head) for each in soils]
        with gmpy2.context(precision=_BITS):
            self._curves = [Curves(each, SUMS) for each in soils]

    def at_theta(self, theta: float, depth: float = 0) -> tuple[float, float]:
        """K and h."""
        layer = bisect_right(self._interfaces, depth)
        theta_r, theta_s = self._ranges[layer]
        if theta_r < theta < theta_s:
            with gmpy2.context(precision=_BITS):
                k, head = self._curves[layer].at_theta(gmpy2.mpfr(theta))
        else:
            k = soil.conductivity(self._case, theta, depth=depth)
            head = soil.head(self._case, theta, depth=depth)
        return float(k), float(head)

    def conductivity(self, head: float, depth: float = 0) -> float:
        layer = bisect_right(self._interfaces, depth)
        if not head < self._entry_heads[layer]:
            return float(soil.conductivity(self._case, head=head, depth=depth))
        with gmpy2.context(precision=_BITS):
            return float(self._curves[layer].at_head(gmpy2.mpfr(head))[0])

    def water_content(self, head: float, depth: float = 0) -> float:
        layer = bisect_right(self._interfaces, depth)
        if not head < self._entry_heads[layer]:
            return float(soil.water_content(self._case, head, depth=depth))
        with gmpy2.context(precision=_BITS):
            return float(self._curves[layer].water_content(gmpy2.mpfr(head)))
