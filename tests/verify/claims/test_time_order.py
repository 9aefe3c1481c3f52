from dataclasses import replace

import pytest
from peririchards import solver
from peririchards.verify.claim import Verdict
from peririchards.verify.claims.paper.time_order import TIME_ORDER
from peririchards.verify.running.examine import examine

QUICK = replace(TIME_ORDER, levels=[("sand", (30, 60, 120))])
solve = solver.solve


def converges_elsewhere(case):
    return solve(case.with_settings({"source.rate": -0.0006}))


def second_order(case):
    coarse, fine = solve(case), solve(case.with_settings({"time.step": case.time.step / 2}))
    return replace(fine, theta=2 * fine.theta - coarse.theta)


def only_backward_is_wrong(case):
    return converges_elsewhere(case) if case.time.method == "backward-euler" else solve(case)


@pytest.mark.parametrize("wrong", [converges_elsewhere, second_order, only_backward_is_wrong])
def test_another_order_refutes(monkeypatch, wrong):
    monkeypatch.setattr(solver, "solve", wrong)
    assert examine(QUICK).verdict == Verdict.REFUTED


def test_two_steps_show_no_order():
    result = examine(replace(TIME_ORDER, levels=[("sand", (30, 60))]))
    assert result.verdict == Verdict.INCONCLUSIVE
    assert result.finding.evidence.endswith("no measurable order.")
