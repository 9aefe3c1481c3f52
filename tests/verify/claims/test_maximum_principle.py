from dataclasses import replace
from fractions import Fraction

import pytest
from peririchards import oracle, solver
from peririchards.verify.claim import Verdict
from peririchards.verify.claims.paper import parabola
from peririchards.verify.claims.paper.maximum_principle import (
    MAXIMUM_PRINCIPLE,
    Level,
    OtherReading,
    closed_column,
)
from peririchards.verify.running.examine import examine

BERINO = Level("berino", 24, 4)


def examined(level):
    return examine(replace(MAXIMUM_PRINCIPLE, levels=[level]))


def with_initial(**changes):
    return BERINO._replace(initial=BERINO.initial._replace(**changes))


def test_the_excess_meets_a_separate_implementation():
    (row,) = examined(BERINO).rows
    assert float(f"{row['θ − bound']:.1e}") == 1.3e-4  # known to two digits
    assert 0 < row["rise at least"] < row["θ − bound"] < row["rise at most"]


def test_the_bound_holds_where_gravity_drains_the_crest():
    assert examined(with_initial(crest=Fraction(15, 2))).verdict == Verdict.SUPPORTED


@pytest.mark.parametrize(
    ("sign", "changes", "words"),
    [
        (1, {}, "θ falls at the crest, which refutes nothing"),
        (1, {"crest": Fraction(15, 2)}, "θ passes the bound"),
        (1, {"crest": Fraction(15, 2), "sag": Fraction(0)}, "nothing is proven"),
        (-1, {"crest": Fraction(15, 2)}, "θ falls at the crest, which refutes nothing"),
    ],
)
def test_the_evidence_says_what_is_proven_under_another_reading(sign, changes, words):
    other = OtherReading("berino", "this reading", sign, with_initial(**changes).initial)
    result = examine(replace(MAXIMUM_PRINCIPLE, levels=[other, BERINO]))
    assert result.finding.evidence.endswith(f"With this reading, {words}.")


def test_a_proof_that_ignores_the_sign_disagrees_with_the_oracle(monkeypatch):
    right = parabola.prove
    monkeypatch.setattr(parabola, "prove", lambda case, initial, sign: right(case, initial))
    other = OtherReading("berino", "H = h + z", 1, BERINO.initial)
    result = examine(replace(MAXIMUM_PRINCIPLE, levels=[other, BERINO]))
    assert result.finding.evidence.endswith("nothing is proven.")


def test_a_positive_rate_proves_nothing_if_an_end_may_rise_as_far():
    result = examined(with_initial(sag=Fraction(0)))
    (row,) = result.rows
    assert row["rise at least"] > 0 and row["exact θ passes"] == "not shown"
    assert result.verdict != Verdict.REFUTED


def test_nothing_is_decided_for_longer_than_the_solution_is_known_to_exist():
    result = examined(BERINO._replace(end=3))
    assert result.rows[0]["θ − bound"] > 0
    assert result.verdict == Verdict.INCONCLUSIVE and "Not met" in result.finding.hypotheses[0]


@pytest.mark.parametrize("scale", [1e-12, 0.7, 1.3])
def test_a_run_outside_the_proven_bounds_refutes_nothing(monkeypatch, scale):
    right = solver.solve
    monkeypatch.setattr(solver, "solve", lambda case: right(case.with_settings({"kernel.scale": scale})))
    result = examined(BERINO)
    assert result.verdict == Verdict.INCONCLUSIVE and result.rows[0]["exact θ passes"] == "yes"


@pytest.mark.parametrize("sign", ["+", "-"])
def test_the_proof_covers_the_states_at_the_edge_of_its_tube(sign):
    """The crest moves one way and all its partners the other, which changes L the most."""
    case = closed_column(BERINO)
    proof = parabola.prove(case, BERINO.initial)
    state = f"{BERINO.initial.formula} {sign} where(z < 15, 1, -1)*{float(proof.drift):.12f}"
    crest, *others = map(float, oracle.operator(case, ["22.5", 0, 14, 16, 30], state=state, digits=8))
    assert proof.rate[0] < crest < proof.rate[1]
    assert max(map(abs, others)) * case.time.end < proof.drift
