import numpy as np
import pytest
from peririchards.manufactured import analytic, front, linear_in_time, polynomial, sobolev, source, steady
from peririchards.model import InputError
from scipy.fft import dct

SMOOTH = [analytic, linear_in_time, polynomial, steady]
ALL = [*SMOOTH, front, lambda case: sobolev(case, 2)]


@pytest.mark.parametrize("make", ALL)
def test_entries_scale_to_the_case_and_have_no_symmetry(berino, make):
    other = berino.with_settings(
        {"column.depth": 0.7, "time.end": 3, "soil.theta_r": 0.01, "soil.theta_s": 0.6}
    )
    x, tau = np.linspace(0, 1, 101), np.linspace(0, 1, 11)[:, None]
    saturation = (make(other).theta(0.7 * x, 3 * tau) - 0.01) / 0.59
    # A few roundings of the depth, times the front's slope.
    assert saturation == pytest.approx((make(berino).theta(30 * x, 60 * tau) - 0.0286) / 0.3372, abs=1e-14)
    assert 0.25 < saturation.min() < saturation.max() < 0.8
    assert np.abs(saturation - saturation[:, ::-1]).max(axis=1).min() > 0.1


@pytest.mark.parametrize("make", SMOOTH)
def test_a_wrong_operator_shows(berino, plain, entry, make):
    def error(**fault):
        degree, steps = (16, 5) if make is linear_in_time else (8, 120)
        return plain(berino, **fault).error(*entry(make), degree, steps, heun=True)

    # L moves θ by 0.01 or more in a run, so a thousandth of it is at least 1e-5, less what diffusion damps.
    assert error(scale=1.001) > max(5e-6, 30 * error())
    assert error(gravity=0) > 1e-3


@pytest.mark.parametrize(("heun", "order"), [(False, 1), (True, 2)])
def test_polynomial_isolates_the_error_in_time(berino, plain, entry, heun, order):
    coarse, fine = (plain(berino).error(*entry(polynomial), 8, steps, heun) for steps in (40, 80))
    assert np.log2(coarse / fine) == pytest.approx(order, abs=0.05)  # the next term is about 1/steps


def test_linear_in_time_isolates_the_error_in_space(berino, plain, entry):
    errors = [plain(berino).error(*entry(linear_in_time), degree, steps=5) for degree in (8, 16, 32)]
    assert errors[1] > 1e-11  # far enough above round-off to measure a rate
    assert errors[1] / errors[2] > 10 * errors[0] / errors[1]  # any fixed order gives equal ratios
    assert errors[2] < 1e-13  # the source's tolerance, times θ's change, with room for the interpolation


@pytest.mark.parametrize("s", [1, 1.5, 2.5, 3])
def test_sobolev_has_the_regularity_that_it_declares(berino, s):
    solution = sobolev(berino, s)
    coefficients = dct(solution.initial(15 + 15 * np.cos(np.linspace(0, np.pi, 2**16 + 1))), type=1)
    coarse, fine = (np.linalg.norm(coefficients[k : 2 * k]) for k in (128, 1024))
    assert solution.regularity == s
    # An octave's energy falls as k^−(s + 0.01). The coefficients oscillate, which blurs that by about 1/128.
    assert np.log2(coarse / fine) / 3 == pytest.approx(s + 0.01, abs=0.02)


@pytest.mark.parametrize("make", [front, lambda case: sobolev(case, 2)])
def test_rough_entries_are_linear_in_time_and_have_a_source(berino, plain, make):
    solution, z = make(berino), np.array([10.0])  # its bonds reach only smooth parts of θ
    start, middle, end = solution.theta(np.linspace(0, 30, 31), np.array([[0], [30], [60]]))
    assert middle == pytest.approx((start + end) / 2, abs=1e-15)
    rate = (solution.theta(z, 60) - solution.initial(z)) / 60
    built = source(berino, solution, 1e-6)
    assert built(z, 17) == pytest.approx(
        rate - plain(berino).operator(solution, z, 17), abs=1e-6 * built.scale
    )


def test_bad_parameters_are_refused(berino):
    with pytest.raises(InputError, match="regularity"):
        sobolev(berino, 0.2)
    with pytest.raises(InputError, match="width"):
        front(berino, 0)
