"""The gate on `converges` and `bounded`."""

import json
from pathlib import Path

import pytest
from gating import gated
from peririchards.verify import bounded, converges

# What the release before wrote for mass() and finer().
EARLIER = json.loads(Path(__file__).with_name("one-figure-for-all-levels.json").read_text(encoding="utf-8"))


def mass(value=1e-12, bound=1e-2, levels=(16, 32), **options):
    return bounded("mass", measure=lambda n: (value, bound), levels=levels, **options)


def finer(error=lambda n: 1 / n**2, levels=(8, 16, 32)):
    return converges("finer", error=error, levels=levels, order=2)


@pytest.mark.parametrize("earlier", [False, True], ids=["this release", "the release before"])
@pytest.mark.parametrize(
    ("after", "passes", "text"),
    [
        (mass(), True, ""),
        (mass(3e-12), True, ""),
        (mass(4e-5), False, "value at 16 worsened from 1e-12 to 4e-05"),
        (mass(levels=[16]), False, "value at 32 was 1e-12 and is no longer measured"),
        (mass(levels=[8, 16.0, 32, 64]), True, "value at 64 is new"),
        (finer(), True, ""),
        (finer(lambda n: 3 / n**2, [8, 16, 32, 64]), False, "error at 32 worsened"),
        (finer(lambda n: (1.1 if n == 8 else 1) / n**2), False, "error at 8 worsened"),
        (finer(levels=[16, 32, 64]), False, "error at 8 was"),
        (finer(levels=[8, 16, 32, 64]), True, "error at 64 is new"),
    ],
)
def test_each_level_is_held(earlier, after, passes, text):
    passed, said = gated(EARLIER if earlier else {"mass": mass(), "finer": finer()}[after.id], after)
    assert passed == passes and text in said, said


@pytest.mark.parametrize(
    ("before", "after", "passes"),
    [
        (mass(0), mass(5e-14), True),
        (mass(2e-16, 1e-15), mass(9e-16, 1e-15), True),
        (mass(-1e-12), mass(1e-12), True),
        (mass(-1e-17, 0), mass(0, 0), True),
        (mass(0, 1e6), mass(3e-10, 1e6), True),
        (mass(1e-9), mass(5e-9, floor=1e-8), True),
        (mass(1e-15), mass(1e-12), False),
        (mass(1e-12), mass(2e-11), False),
        (mass(1e-12), mass(2e-12, floor=0), False),
        (mass(1e-9), mass(1.1e-9), False),
        (mass(1e-24, 1e-18), mass(1e-22, 1e-18), False),
        (mass(-5, -1), mass(-4, -1), False),
        (mass(-5, 1), mass(-50, 1), True),
        (mass(0.4, 1), mass(0.4, 0.5), False),
        (mass(1e-12), mass(1e-12, 1e-8), True),
        (mass(levels=[0.3]), mass(levels=[0.1 + 0.2]), True),
        (mass(levels=[lambda: 1, lambda: 2]), mass(levels=[lambda: 1, lambda: 2]), True),
    ],
)
def test_a_value_is_held_down_to_its_round_off(before, after, passes):
    passed, said = gated(before, after)
    assert passed == passes, said


def test_an_added_level_may_lower_the_order():
    def error(n):
        return 1 / n**2 + 100 / n**4

    assert gated(finer(error, [8, 16, 32, 64]), finer(error, [8, 16, 32, 64, 128, 256, 512]))[0]


def test_a_lower_order_on_the_same_levels_fails():
    passed, said = gated(finer(lambda n: 1 / n**3), finer(lambda n: 0.01 / n**2))
    assert not passed and "order worsened from 3 to 2" in said


@pytest.mark.parametrize(("factor", "passes"), [(3, True), (100, False)])
def test_errors_on_the_floor_may_move_but_not_far(factor, passes):
    def claim(floor):
        return finer(lambda n: max(1 / n**8, floor * (1 + n % 3 / 3)), [2, 4, 8, 16, 32, 64, 128, 256])

    assert gated(claim(1e-12), claim(factor * 1e-12))[0] == passes


@pytest.mark.parametrize("table", [None, [], [{"level": 16}], "text"])
def test_an_earlier_baseline_without_its_table_does_not_pass(table):
    assert not gated({"claims": [claim | {"table": table} for claim in EARLIER["claims"]]}, mass())[0]
