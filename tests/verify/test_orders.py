import numpy as np
import pytest
from peririchards.verify import observed_order

SIZES = 2.0 ** np.arange(2, 12)


def test_a_pure_power():
    assert observed_order(SIZES, 3 * SIZES**-2, floor=0) == pytest.approx(2)


def test_the_coarse_range_and_the_floor_are_left_out():
    errors = np.maximum(SIZES**-4, 1e-11)
    errors[:2] = 1e-4
    assert observed_order(SIZES, errors, floor=1e-11) == pytest.approx(4)


def test_a_stall_above_the_floor_is_order_zero():
    assert observed_order(SIZES, np.maximum(SIZES**-4, 1e-6), floor=1e-14) == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(
    "errors",
    [[1e-3, 1e-6, 1e-16, 1e-16], [1e-1, 1e-4, 1e-3, 1e-8], [1, 0.5, np.nan, 0.125], [0, 0, 0, 0]],
    ids=["two points", "no law", "nan", "exact"],
)
def test_too_little_is_inconclusive(errors):
    assert observed_order(SIZES[:4], errors, floor=1e-15) is None
