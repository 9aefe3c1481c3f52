from fractions import Fraction

import numpy as np
import pytest
from numpy.polynomial import Chebyshev
from peririchards.model import load_case
from peririchards.solver import chebyshev
from peririchards.verify.claim import Verdict
from peririchards.verify.claims.paper import initial_projection, projection_h1, projection_l2
from peririchards.verify.claims.paper.piecewise import maximum_norm, piecewise, project, sobolev_norm
from peririchards.verify.running.examine import examine

ROUND_OFF = 1e-12  # of Gauss rules with some hundred points


def test_the_norms_of_a_kink_meet_their_closed_forms():
    kink = piecewise(np.abs, [0], 1)
    assert sobolev_norm(kink, 0) ** 2 == pytest.approx(np.pi / 2, abs=ROUND_OFF)
    assert sobolev_norm(kink, 1) ** 2 == pytest.approx(3 * np.pi / 2, abs=ROUND_OFF)
    assert maximum_norm(kink, minus=Chebyshev([0.75])) == pytest.approx(0.75, abs=ROUND_OFF)


def test_the_norm_resolves_a_polynomial_of_high_degree():
    zero = piecewise(np.zeros_like, [0.3], 1)
    squared = sobolev_norm(zero, 1, minus=Chebyshev.basis(200)) ** 2
    assert squared == pytest.approx(np.pi / 2 + np.pi * 200**3, rel=100 * ROUND_OFF)  # T′ magnifies it


def test_the_projection_of_a_kink_has_the_known_coefficients():
    k = np.arange(1, 51)
    expected = np.zeros(101)
    expected[0], expected[2::2] = 2 / np.pi, -4 / np.pi * (-1.0) ** k / (4 * k**2 - 1)
    assert project(piecewise(np.abs, [0], 1), 100).coef == pytest.approx(expected, abs=ROUND_OFF)


@pytest.mark.parametrize(
    "wrong", [lambda u, n: project(u, n // 4), lambda u, n: 1.001 * project(u, n)], ids=["short", "scaled"]
)
def test_a_wrong_projection_refutes_the_l2_bound(monkeypatch, wrong):
    monkeypatch.setattr(projection_l2, "project", wrong)
    assert examine(projection_l2.CLAIM).verdict == Verdict.REFUTED


def test_the_interpolant_obeys_the_h1_bound_but_is_not_the_orthogonal_projection(monkeypatch):
    monkeypatch.setattr(projection_h1, "projection", projection_h1.interpolant)
    result = examine(projection_h1.CLAIM)
    assert result.verdict == Verdict.INCONCLUSIVE and "Not met" in result.finding.hypotheses[0]
    orthogonal = [{**row, "defect in (2.11)": "0"} for row in result.rows]
    assert projection_h1.judge(orthogonal).verdict == Verdict.SUPPORTED


@pytest.mark.parametrize("n", [2, 3, 16, 101])
def test_the_exact_ratio_meets_its_closed_form(n):
    upper, lower = Fraction(1, (n + 1) ** 2), Fraction(1, (n - 1) ** 2)
    expected = (upper + 2 * (n + 1)) / (upper + lower + 4)
    assert projection_h1.squared_ratio(projection_h1.projection, n) == expected


def test_the_exact_interpolant_and_norm_meet_the_solvers():
    u = [Fraction(k % 5 - 2, k + 1) for k in range(30)]
    values = Chebyshev(np.array(u, float))(chebyshev.nodes(7))
    folded = projection_h1.interpolant(u, 7)
    assert chebyshev.to_coefficients(values) == pytest.approx(np.array(folded, float), abs=ROUND_OFF)
    squared = np.pi / 2 * projection_h1.squared_norm(folded)
    assert chebyshev.h1_norm(values) ** 2 == pytest.approx(squared, rel=ROUND_OFF)


def test_a_state_without_a_kink_supports_the_initial_order(monkeypatch):
    smoother = {"initial.theta": "0.2 - 0.0002*max(z - 15, 0)**2", "initial.breaks": [15]}
    monkeypatch.setattr(initial_projection, "load_case", lambda name: load_case(name).with_settings(smoother))
    result = examine(initial_projection.CLAIM)
    assert result.verdict == Verdict.SUPPORTED
    assert result.finding.figures["sand order"].value == pytest.approx(2.5, abs=0.1)
