"""A soil's head, conductivity and water content. A layered column needs the `depth` that picks the soil."""

from fractions import Fraction

from ...model import Case, InputError
from ...model.physics.soils import Soil
from ..arithmetic.numbers import Exact, Real, checked_digits, exact, in_column, mp, precision, to_real
from ..arithmetic.systems import VALUES
from .curves import Curves
from .existence import out_of_range
from .layers import soil_at

_GUARD = 20  # digits; exp(y) loses only as many as y has before its point


def _soil(case: Case, depth: Exact | None) -> Soil:
    if depth is not None:
        return soil_at(case, *in_column(case, [depth], "depth"))
    if case.interfaces:
        raise InputError("The column has layers, each with its own curves. Give a depth, such as depth=10.")
    return case.soil


def _at_theta(soil: Soil, theta: Fraction, digits: int) -> tuple[Real, Real]:
    if not soil.theta_r < theta <= soil.theta_s:
        raise out_of_range(soil, f"The water content {mp.nstr(to_real(theta), 8)}")
    # Close to either end of the range, the distance from that end cancels.
    margin = min(theta - soil.theta_r, soil.theta_s - theta)
    with precision(digits + _GUARD + (int(1 / margin).bit_length() // 3 if margin else 0)):
        if not margin:
            return to_real(soil.k_s), to_real(soil.entry_head)
        return Curves(soil, VALUES).at_theta(to_real(theta))


def _at_head(soil: Soil, head: Fraction, digits: int) -> tuple[Real, Real]:
    """K and θ."""
    lost = int(soil.alpha * head).bit_length() // 3  # in exp(αh)
    with precision(digits + _GUARD + lost):
        if head >= soil.entry_head:
            return to_real(soil.k_s), to_real(soil.theta_s)
        curves, h = Curves(soil, VALUES), to_real(head)
        return curves.at_head(h)[0], curves.water_content(h)


def head(case: Case, theta: Exact, *, depth: Exact | None = None, digits: int = 30) -> Real:
    """The matric head h(θ). That of θs is the air-entry head."""
    return _at_theta(_soil(case, depth), exact(theta, "theta"), checked_digits(digits))[1]


def conductivity(
    case: Case,
    theta: Exact | None = None,
    *,
    head: Exact | None = None,
    depth: Exact | None = None,
    digits: int = 30,
) -> Real:
    """K of a water content or of a head. Soil above its air-entry head is saturated."""
    if (theta is None) == (head is None):
        raise InputError("conductivity takes either theta or head. Give exactly one.")
    soil, digits = _soil(case, depth), checked_digits(digits)
    if head is None:
        return _at_theta(soil, exact(theta, "theta"), digits)[0]
    return _at_head(soil, exact(head, "head"), digits)[0]


def water_content(case: Case, head: Exact, *, depth: Exact | None = None, digits: int = 30) -> Real:
    """θ(h). Soil above its air-entry head is saturated."""
    return _at_head(_soil(case, depth), exact(head, "head"), checked_digits(digits))[1]
