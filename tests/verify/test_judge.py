import numpy as np
import pytest
from peririchards.model import InputError
from peririchards.verify import observed_order
from peririchards.verify.claims.accuracy.order_judge import ORDER_JUDGE
from peririchards.verify.judge import Slack, judge_order, measure_order, round_off, verdicts
from peririchards.verify.running.examine import examine

SIZES = 2.0 ** np.arange(2, 12)


def test_a_pure_power():
    assert observed_order(SIZES, 3 * SIZES**-2, floor=0) == pytest.approx(2)


def test_the_coarse_range_and_the_floor_are_left_out():
    errors = np.maximum(SIZES**-4, 1e-11)
    errors[:2] = 1e-4
    assert observed_order(SIZES, errors, floor=1e-11) == pytest.approx(4)


def test_a_stall_above_the_floor_is_order_zero():
    assert observed_order(SIZES, np.maximum(SIZES**-4, 1e-6), floor=1e-14) == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(
    "errors",
    [[1e-3, 1e-6, 1e-16, 1e-16], [1e-1, 1e-4, 1e-3, 1e-8], [1, 0.5, np.nan, 0.125], [0, 0, 0, 0]],
    ids=["two points", "no law", "nan", "exact"],
)
def test_too_little_is_inconclusive(errors):
    assert observed_order(SIZES[:4], errors, floor=1e-15) is None


N = SIZES[1:6]
H = 10.0 ** -np.arange(1, 9)
STUDIES = {
    "round-off": (SIZES[2:9], [2.1e-6, 1.3e-7, 8.2e-9, 5.1e-10, 3.3e-11, 2.9e-12, 4.4e-12], 4, True),
    "wobble": (SIZES[1:8], [3.4e-2, 1.1e-2, 2.2e-3, 6.6e-4, 1.3e-4, 3.9e-5, 8.1e-6], 2, True),
    "resolved late": ([10, 20, 40, 80], [2e-1, 6.2e-2, 1.77e-2, 4.77e-3], 2, True),
    "faster than claimed": ([4, 8, 12, 16, 20], [3e-2, 4e-4, 5.5e-6, 7.4e-8, 1e-9], 2, True),
    "exponential": ([4, 8, 12, 16, 20], [3e-2, 4e-4, 5.5e-6, 7.4e-8, 1e-9], "spectral", True),
    "difference quotient": (1 / H, (np.sin(1 + H) - np.sin(1 - H)) / (2 * H) - np.cos(1), 2, True),
    "unstable when coarse": (N, [1e5, 1e12, 1e-3, 2.5e-4, 6.2e-5], 2, True),
    "two digits": (N, [1.6e-2, 3.9e-3, 9.8e-4, 2.4e-4, 6.1e-5], 2, True),
    "first-order term": (SIZES[1:7], [1.7e-2, 4.5e-3, 1.3e-3, 4e-4, 1.4e-4, 5.4e-5], 2, False),
    "stall": (N, [1.76e-2, 5.91e-3, 2.98e-3, 2.24e-3, 2.06e-3], 2, False),
    "stall at a tolerance": (N, 1e-2 * N**-4 + 1e-8, 4, False),
    "stall in large units": (N, 1e9 * (N**-2 + 2e-3), 2, False),
    "blows up at last": (N, [1e-3, 2.5e-4, 6e-5, 1.5e-5, 1e3], 2, False),
    "a fifth short": (N, N**-1.8, 2, False),
    "tiny and of first order": (N, 1e-9 / N, 2, False),
    "a high power": ([4, 8, 12, 16], np.array([4, 8, 12, 16.0]) ** -10, "spectral", False),
    "a power that wobbles": (
        [16, 24, 32, 48, 64, 96, 128, 192, 256],
        [8.53e-7, 1.31e-6, 7.7e-7, 3.53e-7, 2.75e-7, 1.25e-7, 5.89e-8, 2.91e-8, 1.91e-8],
        "spectral",
        False,
    ),
    "two terms cancel": ([8, 16, 32], [1e-2, 6.25e-4, 3e-7], 4.5, None),
    "one steep slope": ([12, 24, 30], [3.13e-6, 5.71e-8, 5.21e-9], "spectral", None),
    "a logarithm": (N, np.log(N) / N**2, 2, None),
    "a stall begins": (N, N**-2 + 1e-5, 2, None),
    "a stall after a blow-up": (N, [1e12, 1e-3, 1e-3, 1e-3, 1.2e-3], 2, False),
    "against the finest grid": (N, 1 / N - 1 / 256, 1.5, None),
    "returns from round-off": (N, [1e-3, 1e-6, 1e-9, 1e-16, 1e-2], 2, None),
    "exact": (N, np.zeros(5), 2, None),
    "two levels": (N[:2], N[:2] ** -2, 2, None),
}


@pytest.mark.parametrize(("sizes", "errors", "claimed", "holds"), STUDIES.values(), ids=STUDIES)
def test_each_shape_gets_its_verdict_by_counts_and_by_spacings(sizes, errors, claimed, holds):
    found = judge_order(sizes, errors, claimed, floor=1e-14)
    assert found.holds is holds
    assert ("add the level" in found.reason) == (holds is None)
    lengths = [1 / size for size in sizes]
    assert judge_order(lengths[::-1], errors[::-1], claimed, floor=1e-14, spacings=True).holds is holds


def test_it_gives_the_order_its_uncertainty_and_the_levels_used():
    found = measure_order(*STUDIES["round-off"][:2])
    assert abs(found.order - 4) <= found.uncertainty < 0.05
    assert found.levels == (16, 32, 64, 128) and found.at_round_off and found.holds is None


def test_slack_has_a_reason_which_is_told():
    found = judge_order(N, np.log(N) / N**2, 2, slack=Slack(0.3, "a factor log N"))
    assert found.holds and "a factor log N" in found.reason
    with pytest.raises(InputError, match="reason"):
        Slack(0.3, " ")


def test_a_sharp_order_may_not_be_passed():
    assert [judge_order(N, N**-p, 2, sharp=True).holds for p in (1.8, 2.05, 2.2)] == [False, True, False]


def test_the_level_to_add_is_finer_unless_that_is_round_off():
    assert judge_order([8, 16], [1e-2, 1e-3], 2).reason.endswith("add the level 32.")
    assert judge_order([0.2, 0.1], [1e-2, 1e-3], 2, spacings=True).reason.endswith("add the level 0.05.")
    assert judge_order([8, 16, 32], [1e-9, 0, 0], 2).reason.endswith("add the level 4.")


@pytest.mark.parametrize(
    ("sizes", "errors", "claimed"), [([8, 8, 16], [1, 1, 1], 2), ([8, 16], [1], 2), (N, N, 0), (N, N, "fast")]
)
def test_bad_input_is_refused(sizes, errors, claimed):
    with pytest.raises(InputError):
        judge_order(sizes, errors, claimed)


@pytest.mark.parametrize(
    ("module", "name", "value"),
    [
        (verdicts, "_has_order", lambda *_: None),
        (verdicts, "_is_spectral", lambda *_: True),
        (round_off, "_SUMMED", 1e-3),
    ],
    ids=["never decides", "calls all spectral", "takes stalls for round-off"],
)
def test_the_claim_sees_a_broken_judge(monkeypatch, module, name, value):
    monkeypatch.setattr(module, name, value)
    assert examine(ORDER_JUDGE).verdict == "refuted"
