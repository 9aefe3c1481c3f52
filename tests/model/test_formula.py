import math
from fractions import Fraction

import numpy as np
import pytest
from peririchards.model import InputError, parse_formula


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2*z - t/4", 1 + 6 - 0.5),
        ("-z^2", -9),
        ("2^z^2", 512),
        ("2*z**-1", 2 / 3),
        ("sin(z) + cos(t) + tan(pi/4)", math.sin(3) + math.cos(2) + 1),
        ("exp(t)*log(z)/sqrt(z) - tanh(t)", math.exp(2) * math.log(3) / math.sqrt(3) - math.tanh(2)),
        ("abs(t - z) + min(z, t) + max(1, z, t)", 6),
        ("where(2 < z <= 3, 5, 7) + where(t < z < 3, 10, 20)", 25),
        ("(z > t) - (z == 3) - (z != t) + (z >= 4)", -1),
        ("2 × π − 1\n + 1e-1", 2 * math.pi - 0.9),
    ],
)
def test_value_at_z_3_and_t_2(text, expected):
    assert parse_formula(text)(3, 2) == pytest.approx(expected, rel=1e-15)  # a few roundings


def test_decimals_are_exact():
    assert parse_formula("0.15").tree == parse_formula(0.15).tree == Fraction(15, 100)


def test_a_constant_fills_the_broadcast_shape():
    assert parse_formula(2)(np.zeros(3), np.zeros((4, 1))).shape == (4, 3)


def test_an_undefined_condition_is_not_false():
    assert np.isnan(parse_formula("where(log(z) > 0, 1, 2)")(-1))
    assert parse_formula("where(z > 0, log(z), 2)")(-1) == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("__import__('os').getcwd()", "not allowed"),
        ("z.real", "not allowed"),
        ("(lambda: 1)()", "not allowed"),
        ("z if t else 1", "not allowed"),
        ("z // 2", "not allowed"),
        ("1 # remark", "not allowed"),
        ("1j", "not allowed"),
        ("True", "not a number"),
        ("0x10", "not a number"),
        ("y + 1", "unknown name 'y'"),
        ("sine(z)", "Did you mean sin"),
        ("where(z, 1)", "3 argument"),
        ("0,25", "decimals with a point"),
        ("2z", "product"),
        ("", "not a formula"),
        ("9**9**9**9", "overflows"),
        ("z + 1/0", "undefined"),
        ("1e999999999", "out of range"),
        pytest.param("(" * 5000 + "z" + ")" * 5000, "nested", id="brackets"),
        pytest.param("-" * 5000 + "z", "nested", id="signs"),
        pytest.param("+".join("z" * 4000), "nested", id="sum"),
        pytest.param("max(" + "z," * 4000 + "z)", "nested", id="arguments"),
        pytest.param("1." + "1" * 20000, "longer", id="length"),
    ],
)
def test_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_formula(text)
