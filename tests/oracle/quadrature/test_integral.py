"""The quadrature against mpmath.quad, told where every feature is, and against itself at higher precision."""

import random
from fractions import Fraction
from itertools import pairwise

import pytest
from mpmath import mp
from peririchards.model import load_case
from peririchards.oracle import operator
from peririchards.oracle.arithmetic import gauss

BERINO = load_case("berino")


def textbook_operator(case, z, head, splits):
    names = ("alpha", "n", "k_s", "l")
    alpha, n, k_s, ell = (mp.mpf(getattr(case.soil, name)) for name in names)
    m, delta = 1 - 1 / n, mp.mpf(case.kernel.delta)

    def fields(x):
        h = head(x)
        se = (1 + (alpha * max(-h, 0)) ** n) ** -m
        return k_s * se**ell * (1 - (1 - se ** (1 / m)) ** m) ** 2, h - x

    k, potential = fields(mp.mpf(z))

    def integrand(x):
        k_there, potential_there = fields(x)
        gamma = (abs(x - z) / 15 - 1 + delta) / delta / abs(x - z)
        return gamma * (k + k_there) / 2 * (potential_there - potential)

    total = 0
    for a, b in ((max(0, z - 15), z - 15 * (1 - delta)), (z + 15 * (1 - delta), min(30, z + 15))):
        if a < b:
            edges = [a, *(x for x in splits if a < x < b), b]
            total += sum(mp.quad(integrand, part) for part in pairwise(edges))
    return total


def about_eleven(*offsets):
    return lambda: sorted({11 + side * mp.mpf(offset) for offset in offsets for side in (-1, 1)})


FEATURES = {
    "-60 + abs(z - 11)**1.5": (lambda z: -60 + abs(z - 11) ** 1.5, about_eleven(0)),
    "-60 + sqrt(max(z - 11, 0))": (lambda z: -60 + mp.sqrt(max(z - 11, 0)), about_eleven(0)),
    "-60 + 30*(11 < z < 11.000001)": (
        lambda z: -60 + 30 * (0 < (z - 11) * 10**6 < 1),
        about_eleven(0, "1e-6"),
    ),
    "-60 + 30*exp(-((z - 11)/1e-6)**2)": (
        lambda z: -60 + 30 * mp.exp(-(((z - 11) * 10**6) ** 2)),
        about_eleven(0, "2e-6", "1e-5"),
    ),
    "-60 + 30/(1 + exp((z - 11)/1e-4))": (
        lambda z: -60 + 30 / (1 + mp.exp((z - 11) * 10**4)),
        about_eleven(0, "3e-4", "1e-3", "1e-2"),
    ),
    "where(sin(z) > -0.9999999, -60, -30)": (
        lambda z: -60 if mp.sin(z) > mp.mpf("-0.9999999") else -30,
        lambda: [3.5 * mp.pi + side * mp.acos(mp.mpf("0.9999999")) for side in (-1, 1)],
    ),
    "-60 + where(abs(z - 11) < 1, exp(-1/(1 - (z - 11)**2)), 0)": (
        lambda z: -60 + (mp.exp(-1 / (1 - (z - 11) ** 2)) if abs(z - 11) < 1 else 0),
        about_eleven(0, 1),
    ),
    "5*(11 - z)": (lambda z: 5 * (11 - z), about_eleven(0)),  # saturated above 11 cm
}


@pytest.mark.parametrize("formula", FEATURES)
def test_undeclared_features_are_found(formula, assert_honest):
    case = BERINO.with_settings({"initial": {"head": formula}})
    head, splits = FEATURES[formula]
    (value,) = operator(case, [25], digits=12)
    assert value.digits == 12
    with mp.workdps(30):
        assert_honest(value, textbook_operator(case, 25, head, splits()))


@pytest.mark.parametrize("delta", ["1e-6", "0.7", "0.999", "1"])
def test_narrow_and_wide_kernels(delta, assert_honest):
    case = BERINO.with_settings({"initial": {"head": "-60 + z*z/30"}, "kernel.delta": delta})
    (value,) = operator(case, [11], digits=12)
    with mp.workdps(35):
        truth = textbook_operator(case, 11, lambda z: -60 + z * z / 30, about_eleven("0.1", 1)())
    assert value.digits == 12
    assert_honest(value, truth)


@pytest.mark.parametrize("seed", range(12))
def test_the_error_is_honest_on_random_cases(seed, assert_honest):
    draw = random.Random(seed).uniform
    case = BERINO.with_settings({"soil.n": f"{draw(1.1, 4):.3f}", "kernel.delta": f"{draw(0.05, 1):.3f}"})
    wave = f"{draw(0, 0.09):.3f}*sin({draw(0, 0.5):.3f}*z)"
    state = f"0.2 + {wave} + {draw(0, 0.002):.4f}*abs(z - {draw(0, 30):.2f})"
    # Many depths share interpolants; one depth alone samples the state directly.
    values = operator(case, [draw(0, 30) for _ in range(25)], digits=3 + 2 * seed, state=state)
    assert all(value.reached for value in values)
    for value in values[:2]:
        assert_honest(value, operator(case, [value.depth], digits=25 + 2 * seed, state=state)[0].value)


def test_a_rule_with_too_few_nodes_fails_the_same_check(monkeypatch, assert_honest):
    (truth,) = operator(BERINO, [7.5], digits=40)
    needed = gauss.nodes_needed
    monkeypatch.setattr(gauss, "nodes_needed", lambda *arguments: (4, needed(*arguments)[1]))
    with pytest.raises(AssertionError):
        assert_honest(operator(BERINO, [7.5], digits=20)[0], truth.value)


@pytest.mark.parametrize(
    ("hard", "plain"),
    [
        ("(1e40 + 0.2 + z/1000) - 1e40", "0.2 + z/1000"),
        ("0.2 + sin(2*(z - 11))/sin(z - 11)/100", "0.2 + cos(z - 11)/50"),
        ("min(0.3658, 0.5 - 0.012*z)", "where(z < 0.1342/0.012, 0.3658, 0.5 - 0.012*z)"),
    ],
)
def test_cancellation_and_saturation_cost_no_digits(hard, plain):
    first, second = (operator(BERINO, [25], digits=4, state=state)[0] for state in (hard, plain))
    assert first.reached and first.text == second.text


def test_a_depth_on_a_jump_takes_the_side_that_the_formula_gives():
    strict, loose = (
        operator(BERINO, ["11.1"], state=f"where(z {sign} 11.1, 0.2, 0.3)")[0] for sign in ("<", "<=")
    )
    after, before = operator(
        BERINO,
        [Fraction("11.1") + side * Fraction(1, 10**50) for side in (1, -1)],
        state="where(z < 11.1, 0.2, 0.3)",
    )
    assert strict.text == after.text != before.text == loose.text


def test_a_state_too_wild_to_resolve_says_so(monkeypatch):
    monkeypatch.setattr("peririchards.oracle.quadrature.panels.MAX_HALVINGS", 300)
    (value,) = operator(BERINO, [25], digits=10, state="0.2 + 0.05*sin(1e5*z)")
    assert not value.reached and value.digits == 0 and float(value.text) == 0
