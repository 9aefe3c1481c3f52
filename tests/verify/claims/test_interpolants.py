from dataclasses import replace

import numpy as np
import pytest
from peririchards import solver
from peririchards.verify.claim import Verdict
from peririchards.verify.claims.paper.analysed_scheme import Level, refined_together
from peririchards.verify.claims.paper.estimates import TIME_DERIVATIVE_BOUND
from peririchards.verify.claims.paper.interpolants import INTERPOLANTS_CONVERGE, measure
from peririchards.verify.running.examine import examine

QUICK = replace(
    INTERPOLANTS_CONVERGE, levels=[level for level in refined_together(3) if level.example == "sand"]
)


def drifts_with_the_degree(theta):
    return theta + 1e-3 * np.log(theta.shape[1])


def alternates_in_time(theta):
    return theta + 1e-3 * (-1.0) ** np.arange(len(theta))[:, None]


@pytest.mark.parametrize("spoil", [drifts_with_the_degree, alternates_in_time])
def test_a_solver_without_a_limit_refutes(monkeypatch, spoil):
    solve = solver.solve

    def wrong(case):
        solution = solve(case)
        return replace(solution, theta=spoil(solution.theta))

    monkeypatch.setattr(solver, "solve", wrong)
    assert examine(QUICK).verdict == Verdict.REFUTED


def test_the_gap_meets_its_closed_form():
    level = Level("berino", 16, 15)
    (row,) = (row for row in measure(level) if row["q"] == 2)
    derivative = TIME_DERIVATIVE_BOUND.measure(level)[0]["‖∂ₜθ‖"]
    # Both quadratures are exact here, which leaves round-off.
    assert row["gap"] == pytest.approx(row["Δt"] * derivative / np.sqrt(3), rel=1e-12)
