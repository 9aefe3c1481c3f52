from dataclasses import replace

import pytest
from peririchards.verify import Report, Verdict
from peririchards.verify.claim import Claim, Finding, Part, column, verdict
from peririchards.verify.running.examine import examine

SMALL = Claim(
    id="small",
    part=Part.SOLVER,
    statement="Reciprocals are small.",
    criterion="None exceeds 1.",
    recorded=Verdict.SUPPORTED,
    levels=(1, 2),
    full_levels=(0.5,),
    measure=lambda level: [{"value": 1 / level}],
    judge=lambda rows: Finding(verdict(max(column(rows, "value")) <= 1), "measured"),
)


def test_the_verdict_follows_the_measurements():
    assert examine(SMALL).passed
    assert (examine(SMALL, full=True).verdict, examine(SMALL, full=True).passed) == ("refuted", False)


@pytest.mark.parametrize("levels", [(1, 0), (1, float("nan")), ()], ids=["crash", "nan", "empty"])
def test_a_broken_experiment_decides_nothing(levels):
    result = examine(replace(SMALL, levels=levels, recorded=Verdict.INCONCLUSIVE))
    assert (result.verdict, result.passed) == ("inconclusive", False)


def test_conditions_combine():
    assert [verdict(True), verdict(True, None), verdict(None, False), verdict()] == [
        "supported",
        "inconclusive",
        "refuted",
        "inconclusive",
    ]


def test_an_empty_report_has_not_passed():
    assert not Report(title="", claims=(), environment={}, settings={}).passed
