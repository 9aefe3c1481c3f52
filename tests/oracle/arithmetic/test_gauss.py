from fractions import Fraction

import pytest
from peririchards.oracle.arithmetic import gauss
from peririchards.oracle.arithmetic.numbers import gmpy2, precision


@pytest.mark.parametrize("radius", [3, 100])
@pytest.mark.parametrize("digits", [5, 30])
def test_the_error_bound_holds_and_is_nearly_attained(radius, digits):
    """(x/radius)²ⁿ is at most 1 in the disc, and is the first power that n nodes miss."""
    with precision(100):
        n, bound = gauss.nodes_needed(radius, gmpy2.exp10(-digits))
        total = gmpy2.fsum([w * x ** (2 * n) for x, w in zip(*gauss.rule(n), strict=True)])
        error = abs(total - Fraction(2, 2 * n + 1)) / radius ** (2 * n)
        assert error <= bound <= gmpy2.exp10(-digits)
        # The error tends to π(2·radius)⁻²ⁿ, the bound to (64/15)ρ⁻²ⁿ, and 64/15 < 2π.
        rho = radius + (radius**2 - 1) ** 0.5
        assert bound < 2 * (2 * radius / rho) ** (2 * n) * error
