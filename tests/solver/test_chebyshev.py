import numpy as np
import pytest
from peririchards.solver import chebyshev

EPS = np.finfo(float).eps


@pytest.mark.parametrize("degree", [2, 3, 16, 33])
def test_each_polynomial_has_one_coefficient(degree):
    values = np.cos(np.outer(np.arange(degree + 1), np.arccos(chebyshev.nodes(degree))))
    assert np.abs(chebyshev.to_coefficients(values) - np.eye(degree + 1)).max() < 4 * degree * EPS
    assert np.abs(chebyshev.to_values(np.eye(degree + 1)) - values).max() < 8 * degree * EPS


def test_values_between_nodes():
    nodes, x = chebyshev.nodes(24), np.linspace(-1, 1, 7)
    found = chebyshev.interpolate([np.exp(nodes), np.sin(nodes)], x)
    assert np.abs(found - [np.exp(x), np.sin(x)]).max() < 24 * EPS


@pytest.mark.parametrize("degree", [2, 5, 8])
def test_quadrature_is_exact_to_its_degree(degree):
    for power in range(degree + 1):
        found = chebyshev.clenshaw_curtis(degree) @ chebyshev.nodes(degree) ** power
        assert found == pytest.approx(0 if power % 2 else 2 / (power + 1), abs=degree * EPS)


@pytest.mark.parametrize("degree", [2, 9])
def test_norms_of_x_squared(degree):
    values = chebyshev.nodes(degree) ** 2  # ∫x⁴w = 3π/8 and ∫(2x)²w = 2π
    assert chebyshev.l2_norm(values) ** 2 == pytest.approx(3 * np.pi / 8, rel=degree**2 * EPS)
    assert chebyshev.h1_norm(values) ** 2 == pytest.approx(19 * np.pi / 8, rel=degree**2 * EPS)
