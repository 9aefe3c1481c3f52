"""Van Genuchten's retention curve and Mualem's conductivity. With m = 1 − 1/n:

    Se = (θ − θr)/(θs − θr) = (1 + (α|h|)ⁿ)^(−m),    K = Ks · Se^l · (1 − (1 − Se^(1/m))^m)².

Powers are taken through logarithms of x = Se^(1/m) and 1 − x, so that nothing cancels in dry soil.
"""

from fractions import Fraction
from typing import Any

from ..model import Case, InputError
from .arithmetic import VALUES, Arithmetic
from .numbers import Exact, Real, checked_digits, exact, mp, precision, to_real

_GUARD = 20  # digits; exp(y) loses only as many as y has before its point


class Curves:
    """The curves of unsaturated soil, in either arithmetic."""

    def __init__(self, case: Case, arithmetic: Arithmetic) -> None:
        soil, number = case.soil, arithmetic.number
        self.arithmetic = arithmetic
        self.theta_r, self.span = number(soil.theta_r), number(soil.theta_s - soil.theta_r)
        self.alpha, self.n, self.m = number(soil.alpha), number(soil.n), number(1 - 1 / soil.n)
        self.k_s, self.lm = number(soil.k_s), number(soil.l * (1 - 1 / soil.n))

    def at_theta(self, theta: Any) -> tuple[Any, Any]:
        """K and h."""
        f = self.arithmetic
        log_x = f.log((theta - self.theta_r) / self.span) / self.m
        log_rest = f.log1p(-f.exp(log_x))
        return self._mualem(log_x, log_rest), -f.exp((log_rest - log_x) / self.n) / self.alpha

    def at_head(self, head: Any) -> tuple[Any, Any]:
        """K and h."""
        f = self.arithmetic
        log_u = self._log_suction(head)
        return self._mualem(-f.log1p(f.exp(log_u)), -f.log1p(f.exp(-log_u))), head

    def water_content(self, head: Any) -> Any:
        f = self.arithmetic
        return self.theta_r + self.span * f.exp(-self.m * f.log1p(f.exp(self._log_suction(head))))

    def _log_suction(self, head: Any) -> Any:
        """The logarithm of u = (α|h|)ⁿ, where x = 1/(1 + u)."""
        return self.n * self.arithmetic.log(-head * self.alpha)

    def _mualem(self, log_x: Any, log_rest: Any) -> Any:
        pores = self.arithmetic.expm1(self.m * log_rest)
        return self.k_s * self.arithmetic.exp(self.lm * log_x) * pores * pores


def out_of_range(case: Case, what: str) -> InputError:
    return InputError(
        f"{what} is outside the soil's range. Keep it above theta_r = {float(case.soil.theta_r):g} "
        f"and at most theta_s = {float(case.soil.theta_s):g}."
    )


def _at_theta(case: Case, theta: Fraction, digits: int) -> tuple[Real, Real]:
    soil = case.soil
    if not soil.theta_r < theta <= soil.theta_s:
        raise out_of_range(case, f"The water content {mp.nstr(to_real(theta), 8)}")
    # Close to either end of the range, the distance from that end cancels.
    margin = min(theta - soil.theta_r, soil.theta_s - theta)
    with precision(digits + _GUARD + (int(1 / margin).bit_length() // 3 if margin else 0)):
        return Curves(case, VALUES).at_theta(to_real(theta)) if margin else (to_real(soil.k_s), mp.zero)


def head(case: Case, theta: Exact, *, digits: int = 30) -> Real:
    """The matric head h(θ)."""
    return _at_theta(case, exact(theta, "theta"), checked_digits(digits))[1]


def conductivity(
    case: Case, theta: Exact | None = None, *, head: Exact | None = None, digits: int = 30
) -> Real:
    """K of a water content or of a head. A positive head is saturated soil."""
    if (theta is None) == (head is None):
        raise InputError("conductivity takes either theta or head. Give exactly one.")
    if head is None:
        return _at_theta(case, exact(theta, "theta"), checked_digits(digits))[0]
    with precision(checked_digits(digits) + _GUARD):
        h = to_real(exact(head, "head"))
        return Curves(case, VALUES).at_head(h)[0] if h < 0 else to_real(case.soil.k_s)


def water_content(case: Case, head: Exact, *, digits: int = 30) -> Real:
    """θ(h). A positive head is saturated soil."""
    with precision(checked_digits(digits) + _GUARD):
        h = to_real(exact(head, "head"))
        return Curves(case, VALUES).water_content(h) if h < 0 else to_real(case.soil.theta_s)
