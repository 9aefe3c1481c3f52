"""Ready-made solutions, each scaled to a case's column, soil and end time.

Each is an effective saturation in x = z/Z and τ = t/end. It stays between 0.25 and 0.8: wet enough for L
to matter, and clear of the soil curves' singularities at 0 and 1. None is symmetric about mid-column.
"""

from fractions import Fraction

from ..model import Case, InputError
from ..model.numbers import exact, show
from .resting import prefers_resting_ends, resting_profile, single_soil
from .solution import Manufactured

_SINGULAR_X = Fraction(37, 100)  # away from mid-column, and on no edge of a grid of 2ᵏ cells
_SOBOLEV_MARGIN = Fraction(1, 100)


def analytic(case: Case) -> Manufactured:
    """A travelling wave: analytic, and nonlinear in both depth and time."""
    return _scaled(case, "analytic", "0.52 + 0.17*cos(3*{x} + 0.5 - 0.6*{tau})")


def linear_in_time(case: Case) -> Manufactured:
    """Analytic in depth. Euler's methods step it exactly, which leaves the error in space alone."""
    # The poles at x = 0.2 ± 0.71i slow the convergence enough to be measured, whatever is interpolated.
    saturation = "0.25 + 0.45/(1 + 2*({x} - 0.2)**2) + 0.06*{tau}*sin(4*{x} + 1)"
    return _scaled(case, "linear in time", saturation)


def polynomial(case: Case) -> Manufactured:
    """Quadratic in depth, so that a modest degree leaves the error in time alone."""
    return _scaled(case, "polynomial", "0.7 - 0.16*{x} - 0.04*{x}**2 - (0.12 - 0.04*{x})*exp(-1.5*{tau})")


def sobolev(case: Case, s: float | Fraction) -> Manufactured:
    """In Hˢ and not in H^(s + 0.01), through one singular depth. Linear in time."""
    order = exact(s)
    if not Fraction(1, 2) <= order <= 10:
        raise InputError(f"the regularity s = {show(order)} is out of range. Use a value from 0.5 to 10.")
    # x₊ᵖ lies in Hˢ exactly when s < p + ½.
    power = order - Fraction(1, 2) + _SOBOLEV_MARGIN
    ramp = f"max(({{x}} - {_SINGULAR_X})/({1 - _SINGULAR_X}), 0)**({power})"
    saturation = f"0.68 - 0.08*{{x}} - (0.15 + 0.05*{{tau}})*{ramp}"
    return _scaled(case, f"sobolev {show(order)}", saturation, (_SINGULAR_X,), float(order))


def front(case: Case, width: float | Fraction = 0.02) -> Manufactured:
    """A tanh front between wet and dry soil, its width a share of the column. It grows linearly in time."""
    share = exact(width)
    if share <= 0:
        raise InputError(f"the front's width is {show(share)}. Use a positive share of the column, as 0.02.")
    return _scaled(case, "front", f"0.4 + (0.12 + 0.03*{{tau}})*(1 - tanh(({{x}} - 0.37)/({share})))")


def steady(case: Case) -> Manufactured:
    """Constant in time but not at rest: the source balances L. Its ends rest if the kernel needs that."""
    if prefers_resting_ends(case):
        return Manufactured(resting_profile(case), "steady")
    return _scaled(case, "steady", "0.52 + 0.17*cos(3*{x} + 0.3)")


def _scaled(
    case: Case, name: str, saturation: str, breaks: tuple[Fraction, ...] = (), regularity: float | None = None
) -> Manufactured:
    depth, soil = case.column.depth, single_soil(case)
    saturation = saturation.format(x=f"(z/({depth}))", tau=f"(t/({case.time.end}))")
    theta = f"{soil.theta_r} + {soil.theta_s - soil.theta_r}*({saturation})"
    return Manufactured(theta, name, [x * depth for x in breaks], regularity)
