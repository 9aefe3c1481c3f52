"""The bounds from which the operator's error is summed. In the sum, a wide one would hide a false one."""

from fractions import Fraction

import pytest
from mpmath import mp
from peririchards import oracle
from peririchards.model import load_case, parse_formula
from peririchards.oracle.arithmetic import balls
from peririchards.oracle.arithmetic.numbers import from_fast, gmpy2, precision
from peririchards.oracle.quadrature.interpolation import interpolated
from peririchards.oracle.quadrature.panels import PanelledState
from peririchards.oracle.quadrature.pieces import FormulaState
from peririchards.oracle.quadrature.sampled_state import FunctionState

BERINO = load_case("berino")


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("text", ["0.2 + 0.1*cos(z/5)", "(1e6 + 0.04 + z/100) - 1e6"])
def test_a_panel_bounds_the_rounding_of_its_samples(text, shared):
    with precision(20):
        state = FormulaState(BERINO, parse_formula(text).tree, Fraction(0))
        panels = PanelledState(BERINO, state, [], 8).panels
        if shared:  # with a tolerance so small that rounding is all that is left
            panels = [interpolated(panel, gmpy2.exp10(-22)) for panel in panels]
        points = [(p, p.a + (p.b - p.a) * Fraction(k, 8)) for p in panels for k in range(9)]
        samples = [panel.sample(balls.number(z).mid) for panel, z in points]
    assert samples
    with precision(40):
        for (panel, z), sample in zip(points, samples, strict=True):
            theta = oracle.evaluate(text, z, digits=40)
            truth = oracle.conductivity(BERINO, theta), oracle.head(BERINO, theta) - z
            for found, expected, bound in zip(sample, truth, panel.typical, strict=True):
                assert abs(from_fast(found) - expected) <= from_fast(bound.rad)


def test_the_piece_that_hides_a_jump_holds_both_sides():
    with precision(20):
        state = FunctionState(lambda z: mp.mpf(1 if z < 11 else 3) / 10)
        pieces = state.cut([Fraction(0), Fraction(30)], Fraction(1, 10**6))
        (piece,) = (piece for piece in pieces if piece.a < 11 < piece.b)
        theta = piece.enclose(balls.around(Fraction(11), 0, analytic=False))
        assert theta.lower <= Fraction(1, 10) and Fraction(3, 10) <= theta.upper
