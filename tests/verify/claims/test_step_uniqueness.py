from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from peririchards import oracle
from peririchards.model import load_case
from peririchards.solver.stepping import backward_euler
from peririchards.verify.claim import Verdict
from peririchards.verify.claims.paper import piecewise, projected_step
from peririchards.verify.claims.paper.step_uniqueness import STEP_UNIQUENESS, Level, ProjectedLevel
from peririchards.verify.running.examine import examine

STEP = Fraction("0.06")


@pytest.mark.parametrize("level", [Level("sand", 16, STEP), Level("sand", 16, STEP, suction=Fraction(5))])
def test_away_from_saturation_there_is_one_solution(level):
    assert examine(replace(STEP_UNIQUENESS, levels=[level])).verdict == Verdict.SUPPORTED


def test_a_newton_that_stops_early_is_no_counterexample(monkeypatch):
    monkeypatch.setattr(backward_euler, "implicit_step", lambda problem, known, step, guess: (guess, (1, 1)))
    result = examine(replace(STEP_UNIQUENESS, levels=[Level("sand", 16, STEP)]))
    assert result.rows[0]["solutions"] > 1
    assert result.verdict == Verdict.INCONCLUSIVE


def test_away_from_saturation_the_projected_step_has_one_solution():
    level = ProjectedLevel(2, top_deficit=0.05, bottom_deficit=0.01)
    assert examine(replace(STEP_UNIQUENESS, levels=[level])).verdict == Verdict.SUPPORTED


def test_two_solutions_of_the_interpolated_step_alone_refute_nothing():
    result = examine(replace(STEP_UNIQUENESS, levels=[Level("sand", 32, STEP, STEP / 60)]))
    assert result.rows[0]["solutions"] == 2
    assert result.verdict == Verdict.INCONCLUSIVE and "Not met" in result.finding.hypotheses[0]


def test_a_projected_state_that_solves_nothing_is_no_counterexample(monkeypatch):
    monkeypatch.setattr(projected_step, "solve", lambda case, step, previous, start: start)
    result = examine(replace(STEP_UNIQUENESS, levels=[ProjectedLevel(2)]))
    assert result.rows[0]["solutions"] == 2 and result.verdict == Verdict.INCONCLUSIVE


def test_the_projected_steps_integral_meets_the_oracle():
    case, z = load_case("sand"), np.array([0.0, 14, 16, 30])
    exact = oracle.operator(case, z.tolist(), state="0.287 - 0.005001 - 0.005*(1 - z/15)", digits=13)
    computed = projected_step.integral(case, np.array([0.005001, 0.005]), z)
    # The deficit at the bottom is the difference of two floats 5,000 times its size.
    assert computed == pytest.approx(list(map(float, exact)), rel=1e4 * np.finfo(float).eps, abs=0)


def test_the_projected_rate_is_the_orthogonal_projection_of_the_integral():
    case, deficit = load_case("sand"), np.array([0.1, 0.03, 0.01, 0.005])
    pieces = piecewise.piecewise(
        lambda x: projected_step.integral(case, deficit, 15 * (1 - x)), [-0.15, 0, 0.15], degree=30
    )
    expected = piecewise.project(pieces, 3).coef
    assert projected_step.projected_rate(case, deficit) == pytest.approx(expected, abs=1e-16)  # 1e-12 of |L|
