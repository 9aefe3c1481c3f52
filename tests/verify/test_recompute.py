"""`make references` confirms a stored value only if a computation that is accurate enough agrees."""

from peririchards.verify import recompute
from peririchards.verify.claims.published import celia
from peririchards.verify.claims.time import step_limit
from peririchards.verify.references import converged


def test_the_stored_values_are_confirmed():
    assert recompute.report([*recompute.converged_values("berino"), *recompute.step_limit_values()]) == 0


def test_a_wrong_last_digit_is_not(monkeypatch, capsys):
    monkeypatch.setitem(converged.CONVERGED["berino"], 3, converged.CONVERGED["berino"][3] + 2e-13)
    monkeypatch.setattr(step_limit, "BERINO_LIMIT", step_limit.BERINO_LIMIT + 1)
    assert recompute.report([*recompute.converged_values("berino"), *recompute.step_limit_values()]) == 1
    assert capsys.readouterr().out.count("NOT CONFIRMED") == 2


def test_a_rough_computation_confirms_nothing():
    gain = next(recompute.celia_values("celia-haverkamp", 80))
    assert gain.stored == celia.REFERENCES["celia-haverkamp"].gain and not gain.confirmed


def test_no_comparison_is_no_success():
    assert recompute.report([]) == 1
