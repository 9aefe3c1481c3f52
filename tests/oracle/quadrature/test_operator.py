import pickle
from decimal import Decimal
from fractions import Fraction

import pytest
from mpmath import mp
from peririchards.model import InputError, load_case
from peririchards.oracle import operator

BERINO = load_case("berino")

# From a separate Gauss–Legendre implementation in mpmath, run at 60 and 85 digits.
REFERENCE = {
    "sand": {
        "0": "-3.440683416007013433734017278534819262411e-5",
        "1.5": "-3.235909617494828496531250065118928072205e-5",
        "7.5": "-3.060792723608556673482381961791700247777e-5",
        "14": "-2.319015960931997337404270355703728285224e-5",
        "15": "-1.911174604252612850059899406547827127383e-6",
        "16.5": "2.883849440683562506251805444730635715922e-5",
        "22.5": "3.065345248963774884729603703326462155976e-5",
        "30": "3.232199377186927598753191916203534033099e-5",
    },
    "berino": {
        "0": "-9.440834491462289069646564801022739990233e-4",
        "1.5": "-9.863898934144588620274378888466752141699e-4",
        "7.5": "-8.259176976905971763388858085662678068498e-4",
        "14": "-4.802614867310868261067581481970007382306e-5",
        "15": "6.862874217082566643031271402573922791204e-4",
        "16.5": "9.694484102790919450892774243353056475682e-4",
        "22.5": "7.74824187715177634143510553233290567603e-4",
        "30": "2.395757069800208947678112481620488093107e-4",
    },
}


@pytest.mark.parametrize("name", REFERENCE)
def test_all_forty_digits_of_the_examples(name):
    values = operator(load_case(name), REFERENCE[name], digits=40)
    assert [Decimal(value.text) for value in values] == [Decimal(text) for text in REFERENCE[name].values()]
    assert all(value.reached and value.digits == 40 for value in values)


def test_hundreds_of_digits_meet_the_closed_form():
    # Saturated soil has K = Ks and H = −z, and ∫γξ dξ over one side is δZ/4.
    (value,) = operator(BERINO, [22.5], digits=300, state="0.3658")
    assert Decimal(value.text) == Decimal("0.0063") * Decimal("0.15") * 30 / 4
    assert value.digits == 300


def test_a_value_half_way_between_two_roundings_gets_one_more_digit():
    (value,) = operator(BERINO, [22.5], digits=4, state="0.3658")
    assert (value.text, value.reached) == ("7.0875e-3", True)


@pytest.mark.parametrize("head", ["z - 50", "z - 30", "z + 1"])
def test_water_at_rest_is_zero(head):
    (value,) = operator(BERINO.with_settings({"initial": {"head": head}}), [7], digits=10)
    assert value.reached and value.digits == 0 and abs(value.value) <= value.error
    assert Decimal(value.text) == 0 and Decimal(value.text).as_tuple().exponent <= -50


def test_nearly_at_rest_keeps_its_digits():
    small, smaller = (
        operator(BERINO.with_settings({"initial": {"head": f"z - 50 + {size}*z"}}), [7], digits=15)[0]
        for size in ("1e-25", "1e-35")
    )
    assert small.digits == smaller.digits == 15
    assert Decimal(small.text) == Decimal(smaller.text).scaleb(10)  # L is linear in so small a tilt


def test_depths_are_exact_and_keep_their_order():
    values = operator(BERINO, ["7.1", 7.1, Decimal("7.1"), Fraction(71, 10), 0], digits=25)
    assert [value.depth for value in values] == [Fraction(d) for d in ("7.1", 7.1, "7.1", "7.1", 0)]
    assert values[0] == values[2] == values[3] and values[0].text != values[1].text


def test_a_formula_is_read_at_the_given_time():
    later = operator(BERINO, [3], state="0.2 + z*t/1000", time="0.5")
    assert later[0].text == operator(BERINO, [3], state="0.2 + z/2000")[0].text


def test_a_value_survives_pickling():
    (value,) = operator(BERINO, [7.5], digits=40)
    assert pickle.loads(pickle.dumps(value)) == value
    assert float(value) == float(REFERENCE["berino"]["7.5"])
    assert value.error <= mp.mpf(value.error_text) <= 2 * value.error


def test_the_global_precision_neither_matters_nor_changes():
    results = []
    for bits in (10, 777):
        with mp.workprec(bits):
            results.append(operator(BERINO, [7.5]))
            with pytest.raises(InputError):
                operator(BERINO, [7.5], state="0.5")
            with pytest.raises(ZeroDivisionError):
                operator(BERINO, [7.5], state=lambda z: 1 / 0)
            assert mp.prec == bits
    assert results[0] == results[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"depths": [-1e-300]}, "outside the column"),
        ({"depths": ["30.0000000000000000000001"]}, "outside the column"),
        ({"depths": [float("nan")]}, "finite number"),
        ({"depths": ["1e999999999"]}, "finite number"),
        ({"depths": "12"}, "must be a list"),
        ({"breaks": [31]}, "outside the column"),
        ({"digits": 0}, "1 to 1000"),
        ({"digits": 1001}, "1 to 1000"),
        ({"state": 0.2}, "formula"),
        ({"state": "0.0286 + z/100"}, "soil's range"),
        ({"state": "0.2 + 0.2*exp(-((z - 1.1)/1e-6)**2)"}, "soil's range"),
        ({"state": "0.2 + sqrt(z - 11)/100"}, "not a real number"),
        ({"state": lambda z: mp.mpf("0.4")}, "soil's range"),
        ({"state": lambda z: mp.sqrt(z - 11)}, "real number"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        operator(BERINO, **{"depths": [1], **arguments})
