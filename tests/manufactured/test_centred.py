"""Sources under the uniform and triangular kernels, against a quadrature in floats."""

import numpy as np
import pytest
from numpy.polynomial.legendre import leggauss
from peririchards import oracle
from peririchards.manufactured import Manufactured, analytic, resting_ends, source, steady, tabulate
from peririchards.manufactured.resting import drying_resting_ends
from peririchards.model import InputError

GARDNER = {"model": "gardner", "theta_r": 0.05, "theta_s": 0.4, "alpha": 0.02, "k_s": 0.001}
HAVERKAMP = {**GARDNER, "model": "haverkamp", "alpha": 1.6e6, "beta": 3.96, "a": 1e6, "gamma": 4.7}
LAYERS = [{**GARDNER, "bottom": 11.1}, {**GARDNER, "k_s": 0.005, "bottom": 30}]


def column(berino, shape, power, **settings):
    kernel = {"shape": shape, "horizon": 4, "power": power}
    return berino.with_settings({"soil": GARDNER, "kernel": kernel, **settings})


def flow(solution, z, shape, power):
    """L in Gardner's soil. Mirrored panels cancel the pole, and doubling ones follow it."""

    def k_and_h(z):
        saturation = (solution.initial(z) - 0.05) / 0.35
        return 0.001 * saturation, np.log(saturation) / 0.02 - z

    reach = (min(z, 30 - z, 4) or 4) * 2.0 ** np.arange(30)
    cuts = np.unique(np.clip(np.r_[-reach, 0, reach], max(-z, -4), min(30 - z, 4)))
    (x, w), half = leggauss(16), np.diff(cuts)[:, None] / 2
    xi = cuts[:-1, None] + half * (1 + x)
    gamma = (3 - power) / 4 ** (3 - power) / np.abs(xi) ** power
    if shape == "triangular":
        gamma *= (4 - power) * (1 - np.abs(xi) / 4)
    (k, h), (k_there, h_there) = k_and_h(z), k_and_h(z + xi)
    return (half * w * gamma * (k + k_there) / 2 * (h_there - h)).sum()


@pytest.mark.parametrize(
    ("shape", "power"), [("uniform", 0), ("uniform", 1), ("triangular", 1), ("triangular", 2)]
)
def test_a_table_holds_up_to_the_ends(berino, shape, power):
    case, tolerance = column(berino, shape, power), 1e-5 if power == 2 else 1e-10
    solution = steady(case)
    table, z = tabulate(case, solution, tolerance), np.r_[0, 0.001, 0.03, np.linspace(0.5, 30, 60)]
    expected = [-flow(solution, each, shape, power) for each in z]
    assert np.abs(table(z, 0) - expected).max() < tolerance * table.scale


def test_a_table_bends_at_an_interface(berino):
    case = column(berino, "uniform", 0, soil=None, layers=LAYERS)
    solution, z = Manufactured("0.3 - z/300"), np.array([7, 7.2, 11.1 - 1e-9, 11.1, 11.2, 15, 15.2])
    table = tabulate(case, solution, 1e-6)
    assert np.abs(table(z, 0) - source(case, solution, 1e-6)(z, 0)).max() < 1e-6 * table.scale
    with pytest.raises(InputError, match="layers"):
        steady(case)


@pytest.mark.parametrize("soil", [GARDNER, HAVERKAMP, {"name": "clay", "air_entry": -2}, {"name": "sand"}])
@pytest.mark.parametrize("make", [resting_ends, drying_resting_ends])
def test_the_flux_vanishes_as_the_cube_of_the_distance(berino, soil, make):
    case = column(berino, "uniform", 2, soil=soil, initial={"head": -50})
    solution = make(case)
    for end, side in ((0, 1), (30, -1)):
        z = end + side * np.array([0, 0.1, 0.2])
        potential = np.array([float(oracle.head(case, each)) for each in solution.theta(z, 45)]) - z
        # H − H(end) grows as the fourth power. The next term is about 0.1/30 of it, times ten or so.
        assert np.log2((potential[2] - potential[0]) / (potential[1] - potential[0])) == pytest.approx(
            4, abs=0.1
        )


@pytest.mark.parametrize("kernel", [{"horizon": 4, "power": 2}, {"horizon": 0}])
def test_flow_towards_a_closed_end_is_refused_where_l_is_unbounded(berino, kernel):
    case = berino.with_settings({"kernel": kernel})
    with pytest.raises(InputError, match=r"at the top.*resting_ends"):
        source(case, analytic(case))


def test_horizon_zero_gives_the_classical_source(berino):
    case = berino.with_settings({"soil": GARDNER, "kernel": {"horizon": 0}})
    solution, z, step = steady(case), np.array([5.0, 13, 21]), 1e-3
    above, here, below = (solution.initial(z + side * step) / 0.35 for side in (-1, 0, 1))
    expected = 0.001 * ((above - 2 * here + below) / step**2 / 0.02 - (below - above) / (2 * step))
    # The differences err by step² and by ε/step², relative to lengths of some centimetres.
    assert -source(case, solution, 1e-8)(z, 0) == pytest.approx(expected, rel=1e-5)
