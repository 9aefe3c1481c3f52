"""Arb's enclosures against the mpmath oracle, and against digits from a separate implementation."""

import json
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import flint
import pytest
from command import peririchards
from peririchards.model import InputError, load_case
from peririchards.oracle import certify, operator
from peririchards.oracle.certified import kernel, numbers, panels
from peririchards.oracle.certified.numbers import COMPLEX, Unbounded, acb, arb, working_bits
from references import OPERATOR

BERINO = load_case("berino")


def assert_oracles_agree(case, depths, digits, **state):
    """The oracle gets 15 digits more, so that its error is far below the enclosure's width."""
    values = operator(case, depths, digits=digits + 15, **state)
    for bounds, value in zip(certify(case, depths, digits=digits, **state), values, strict=True):
        assert bounds.certified and value.reached
        assert bounds.meets(value), "the oracles disagree"
        assert Fraction(bounds.lower_text) <= bounds.lower <= bounds.upper <= Fraction(bounds.upper_text)


@pytest.mark.parametrize("name", OPERATOR)
def test_the_reference_digits_are_enclosed(name):
    found = certify(load_case(name), OPERATOR[name], digits=45)
    for bounds, text in zip(found, OPERATOR[name].values(), strict=True):
        assert bounds.certified
        for end in (bounds.lower_text, bounds.upper_text):
            assert Decimal(f"{Decimal(end):.39e}") == Decimal(text)


@pytest.mark.parametrize("seed", range(8))
def test_the_oracles_agree_on_random_cases(seed):
    draw = random.Random(seed).uniform
    shape = f"{draw(0, 0.4):.3f}*sin({draw(0, 0.5):.3f}*z) + {draw(0, 0.01):.4f}*abs(z - {draw(0, 30):.2f})"
    shape += f" - 0.2*(z > {draw(0, 30):.2f})"
    initial = {"theta": f"0.2 + ({shape})/5"} if seed % 2 else {"head": f"-10**({draw(0, 5):.1f} + {shape})"}
    soil = {"soil.n": f"{draw(1.1, 4):.3f}", "soil.l": f"{draw(-1, 2):.2f}"}
    kernel = {"kernel.delta": ("1", "1e-6", "0.999")[seed] if seed < 3 else f"{draw(0.05, 1):.3f}"}
    case = BERINO.with_settings({"initial": initial, **soil, **kernel})
    assert_oracles_agree(case, [draw(0, 30) for _ in range(2)], 2 + 3 * seed)


@pytest.mark.parametrize(
    "head",
    [
        "-60 + sqrt(max(z - 11, 0)) + 30*(12 < z < 12.000001)",
        "-60 + 30*exp(-((z - 11)/1e-3)**2)",
        "-60 + 9*tanh(z - 11) + tan(z/25) + log(1 + z) + (z - 40)**-3 - min(z, 12)",
        "where(sin(z) > -0.99, -60, -30)",
        "5*(11 - z)",  # saturated above 11 cm
    ],
)
def test_kinks_jumps_spikes_and_branch_points(head):
    assert_oracles_agree(BERINO.with_settings({"initial": {"head": head}}), [25, 11], 3)


def test_a_water_content_that_reaches_saturation_at_a_given_time():
    assert_oracles_agree(BERINO, [0, 25], 3, state="min(0.3658, 0.5 - 0.006*t*z)", time=2)


@pytest.mark.parametrize("pole", [2, -4, 5, -(10**30)])
def test_a_polynomial_over_a_pole_meets_arbs_own_quadrature(pole):
    with working_bits(100):
        p = flint.arb_poly([3, -1, 4, 1, -5])
        found = kernel._over_pole(p, flint.fmpq(-1), flint.fmpq(1, 2), flint.fmpq(pole))
        expected = acb.integral(lambda x, _: p(x) / (x - pole), -1, 0.5, abs_tol=arb(2) ** -250).real
        assert found.overlaps(expected) and found.rel_accuracy_bits() > 80  # 4⁴ costs 8 bits, the sums a few


def test_without_the_remainder_the_oracles_disagree(monkeypatch):
    model = panels._model
    monkeypatch.setattr(panels, "_model", lambda coefficients, tail: model(coefficients, arb(0)))
    with pytest.raises(AssertionError, match="disagree"):
        assert_oracles_agree(BERINO, [7.5], 3)


@pytest.mark.parametrize("name", ["log", "log1p"])
def test_a_box_across_the_branch_cut_is_not_analytic(name):
    with working_bits(60), pytest.raises(Unbounded):
        COMPLEX[name](acb(-3, arb(0, 0.1)))


def test_water_at_rest_is_certified_as_zero():
    (bounds,) = certify(BERINO.with_settings({"initial": {"head": "z - 60"}}), [4], digits=10)
    assert bounds.certified and -1e-50 < bounds.lower <= 0 <= bounds.upper < 1e-50


def test_a_jump_that_rounding_cannot_place_gives_both_sides():
    (open_,) = certify(BERINO, [15], digits=3, state="where(sin(pi*z/15) > 0, 0.2, 0.3)")
    assert not open_.certified
    for sign in ("<", "<="):
        (side,) = certify(BERINO, [15], digits=3, state=f"where(z {sign} 15, 0.2, 0.3)")
        assert side.certified and open_.lower <= side.lower and side.upper <= open_.upper


def test_too_little_work_gives_wide_bounds_or_none(monkeypatch):
    monkeypatch.setattr(panels, "WORK", 1000)
    state = "0.2 + 0.05*sin(3*z)"
    (wide,) = certify(BERINO, [25], digits=10, state=state)
    assert not wide.certified and wide.width < 1
    assert wide.meets(operator(BERINO, [25], digits=5, state=state)[0])
    (none,) = certify(BERINO, [25], state="0.2 + sin(z - 11)/(z - 11)/100")
    assert (none.lower, none.upper, none.certified, none.upper_text) == (None, None, False, "Infinity")


@pytest.mark.parametrize(
    "state", ["0.2 + z/100", "0.0286", "0.2 + 0.2*(11 < z < 11.00001)", "0.2 + sqrt(z - 3)/100", abs]
)
def test_bad_states_are_refused_and_flint_is_left_as_it_was(state):
    before = flint.ctx.prec, flint.ctx.cap
    with pytest.raises(InputError):
        certify(BERINO, [0], state=state)
    assert (flint.ctx.prec, flint.ctx.cap) == before


def test_a_result_is_picklable_and_ignores_the_global_precision():
    found = certify(BERINO, ["7.5"])
    with flint.ctx.workprec(10):
        assert pickle.loads(pickle.dumps(found)) == certify(BERINO, ["7.5"])


@pytest.mark.parametrize("oracle", [operator, certify])
def test_the_nearest_float_means_the_bottom(oracle):
    case = BERINO.with_settings({"column.depth": "15.3"})
    assert oracle(case, [15.3], digits=5)[0].depth == Fraction("15.3") < 15.3
    with pytest.raises(InputError, match="outside the column"):
        oracle(case, [15.300000000000002])


COMMAND = ("operator", "berino", "--depth", 7.5, "--digits", 20, "--certify")


def test_the_command_prints_the_bounds():
    status, out, _ = peririchards(*COMMAND, "--json")
    (row,) = json.loads(out)["values"]
    assert status == 0 and row["certified"] is True
    assert Decimal(row["lower"]) < Decimal(OPERATOR["berino"][7.5]) < Decimal(row["upper"])
    assert f"{row['upper']}  (certified)" in peririchards(*COMMAND).out


def test_the_command_fails_if_the_oracles_disagree(monkeypatch):
    right = kernel.Kernel.integral
    monkeypatch.setattr(kernel.Kernel, "integral", lambda *a: right(*a) * (1 + arb(10) ** -19))
    status, _, err = peririchards(*COMMAND)
    assert status == 1 and "disagree" in err


def test_the_command_stops_if_the_bounds_are_too_wide(monkeypatch):
    monkeypatch.setattr(panels, "WORK", 100)
    status, out, err = peririchards(*COMMAND)
    assert status == 3 and "too wide" in out and "could not certify 20 digits" in err


def test_a_long_measured_profile_is_certified(tmp_path):
    rows = (f"{k * 0.15:.2f},{0.2 + (k * 7 % 11) / 500:.3f}" for k in range(200))
    (tmp_path / "profile.csv").write_text("depth,theta\n" + "\n".join(rows))
    case = BERINO.with_settings({"initial.file": str(tmp_path / "profile.csv")})
    assert_oracles_agree(case, [7], 12)


@pytest.mark.parametrize(("exponent", "outcome"), [(2, Unbounded), (2.5, numbers.Undefined)])
def test_a_negative_base_is_undefined_only_if_the_exponent_is_not_whole(exponent, outcome):
    with working_bits(60), pytest.raises(outcome):
        numbers._real_power(arb(-2), arb(exponent))
