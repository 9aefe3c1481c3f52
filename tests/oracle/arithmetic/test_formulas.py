import cmath
import random
from fractions import Fraction

import pytest
from mpmath import mp
from peririchards.model import InputError, parse_formula
from peririchards.model.formula import compile_tree
from peririchards.oracle import evaluate
from peririchards.oracle.arithmetic import balls
from peririchards.oracle.arithmetic.formulas import enclose
from peririchards.oracle.arithmetic.numbers import precision
from peririchards.oracle.arithmetic.systems import FIELD

SMOOTH = [
    "sin(z)*cos(3*z)",
    "tan(z)",
    "exp(z) - z",
    "log(z)",
    "sqrt(z)",
    "tanh(3*z)",
    "z**5",
    "-z**-2",
    "z**z",
]
IN_COMPLEX = FIELD | {"**": pow} | {name: getattr(cmath, name) for name in dir(cmath)}


@pytest.mark.parametrize("analytic", [True, False])
@pytest.mark.parametrize("text", SMOOTH)
def test_a_ball_holds_every_value(text, analytic):
    tree, draw, checked = parse_formula(text).tree, random.Random(1).uniform, 0
    function = compile_tree(tree, float, IN_COMPLEX)
    for _ in range(100):
        centre, radius = draw(-2, 4), 10 ** draw(-2, 0.3)
        with precision(10):  # coarser than the floats that it is held against
            ball = enclose(tree, balls.around(Fraction(centre), Fraction(radius), analytic=analytic))
        if ball.bounded and (ball.analytic or centre > radius):
            checked += 1
            for k in range(13):
                offset = cmath.rect(radius, k * cmath.pi / 12)
                value = function({"z": centre + (offset if ball.analytic else offset.real)})
                assert abs(value - float(ball.mid)) <= ball.rad
    assert checked > 30


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("where(z < 0.1, 1, 2) + 10*(z <= 0.1) + 100*(z == 0.1) + 1000*(z != 0.1)", 112),
        ("min(z, t) + 10*max(z, t) + abs(z - t)", 22),
        ("(1e50 + sin(pi/6)) - 1e50", 0.5),
        ("where(z > 0, t, log(-z))", 2),
        ("sin(pi)", 0),
    ],
)
def test_evaluate(text, expected):
    with mp.workdps(60):
        assert abs(evaluate(text, "0.1", 2, 40) - expected) <= 1e-40 * expected


@pytest.mark.parametrize("text", ["1/(z - 1)", "log(z - 1)", "sqrt(-z)", "sin(pi*z) > 0"])
def test_an_undefined_or_undecidable_value_is_refused(text):
    with pytest.raises(InputError, match="undefined"):
        evaluate(text, 1)
