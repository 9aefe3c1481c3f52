"""The Chebyshev transform of any values, at any degree."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from peririchards.solver import chebyshev

EPSILON, TINY = np.finfo(float).eps, np.finfo(float).tiny

vectors = arrays(float, st.integers(2, 600), elements=st.floats(-1e100, 1e100))


def round_off(vector):
    """A fast transform errs by a few ε·log₂N in the 2-norm, unless it underflows."""
    return 8 * EPSILON * np.log2(2 * vector.size) * np.hypot.reduce(vector) + TINY


@given(vectors)
def test_the_transforms_undo_each_other(vector):
    for there, back in [
        (chebyshev.to_coefficients, chebyshev.to_values),
        (chebyshev.to_values, chebyshev.to_coefficients),
    ]:
        assert np.abs(back(there(vector)) - vector).max() <= round_off(vector)


@given(vectors)
def test_the_values_are_those_of_the_chebyshev_series(coefficients):
    """Two transforms that are wrong in the same way would still undo each other."""
    degree, k = coefficients.size - 1, np.arange(coefficients.size)
    sums = np.cos(np.pi * (np.outer(k, k) % (2 * degree)) / degree) @ coefficients
    # The matrix from coefficients to values has a norm of about √N.
    assert np.abs(chebyshev.to_values(coefficients) - sums).max() <= np.sqrt(k.size) * round_off(coefficients)
