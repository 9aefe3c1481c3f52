"""Single error terms, on polynomials that nearly attain them. In L, other terms would cover for them."""

from fractions import Fraction

import pytest
from mpmath import mp
from peririchards.model import load_case
from peririchards.oracle.arithmetic import balls
from peririchards.oracle.arithmetic.numbers import exact, gmpy2, precision
from peririchards.oracle.certified.kernel import _over_pole
from peririchards.oracle.certified.numbers import REAL, arb, arb_poly, bounds, rational, working_bits
from peririchards.oracle.certified.operator import state_of
from peririchards.oracle.certified.soil import Stretch
from peririchards.oracle.physics import kernels
from peririchards.oracle.quadrature.interpolation import interpolated
from peririchards.oracle.quadrature.panels import REACH, Hydraulics, Panel
from peririchards.oracle.quadrature.singular_part import Core


def monomial_panel(size, degree):
    """K = 1 and H = size·(z/REACH)^degree on [−1, 1]. On the whole rim of the disc, |H| = size."""
    one = balls.number(1)
    bound, typical = Hydraulics(one, balls.around(0, size, analytic=True)), Hydraulics(one, balls.number(0))
    return Panel(Fraction(-1), Fraction(1), bound, typical, lambda z: (one.mid, size * (z / REACH) ** degree))


@pytest.mark.parametrize("degree", range(2, 7))
def test_an_interpolant_bounds_the_first_power_that_it_misses(degree):
    with precision(30):
        panel = monomial_panel(1, degree + 1)
        shared = interpolated(panel, 2 * (REACH + gmpy2.sqrt(REACH**2 - 1)) ** -degree)  # asks for `degree`
        depths = [gmpy2.mpfr(k) / 50 for k in range(-50, 51)]
        error = max(abs(shared.sample(z)[1] - panel.sample(z)[1]) for z in depths)
        assert error <= shared.typical.potential.rad < 2 * error  # so half the bound would fail


@pytest.mark.parametrize("size", [Fraction(1, 10**6), 10**6])
def test_the_core_bounds_the_first_power_that_two_nodes_miss(size):
    horizon = Fraction(1, 100)
    case = load_case("berino", {"kernel": {"shape": "uniform", "power": 1, "horizon": "0.01"}})
    with precision(30):
        panel = monomial_panel(size, 5)
        core = Core(case.kernel, horizon, Fraction(0), panel.typical, {1: panel})
        # Any error will do, so it takes the fewest nodes.
        value, bound, _ = core.integral(*kernels.spans(case), gmpy2.inf())
        error = abs(value - 2 * size * horizon**3 / (5 * REACH**5))  # ∫γH dξ, with γ = 2/(horizon² ξ)
        assert error <= bound < 2 * error


@pytest.mark.parametrize("pole", [-(2**20), -5, 2, 5, 2**20])
@pytest.mark.parametrize(("start", "end"), [(-1, 0), (0, 1), (-1, 1), (-1, 0.125)])
def test_an_integral_over_a_pole_is_enclosed(start, end, pole):
    # Far from the pole the series stops at the cubic's own length, and its remainder is far above rounding.
    with working_bits(64):
        found = _over_pole(arb_poly([0, 0, 0, 1]), *(rational(Fraction(x)) for x in (start, end, pole)))
        lower, upper = bounds(found)
    with mp.workdps(80):  # the closed form cancels pole⁴, or 24 digits
        a, b = (
            x**3 / 3 + pole * x**2 / 2 + pole**2 * x + pole**3 * mp.log(abs(x - pole))
            for x in map(mp.mpf, (start, end))
        )
        assert lower <= exact(b - a, "truth") <= upper


@pytest.mark.parametrize("entry", [0, -2])
def test_a_saturated_water_content_has_the_air_entry_head(entry):
    case = load_case("berino", {"soil.air_entry": entry, "initial.theta": "0.3658"})
    with working_bits(64):
        k, h = Stretch(state_of(case), Fraction(1), Fraction(2)).branch(arb(1.5), REAL)
        assert k.contains(rational(case.soil.k_s)) and h == entry
