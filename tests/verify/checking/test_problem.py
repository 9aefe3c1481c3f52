from fractions import Fraction

import numpy as np
import pytest
from peririchards import oracle
from peririchards.model import InputError, load_case
from peririchards.verify.checking.physics import kernel_of, soil_of
from peririchards.verify.checking.trials import trials_for

ROUND_OFF = 1e-12  # a few operations, and powers that magnify the rounding of θ up to a thousand times


@pytest.fixture(scope="module")
def problem():
    return trials_for(load_case("berino")).linear.problem


@pytest.mark.parametrize("name", ["berino", "sand"])
def test_the_soil_is_the_oracles(name):
    case = load_case(name)
    soil = soil_of(case)
    for theta in soil.theta_r + (soil.theta_s - soil.theta_r) * np.array([0.01, 0.3, 0.7, 0.99]):
        exact = Fraction(theta)
        assert soil.head(theta) == pytest.approx(float(oracle.head(case, exact)), rel=ROUND_OFF, abs=0)
        k = float(oracle.conductivity(case, exact))
        assert soil.conductivity(theta) == pytest.approx(k, rel=ROUND_OFF, abs=0)


@pytest.mark.parametrize("delta", [0.15, 1])
def test_the_kernel_is_the_oracles_for_numbers_and_arrays(delta):
    case = load_case("berino", {"kernel.delta": delta, "kernel.scale": 3})
    xi = [-20.0, -15.0, -13.0, 0.0, 4.0, 12.75, 14.5, 15.0, 15.25]
    expected = pytest.approx([float(oracle.kernel(case, Fraction(x))) for x in xi], rel=ROUND_OFF, abs=0)
    assert list(kernel_of(case)(np.array(xi))) == expected
    assert [kernel_of(case)(x) for x in xi] == expected


@pytest.mark.parametrize("shape", [(), (0,), (3,), (2, 3), (2, 1, 2)])
def test_functions_keep_any_shape(problem, shape):
    z = np.full(shape, 14.0)
    theta = problem.initial(z)
    values = theta, problem.head(theta), problem.conductivity(theta), problem.kernel(z), problem.source(z, 1)
    assert [np.shape(each) for each in values] == [shape] * 5


def test_the_source_reaches_just_past_the_run(problem):
    step = 1e-6 * problem.end
    before, at, after = (problem.source(7, t) for t in (-step, 0, step))
    assert after - at == pytest.approx(at - before, rel=1e-4)  # the curvature's share is about 1e-6
    with pytest.raises(InputError, match="no value at time"):
        problem.source(7, -problem.end / 512)
