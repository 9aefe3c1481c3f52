from dataclasses import replace

import pytest
from peririchards import solver
from peririchards.verify.claim import Verdict
from peririchards.verify.claims.paper import pinned_ends, printed_scheme, printed_sink
from peririchards.verify.running.examine import examine


def at_degrees(module, *degrees):
    return replace(module.CLAIM, levels=[(name, n) for name in module.EXAMPLES for n in degrees])


def test_a_consistent_formula_supports_the_printed_scheme(monkeypatch):
    right = solver.discretise
    monkeypatch.setattr(solver, "discretise", lambda c: right(c.with_settings({"space.method": "chebyshev"})))
    claim = at_degrees(printed_scheme, 64, 128, 256)
    # While the enclosed formula is still the printed one, the two references differ.
    rows = examine(claim).rows
    assert claim.judge(rows).verdict == Verdict.INCONCLUSIVE
    closed = [{**row, "gap at least": 0.0, "gap at most": 1e-20} for row in rows]
    assert claim.judge(closed).verdict == Verdict.SUPPORTED


def test_two_degrees_decide_nothing_about_the_printed_scheme():
    result = examine(at_degrees(printed_scheme, 8, 16))
    assert result.verdict == Verdict.INCONCLUSIVE
    assert len(result.rows) == 4


def test_the_printed_formula_meets_a_separate_implementation():
    (row,) = printed_scheme.measure(("berino", 100))
    assert row["printed error"] == pytest.approx(3.69, abs=0.005)  # known to three digits


def test_ends_that_reach_the_interior_support_the_pins(monkeypatch):
    right = solver.solve

    def solve(case):
        solution = right(case)
        theta = solution.theta.copy()
        theta[:, 1:-1] += 1e-3 if case.top else 0
        return replace(solution, theta=theta)

    monkeypatch.setattr(solver, "solve", solve)
    assert examine(at_degrees(pinned_ends, 50, 100, 200)).verdict == Verdict.SUPPORTED


@pytest.mark.parametrize(("degree", "effect"), [(100, 1.1e-5), (200, 2.9e-6), (400, 7.0e-7)])
def test_the_pins_effect_meets_a_separate_implementation(degree, effect):
    (row,) = pinned_ends.measure(("berino", degree))
    assert float(f"{row['effect on other nodes']:.1e}") == effect  # known to two digits


def test_sinks_a_million_times_weaker_support_the_examples(monkeypatch):
    monkeypatch.setattr(printed_sink, "SINKS", {"sand": -700e-6, "berino": -1000e-6})
    assert examine(printed_sink.CLAIM).verdict == Verdict.SUPPORTED


def test_a_run_that_dries_refutes_the_sink_though_a_saturated_column_would_last(monkeypatch):
    monkeypatch.setitem(printed_sink.SINKS, "sand", -0.003)
    result = examine(replace(printed_sink.CLAIM, levels=["sand"]))
    assert result.verdict == Verdict.REFUTED
    assert result.rows[0]["empties within (s)"] > 60


def test_a_solver_that_ignores_the_sink_does_not_rescue_it(monkeypatch):
    right = solver.solve
    monkeypatch.setattr(solver, "solve", lambda case: right(case.with_settings({"source": None})))
    assert examine(printed_sink.CLAIM).verdict == Verdict.REFUTED
