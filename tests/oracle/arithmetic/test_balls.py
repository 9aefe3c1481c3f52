"""Each elementary function of a ball holds the function's values on that ball."""

import random
from fractions import Fraction

import pytest
from mpmath import mp
from peririchards.oracle.arithmetic import balls, elementary
from peririchards.oracle.arithmetic.numbers import from_fast, precision

DIGITS = 15  # of the balls; the truth gets three times as many


def drawn(seed, analytic):
    """Centres and radii from 1/1000 to 10, so that balls lie on either side of 0 and across it."""
    draw = random.Random(seed)
    for _ in range(60):
        centre, radius = (Fraction(10 ** draw.uniform(-3, 1)) for _ in range(2))
        yield balls.around(draw.choice((-1, 1)) * centre, radius, analytic=analytic)


def points(ball, disc):
    """Points of the diameter and, for a disc, of the rim, where an analytic function strays farthest."""
    steps = [mp.mpf(k) / 4 for k in range(-4, 5)] + [mp.expjpi(mp.mpf(k) / 6) for k in range(1, 6) if disc]
    return [from_fast(ball.mid) + from_fast(ball.rad) * step for step in steps]


def holds(ball, value):
    if ball.analytic:
        return abs(value - from_fast(ball.mid)) <= from_fast(ball.rad)
    return from_fast(ball.lower) <= value <= from_fast(ball.upper)


def assert_encloses(of_ball, of_point, analytic, domain=lambda _: True):
    with precision(DIGITS):
        pairs = [(x, of_ball(x)) for x in drawn(0, analytic)]
    bounded = [(x, y) for x, y in pairs if y.bounded]
    assert len(bounded) >= 10  # an unbounded ball holds anything
    with precision(3 * DIGITS):
        for x, y in bounded:
            assert all(holds(y, of_point(z)) for z in points(x, y.analytic) if domain(z))


@pytest.mark.parametrize("analytic", [False, True])
@pytest.mark.parametrize("name", ["exp", "expm1", "log", "log1p", "sin", "cos", "tanh"])
def test_a_function_holds_its_values(name, analytic):
    assert_encloses(getattr(elementary, name), getattr(mp, name), analytic)


@pytest.mark.parametrize("analytic", [False, True])
@pytest.mark.parametrize("k", range(-3, 5))
def test_a_whole_power_holds_its_values(k, analytic):
    assert_encloses(lambda x: elementary.whole_power(x, k), lambda z: z**k, analytic)


@pytest.mark.parametrize("analytic", [False, True])
@pytest.mark.parametrize("centre", [-1.5, 0.5, 2.5])
@pytest.mark.parametrize("offset", [-0.25, 0.25])
def test_a_power_holds_its_values_for_both_ends_of_the_exponent(centre, offset, analytic):
    def of_ball(x):
        return elementary.power(x, balls.around(Fraction(centre), Fraction(1, 4), analytic=analytic))

    assert_encloses(of_ball, lambda z: z ** (centre + offset), analytic, domain=lambda z: z.real > 0)
