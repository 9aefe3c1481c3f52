import pytest
from mpmath import mp
from peririchards.model import load_case
from peririchards.oracle import kernel, kernel_integral

BERINO = load_case("berino")


def test_the_kernel_rises_from_zero_across_its_support():
    values = [float(kernel(BERINO, xi)) for xi in (0, "12.75", "-13.875", 15, "15.001")]
    assert values == [0, 0, 0.5 / 13.875, 1 / 15, 0]


@pytest.mark.parametrize(("depth", "reaches"), [(None, (15, 15)), (0, (15,)), (14, (14, 15))])
def test_the_closed_form_is_the_integral(depth, reaches):
    with mp.workdps(40):
        total = sum(mp.quad(lambda xi: kernel(BERINO, xi, digits=40), [12.75, reach]) for reach in reaches)
        assert abs(kernel_integral(BERINO, depth, digits=30) / total - 1) < 1e-30
