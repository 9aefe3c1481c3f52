import math

import pytest
from mpmath import mp
from peririchards.model import load_case
from peririchards.oracle import operator

BERINO = load_case("berino")

TWINS = {
    "(2 + cos(z/5)/2)/10": lambda z: (2 + mp.cos(z / 5) / 2) / 10,
    "(200 + abs(z - 11)**1.5)/1000": lambda z: (200 + abs(z - 11) ** 1.5) / 1000,
    # 11.25 is the end of one of the first panels.
    "(200 + abs(z - 11.2500001))/1000": lambda z: (200 + abs(z - mp.mpf("11.2500001"))) / 1000,
    "where(11 < z < 11.02, 0.3, 0.2)": lambda z: mp.mpf("0.3" if 11 < z < mp.mpf("11.02") else "0.2"),
    "(2 + exp(-((z - 11)*500)**2))/10": lambda z: (2 + mp.exp(-(((z - 11) * 500) ** 2))) / 10,
}


def truth(formula):
    return operator(BERINO, [25], digits=30, state=formula)[0].value


@pytest.mark.parametrize("formula", TWINS)
def test_a_function_agrees_with_its_formula(formula, assert_honest):
    (value,) = operator(BERINO, [25], digits=16, state=TWINS[formula])
    assert value.digits == 16
    assert_honest(value, truth(formula))


def test_breaks_reveal_a_feature_narrower_than_the_samples(assert_honest):
    def box(z):
        return mp.mpf("0.3" if 0 < (z - 11) * 10**6 < 1 else "0.2")

    (value,) = operator(BERINO, [25], digits=16, state=box, breaks=[11, "11.000001"])
    assert value.digits == 16
    assert_honest(value, truth("where(11 < z < 11.000001, 0.3, 0.2)"))


@pytest.mark.parametrize(
    "function",
    [
        lambda z: 0.2 + float(z) / 1000 + math.cos(z / 5) / 20,
        lambda z: (200 + z) / 1000 + math.cos(z / 5) / 20,  # an mpf, with a float's noise inside
    ],
)
def test_a_function_in_floats_gets_only_the_digits_that_it_has(function, assert_honest):
    (value,) = operator(BERINO, [25], digits=25, state=function)
    # The margins on a float's noise (16 in the fit, 64 or more in the panel) take about half of its digits.
    assert not value.reached and 7 <= value.digits < 16
    assert_honest(value, truth("0.2 + z/1000 + cos(z/5)/20"))
