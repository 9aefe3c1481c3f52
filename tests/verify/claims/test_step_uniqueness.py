from dataclasses import replace
from fractions import Fraction

import pytest
from peririchards.solver import backward_euler
from peririchards.verify.claim import Verdict
from peririchards.verify.claims.paper.step_uniqueness import STEP_UNIQUENESS, Level
from peririchards.verify.examine import examine

STEP = Fraction("0.06")


@pytest.mark.parametrize("level", [Level("sand", 16, STEP), Level("sand", 16, STEP, suction=Fraction(5))])
def test_away_from_saturation_there_is_one_solution(level):
    assert examine(replace(STEP_UNIQUENESS, levels=[level])).verdict == Verdict.SUPPORTED


def test_a_newton_that_stops_early_is_no_counterexample(monkeypatch):
    monkeypatch.setattr(backward_euler, "implicit_step", lambda problem, known, step, guess: (guess, (1, 1)))
    result = examine(replace(STEP_UNIQUENESS, levels=[Level("sand", 16, STEP)]))
    assert result.rows[0]["solutions"] > 1
    assert result.verdict == Verdict.INCONCLUSIVE
