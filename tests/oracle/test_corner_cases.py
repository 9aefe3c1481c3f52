"""Exact powers, a zero that comes from symmetry, and singular points at the column's ends."""

import pytest
from mpmath import mp
from peririchards.model import InputError, load_case
from peririchards.oracle import evaluate, operator

BERINO = load_case("berino")


@pytest.mark.parametrize(
    ("text", "z", "expected"),
    [("z**0", 0, 1), ("z**0.5", 0, 0), ("z**0.5 == 1", 1, 1), ("z**-2 == 1/9", 3, 1), ("z**3", 2, 8)],
)
def test_powers_that_are_exact(text, z, expected):
    assert evaluate(text, z) == expected


@pytest.mark.parametrize("text", ["z**-1", "z**-0.5"])
def test_a_negative_power_of_zero_is_refused(text):
    with pytest.raises(InputError, match="undefined"):
        evaluate(text, 0)


@pytest.mark.parametrize("breaks", [[], [15]])
def test_flows_that_cancel_by_symmetry_are_zero(breaks):
    # K = Ks and H = 15 − z, which is odd about mid-column: water moves, but none gathers there.
    (value,) = operator(BERINO.with_settings({"initial": {"head": 15}}), [15], digits=10, breaks=breaks)
    assert value.reached and value.digits == 0 and abs(value.value) <= value.error


@pytest.mark.parametrize(("distance", "depth"), [("z", 14), ("(30 - z)", 16)])
def test_a_removable_singularity_at_an_end_costs_no_digits(distance, depth, assert_honest):
    (value,) = operator(BERINO, [depth], digits=4, state=f"0.2 + sin({distance})/{distance}/100")
    # Taylor's series, whose next term is below 1e-13 on the 1 cm that the kernel reaches.
    series = " + ".join(f"({(-1) ** k})*{distance}**{2 * k}/{int(mp.factorial(2 * k + 1))}" for k in range(8))
    state = f"0.2 + where({distance} < 2, {series}, sin({distance})/{distance})/100"
    assert value.reached
    assert_honest(value, operator(BERINO, [depth], digits=10, state=state)[0].value)
