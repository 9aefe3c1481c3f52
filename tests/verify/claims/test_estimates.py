from dataclasses import replace

import numpy as np
import pytest
from peririchards import solver
from peririchards.model import load_case
from peririchards.verify.claim import Verdict
from peririchards.verify.claims.paper import a_priori
from peririchards.verify.claims.paper.analysed_scheme import levels_off, refined_together
from peririchards.verify.claims.paper.estimates import (
    OPERATOR_BOUNDED,
    STABILITY_ESTIMATE,
    TIME_DERIVATIVE_BOUND,
)
from peririchards.verify.running.examine import examine

solve = solver.solve
each_estimate = pytest.mark.parametrize(
    "claim", [OPERATOR_BOUNDED, STABILITY_ESTIMATE, TIME_DERIVATIVE_BOUND], ids=lambda claim: claim.id
)


def examine_on(example, claim):
    return examine(
        replace(claim, levels=[level for level in refined_together(3) if level.example == example])
    )


def shake(monkeypatch, amplitude):
    """A solver whose error changes sign from step to step."""

    def shaken(case):
        solution = solve(case)
        signs = (-1.0) ** np.arange(len(solution.times))
        error = amplitude(case) * np.outer(signs, 1 - solution.depths / 30)
        return replace(solution, theta=solution.theta + error)

    monkeypatch.setattr(solver, "solve", shaken)


@each_estimate
def test_a_source_of_the_wrong_sign_passes_the_bound(monkeypatch, claim):
    monkeypatch.setattr(solver, "solve", lambda case: solve(case.with_settings({"source.rate": 0.001})))
    result = examine_on("sand", claim)
    assert result.verdict == Verdict.REFUTED
    assert max(row["measured/bound"] for row in result.rows) > 1


@pytest.mark.parametrize(
    ("claim", "size"), [(OPERATOR_BOUNDED, 1e-2), (STABILITY_ESTIMATE, 3e-3), (TIME_DERIVATIVE_BOUND, 1e-3)]
)
def test_growth_under_refinement_refutes_even_under_the_bound(monkeypatch, claim, size):
    shake(monkeypatch, lambda case: size * (case.space.degree / 64) ** 3)
    result = examine_on("berino", claim)
    assert result.verdict == Verdict.REFUTED
    assert result.finding.evidence.endswith("is not seen to level off.")
    assert max(row["measured/bound"] for row in result.rows) < 1


def test_a_small_term_cannot_hide_in_the_sum(monkeypatch):
    discretise = solver.discretise
    monkeypatch.setattr(
        solver, "discretise", lambda case: discretise(case.with_settings({"kernel.scale": 20}))
    )
    result = examine_on("sand", STABILITY_ESTIMATE)
    assert result.verdict == Verdict.REFUTED
    assert max(row["measured/bound"] for row in result.rows) < 1


def test_levelling_off():
    assert levels_off([1, 1.5, 1.75])
    assert not levels_off(np.log([16, 32, 64]))
    assert levels_off([1, 1]) is None


def test_the_constants_refuse_data_outside_their_argument():
    with pytest.raises(ValueError, match="need a sink"):
        a_priori.bounds(load_case("berino", {"source.rate": -0.0001}))
