"""The double integral, against closed forms. In saturated soil K is 3, and L is linear in the head."""

import json

import mpmath as mp
import pytest
from command import peririchards
from peririchards import oracle
from peririchards.model import InputError
from peririchards.oracle.plane import integral
from peririchards.oracle.plane.patches import Patch
from peririchards.verify.claims.plane.planes import GARDNER, SMOOTH, berino, gardner
from references import PLANE_OPERATOR

C = 8 / (mp.pi * 16)  # the uniform kernel of power 0 and horizon 2


def at(x, z, potential, digits=13, **tables):
    usual = {"kernel": {"horizon": 2, "power": 0}, "initial": {"head": f"100 + z + ({potential})"}}
    case = gardner(10, 10, **usual | tables, time={"end": 1, "step": 1})
    return oracle.operator(case, [z], x=[x], digits=digits)[0]


def assert_is(value, exact):
    assert value.reached and float(value) == pytest.approx(float(exact), rel=1e-12)


def cap(d):
    """∫ξₙ over the part of the disc that lies beyond the distance d."""
    return 2 * (4 - d**2) ** 1.5 / 3


@pytest.mark.parametrize(("cracked", "kernel", "x", "z", "exact"), PLANE_OPERATOR)
def test_every_digit_of_the_reference(cracked, kernel, x, z, exact):
    case = berino(kernel=kernel, cracks=[{"points": [[10, 0], [10, 10]]}] * cracked)
    assert oracle.operator(case, [z], x=[x], digits=20)[0].text == exact


@pytest.mark.parametrize(
    "kernel",
    [{"horizon": 0}, {"horizon": 2, "power": 2.5}, {"horizon": 1, "weight": "min(1, 2 - 2*r)", "power": 1.5}],
)
def test_every_kernel_has_the_conductivity_of_the_soil(kernel):
    assert_is(at(4, 6, "x**2 + 2*z**2 + x*z", kernel=kernel), 3 * 6)


@pytest.mark.parametrize("d", [0, 0.01, 1.5])
def test_a_wall_cuts_off_its_share(d):
    assert_is(at(5, d, "z"), 3 * C * cap(d))
    assert_is(at(10 - d, 5, "x", right={"flux": 0}), -3 * C * cap(d))


def test_patches_are_quartered_when_the_rules_run_out(monkeypatch):
    quartered, quarters = [], Patch.quarters
    monkeypatch.setattr(Patch, "quarters", lambda patch: quartered.append(patch) or quarters(patch))
    monkeypatch.setattr(integral, "_ORDERS", (6, 10))
    value = at(5, 1.5, "z", digits=6)
    assert value.reached and float(value) == pytest.approx(float(3 * C * cap(1.5)), rel=1e-6)
    assert quartered


def test_a_corner_leaves_a_quarter():
    assert_is(at(0, 10, "x", left={"flux": 0}), 3 * C * 8 / 3)


def test_a_mirror_reflects_the_state_and_the_cracks():
    assert_is(at(0, 5, "x"), 2 * 3 * C * cap(0))
    assert_is(at(10, 5, "z", cracks=[{"points": [[7, 6], [10, 6]]}]), -3 * C * cap(1))


def test_a_crack_shades_what_lies_behind_it_up_to_its_tip():
    assert_is(at(5, 5, "z", cracks=[{"points": [[5, 6], [9, 6]]}]), -3 * C * cap(1) / 2)
    crossing = [
        {"points": [[1, 6], [9, 6]]},
        {"points": [[5.5, 6], [5.5, 9]]},
        {"points": [[1, 4], [9, 4]], "opens": 1},
    ]
    assert_is(at(5, 5, "z", cracks=crossing), -3 * C * cap(1))


def test_straight_switches_and_interfaces_cost_no_digit():
    assert_is(at(5, 5, "abs(3*(x - 5) + 4*(z - 5))/5"), 2 * 3 * C * cap(0))
    beyond = 4 * mp.acos(0.5) - mp.sqrt(3)  # the area past the distance 1
    assert_is(at(5, 5, "where(min(x, 9) > sqrt(36), 1, 0)"), 3 * C * beyond)
    assert_is(at(5, 5, "max(-x + 4, 0)"), 3 * C * (cap(1) - beyond))
    assert_is(
        at(5, 5, "z", layers=[{"bottom": 6, **GARDNER}, {"bottom": 10, **GARDNER, "k_s": 7}]), 2 * C * cap(1)
    )


def test_a_narrow_bump_is_not_missed():
    value = at(5, 5, "exp(-((x - 5.7)**2 + (z - 4.2)**2)/0.05**2)", digits=6)
    assert value.reached and float(value) == pytest.approx(float(3 * C * mp.pi * 0.05**2), rel=1e-6)


def test_a_curved_switch_gives_no_digit_unless_it_is_out_of_reach():
    assert at(5, 5, "(x - 6)**2 + (z - 5)**2 < 0.01").text == "unknown"
    assert_is(at(5, 5, "x**2 + ((x - 1)**2 + z**2 < 1)"), 6)


def test_water_at_rest_is_zero_across_its_table():
    value = at(5, 5, "-105.5")
    assert (value.reached, value.digits, value.text[:3]) == (True, 0, "0e-")


def test_a_state_is_read_at_its_time():
    case = berino(kernel={"horizon": 0})
    later = oracle.operator(case, [9], x=[4], state=SMOOTH.replace("0.05", "t/40"), time=2, digits=15)
    assert later[0].reached and later[0].text == oracle.operator(case, [9], x=[4], digits=15)[0].text


@pytest.mark.parametrize(
    ("point", "tables", "message"),
    [
        ((5, 6, "z"), {"cracks": [{"points": [[1, 6], [9, 6]]}]}, "on a crack"),
        ((5, 5, "abs(x - 5)"), {"kernel": {"horizon": 2, "power": 2}}, "to be smooth"),
        ((5, 0, "z"), {"kernel": {"horizon": 0}}, "to be smooth"),
        ((11, 5, "z"), {}, "one for each depth"),
        ((5, 5, "z", 61), {}, "60 or fewer"),
        ((5, 5, "z"), {"initial": {"theta": "0.3 + (x > 6.01)*(x < 6.05)"}}, "outside the soil's range"),
    ],
)
def test_where_there_is_no_value(point, tables, message):
    with pytest.raises(InputError, match=message):
        at(*point, **tables)


def test_x_is_refused_in_a_column():
    column = berino(**{"column.width": None, "initial": {"theta": 0.2}})
    for call in (oracle.operator, oracle.certify):
        with pytest.raises(InputError, match="only a plane has x"):
            call(column, [1], state="0.2 + x/1000")
    with pytest.raises(InputError, match="only a column"):
        oracle.certify(berino(), [1])


def test_the_command_takes_an_x_for_each_depth():
    settings = ("column.width=20", "kernel={horizon=3}", f"initial.theta={SMOOTH}", "space.degree=24")
    outcome = peririchards(
        "operator", "berino", "--depth", 12, "--x", 7, "--digits", 8, "--json", "--set", *settings
    )
    (row,) = json.loads(outcome.out)["values"]
    assert (row["x"], row["oracle"]) == (7, "4.0958630e-7")
    assert row["solver"] == pytest.approx(4.095863e-7, rel=1e-3)
    assert peririchards("operator", "berino", "--depth", 12, "--set", *settings).status == 2
