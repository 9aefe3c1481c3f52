from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from peririchards import solver
from peririchards.verify.claim import Verdict
from peririchards.verify.claims.paper.maximum_principle import MAXIMUM_PRINCIPLE, Level, measure
from peririchards.verify.examine import examine


def test_the_bound_holds_under_a_strong_sink():
    claim = replace(MAXIMUM_PRINCIPLE, levels=[Level("berino", 16, 4, Fraction(-1, 1000))])
    assert examine(claim).verdict == Verdict.SUPPORTED


def test_the_oracle_alone_does_not_refute(monkeypatch):
    solve = solver.solve

    def frozen(case):
        solution = solve(case)
        return replace(solution, theta=np.full_like(solution.theta, 0.2))

    monkeypatch.setattr(solver, "solve", frozen)
    result = examine(replace(MAXIMUM_PRINCIPLE, levels=[Level("berino", 16, 4)]))
    assert result.verdict == Verdict.INCONCLUSIVE
    assert result.rows[0]["exact θ passes"] == "yes"


@pytest.mark.parametrize("soil", ["sand", "berino"])
def test_the_excess_is_what_gravity_brings(soil):
    (row,) = measure(Level(soil, 32, 8))
    assert float(row["L at least"]) == pytest.approx(row["scale·K·δZ/4"], rel=1e-15, abs=0)  # three roundings
    # The column changes by under 0.1% of θ in the second, and K by under 1%.
    assert row["θ − bound"] == pytest.approx(float(row["L at least"]), rel=0.01)
