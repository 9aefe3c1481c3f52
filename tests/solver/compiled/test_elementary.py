import mpmath
import numba
import numpy as np
from peririchards.solver.compiled import elementary

exponential = numba.njit(lambda x: elementary.exponential(x))
logarithm = numba.njit(lambda x, less_one: elementary.logarithm(x, less_one))

ULPS = 4 * np.finfo(float).eps
RANDOM = np.random.default_rng(0).uniform(size=1500)
SMALL = np.concatenate([10 ** (-30 * RANDOM), -(10 ** (-30 * RANDOM))]) / 2


def worst(found, exact, arguments):
    with mpmath.workdps(30):
        return max(abs(found(x) / exact(x) - 1) for x in arguments)


def test_exponential():
    arguments = [*SMALL, *(1416 * RANDOM - 708), *(4 * RANDOM - 2)]
    assert worst(lambda x: exponential(x)[0], mpmath.exp, arguments) < ULPS
    assert worst(lambda x: exponential(x)[1], mpmath.expm1, arguments) < ULPS


def test_logarithm():
    assert worst(lambda x: logarithm(x, x - 1), mpmath.log, [*10 ** (600 * RANDOM - 300), *3 * RANDOM]) < ULPS
    assert worst(lambda x: logarithm(1 + x, x), mpmath.log1p, SMALL) < ULPS


def test_special_values_are_not_hidden():
    assert [exponential(x) for x in (-np.inf, -800.0, 0.0, 800.0)] == [
        (0, -1),
        (0, -1),
        (1, 0),
        (np.inf,) * 2,
    ]
    assert [logarithm(x, x - 1) for x in (0.0, 1.0, np.inf)] == [-np.inf, 0, np.inf]
    assert np.isnan([*exponential(np.nan), logarithm(np.nan, np.nan), logarithm(-1.0, -2.0)]).all()
