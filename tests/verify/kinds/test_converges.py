from fractions import Fraction
from math import exp

import numpy as np
import pytest
from peririchards.model import InputError
from peririchards.verify import Slack, converges
from peririchards.verify.judge import judge_order
from peririchards.verify.running.examine import examine


@pytest.mark.parametrize(
    ("arguments", "expected", "reading"),
    [
        ({"error": lambda dt: 1 / dt, "levels": [60, 30, 15], "order": 1}, "supported", "counts, so 60 is"),
        ({"error": lambda dt: 1 / dt, "spacings": [60, 30, 15], "order": 1}, "refuted", "lengths, so 15 is"),
        ({"error": lambda dt: dt**2, "spacings": [900, 3600, 1800], "order": 2}, "supported", "so 900 is"),
        ({"error": lambda h: h**2, "levels": [0.4, 0.2, 0.1], "order": 2}, "supported", "lengths, so 0.1 is"),
        (
            {"error": lambda h: h, "spacings": [Fraction(1, 2**k) for k in range(3)], "order": 1},
            "supported",
            "",
        ),
        ({"error": lambda n: exp(-n), "levels": np.arange(4, 20, 4), "order": "spectral"}, "supported", "16"),
        ({"error": lambda n: n**-2, "levels": [4, 8, 16, 32, 64], "order": "spectral"}, "refuted", "64"),
    ],
)
def test_the_evidence_says_how_the_levels_were_read(arguments, expected, reading):
    finding = examine(converges("mine", **arguments)).finding
    assert finding.verdict == expected and reading in finding.evidence, finding


def test_slack_is_passed_on():
    arguments = {"error": lambda n: n**-1.75, "levels": [8, 16, 32, 64], "order": 2}
    assert not examine(converges("mine", **arguments)).passed
    assert examine(converges("mine", **arguments, slack=Slack(0.3, "a factor log N"))).passed


def test_lengths_given_as_levels_get_a_hint():
    claim = converges("mine", error=lambda dt: dt**2, levels=[60, 30, 15], order=2)
    assert "spacings=" in examine(claim).finding.remarks[0]


def test_the_verdict_and_the_reason_are_the_judges():
    random, levels, seen = np.random.default_rng(0), [8, 16, 32, 64], set()
    for _ in range(60):
        errors = np.array(levels) ** -random.uniform(1, 2.5) * random.lognormal(0, 0.15, 4)
        claim = converges("mine", error=dict(zip(levels, errors, strict=True)).get, levels=levels, order=2)
        found, finding = judge_order(levels, errors.tolist(), 2), examine(claim).finding
        assert finding.verdict == found.verdict and found.reason in finding.evidence
        seen.add(finding.verdict)
    assert len(seen) == 3


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"levels": None}, "either levels"),
        ({"spacings": [1, 2, 3]}, "either levels"),
        ({"levels": [1, 1, 2]}, "differ"),
        ({"levels": ["a", "b"]}, "positive"),
        ({"levels": [1, np.inf]}, "positive"),
        ({"levels": 3}, "a list"),
        ({"order": "second"}, "spectral"),
        ({"order": np.nan}, "positive"),
        ({"slack": 0.3}, "its reason"),
        ({"floor": -1}, "not negative"),
        ({"error": 0.1}, "a function"),
    ],
)
def test_bad_arguments(change, cause):
    with pytest.raises(InputError, match=cause):
        converges("mine", **{"error": abs, "levels": [1, 2, 4], "order": 2} | change)
