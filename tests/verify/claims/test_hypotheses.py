"""Every refutation lists its hypotheses, and one that is not met leaves the claim undecided."""

from dataclasses import replace
from functools import cache

import pytest
from peririchards.verify.claim import Verdict
from peririchards.verify.claims import paper
from peririchards.verify.claims.paper import initial_projection
from peririchards.verify.claims.paper.hypotheses import MARGIN
from peririchards.verify.claims.paper.piecewise import project
from peririchards.verify.running.examine import examine

CLAIMS = {claim.id: claim for claim in paper.CLAIMS}
QUICK = {
    "printed-scheme": [(name, n) for name in ("sand", "berino") for n in (12, 16, 24)],
    "pinned-ends": [(name, n) for name in ("sand", "berino") for n in (50, 100, 200)],
    "projection-h1": (16, 64, 256),
    "step-uniqueness": CLAIMS["step-uniqueness"].levels[-1:],
}


@cache
def examined(name):
    return examine(replace(CLAIMS[name], levels=QUICK.get(name, CLAIMS[name].levels)))


@pytest.mark.parametrize(
    "name", [name for name, claim in CLAIMS.items() if claim.recorded == Verdict.REFUTED]
)
def test_a_refutation_lists_its_hypotheses_as_met(name):
    finding = examined(name).finding
    assert finding.verdict == Verdict.REFUTED
    assert finding.hypotheses and all(". Met: " in each for each in finding.hypotheses)


@pytest.mark.parametrize(
    ("name", "breach"),
    [
        ("printed-scheme", {"nodes off by": 1e-9}),
        ("printed-scheme", {MARGIN: 0.0}),
        ("pinned-ends", {"end values off by": 1e-9}),
        ("pinned-ends", {"jump at the surface": 0.0, "jump at the bottom": 0.0}),
        ("printed-sink", {"Δt": 0.6}),
        ("printed-sink", {"run": "stopped"}),
        ("projection-h1", {"defect in (2.11)": "1/1000"}),
        ("maximum-principle", {"drift at most": 0.001}),
        ("maximum-principle", {MARGIN: 0.0}),
        ("step-uniqueness", {"P_N": "interpolant"}),
        ("step-uniqueness", {"sum (3.4) / C₀": 1.01}),
        ("step-uniqueness", {MARGIN: -1e-9}),
    ],
    ids=str,
)
def test_one_row_outside_a_hypothesis_leaves_the_claim_undecided(name, breach):
    *rows, last = examined(name).rows
    finding = CLAIMS[name].judge([*rows, {**last, **breach}])
    assert finding.verdict == Verdict.INCONCLUSIVE
    assert sum(". Not met: " in each for each in finding.hypotheses) == 1


def test_a_projection_that_is_not_orthogonal_says_nothing_of_the_examples(monkeypatch):
    monkeypatch.setattr(initial_projection, "project", lambda u, n: 1.001 * project(u, n))
    finding = examine(initial_projection.CLAIM).finding
    assert finding.verdict == Verdict.INCONCLUSIVE and "Not met" in finding.hypotheses[0]
