import json
from pathlib import Path

import pytest
from command import peririchards
from peririchards.model import InputError
from peririchards.verify.claim import Finding, Part, Verdict, error_figure, fixed_figure, order_figure
from peririchards.verify.claims import CLAIMS
from peririchards.verify.results import Report, Result
from peririchards.verify.running.baseline import Baseline, compare, read_baseline

BEFORE = {
    "id": "a",
    "verdict": "supported",
    "figures": {"error": 1e-6, "noise": 1e-16, "order": 2, "size": 4},
}
COMMITTED = Path(__file__).parents[3] / "baseline.json"


def gate(claims=(BEFORE,), existing=("a",), verdict=Verdict.SUPPORTED, revision=1, **values):
    value = BEFORE["figures"] | values
    figures = {
        "error": error_figure(value["error"], 1e-14),
        "noise": error_figure(value["noise"], 1e-14),
        "order": order_figure(value["order"]),
        "size": fixed_figure(value["size"]),
    }
    finding = Finding(verdict, "", figures)
    result = Result(
        id="a",
        part=Part.SOLVER,
        statement="",
        criterion="",
        recorded=verdict,
        finding=finding,
        rows=(),
        revision=revision,
    )
    changes = compare(Baseline(claims=claims), [result], existing)
    report = Report(title="", claims=(result,), environment={}, settings={}, changes=changes)
    return report.passed, "; ".join(change.text for change in changes)


def test_moves_within_tolerance_are_not_changes():
    assert gate(error=1.04e-6, noise=9e-15, order=1.96, size=4.03) == (True, "")


@pytest.mark.parametrize(
    ("change", "passed", "text"),
    [
        ({"error": 1.06e-6}, False, "error worsened from 1e-06 to 1.06e-06"),
        ({"noise": 2e-14}, False, "noise worsened"),
        ({"order": 1.94}, False, "order worsened from 2 to 1.94"),
        ({"size": 4.05}, False, "size changed"),
        ({"size": 3.95}, False, "size changed"),
        ({"error": 1e-7}, True, "error improved from 1e-06 to 1e-07"),
        ({"order": 3}, True, "order improved"),
        ({"verdict": Verdict.REFUTED}, False, "from supported to refuted"),
        ({"revision": 2, "verdict": Verdict.REFUTED, "error": 1}, True, "redefined"),
        ({"revision": 2, "verdict": Verdict.INCONCLUSIVE}, False, "redefined"),
        ({"revision": 2, "claims": [BEFORE | {"revision": 2}], "error": 1}, False, "error worsened"),
        ({"claims": [BEFORE | {"revision": 2}]}, False, "a later definition"),
        ({"claims": [BEFORE, BEFORE | {"id": "b"}]}, False, "vanished"),
        ({"claims": [BEFORE, BEFORE | {"id": "b"}], "existing": ("a", "b")}, True, ""),
        ({"claims": [BEFORE | {"figures": {"gone": 1}}]}, False, "gone was 1 and is no longer measured"),
        ({"claims": [BEFORE | {"figures": {}}]}, True, "order is new"),
        ({"claims": [BEFORE | {"id": "b"}], "existing": ("a", "b")}, True, "new"),
    ],
)
def test_each_difference(change, passed, text):
    outcome, texts = gate(**change)
    assert (outcome, text in texts) == (passed, True)


def report(**changes):
    return json.dumps({"format": 1, "claims": [BEFORE]} | changes)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (report()[:40], "not valid JSON"),
        ("[]", "not a report"),
        (report(format=2), "newer"),
        (report(claims=[]), "damaged at 'claims'"),
        (report(claims=[BEFORE | {"verdict": "fine"}]), "verdict"),
        (report(claims=[BEFORE | {"figures": {"error": float("nan")}}]), "figures.error"),
        (report(claims=[BEFORE, BEFORE]), "twice"),
        (report(claims=[BEFORE | {"id": "b"}]), "gates nothing"),
        (report(settings={"full": True}), "with --full"),
    ],
)
def test_a_baseline_that_cannot_gate_is_refused(tmp_path, content, message):
    (tmp_path / "old.json").write_text(content)
    with pytest.raises(InputError, match=f"old.json: .*{message}"):
        read_baseline(tmp_path / "old.json", ["a"], full=False)


def test_a_baseline_saved_on_windows(tmp_path):
    (tmp_path / "old.json").write_text(report(), encoding="utf-16")
    assert read_baseline(tmp_path / "old.json", ["a"], full=False) == Baseline(claims=[BEFORE])


def test_the_committed_baseline_has_every_claim():
    stored = json.loads(COMMITTED.read_text(encoding="utf-8"))["claims"]
    assert {claim["id"]: claim["verdict"] for claim in stored} == {
        claim.id: claim.recorded for claim in CLAIMS
    }


def test_the_command_names_the_figure(tmp_path):
    content = json.loads(COMMITTED.read_text(encoding="utf-8"))
    (figures,) = (claim["figures"] for claim in content["claims"] if claim["id"] == "time-order")
    name = next(name for name in figures if "order" in name)
    figures[name] = 1.5
    (tmp_path / "old.json").write_text(json.dumps(content))
    arguments = ("verify", "--only", "time-order", "--out", tmp_path, "--baseline")
    status, out, _ = peririchards(*arguments, tmp_path / "old.json")
    assert (status, f"{name} worsened from 1.5 to" in out) == (1, True)
    assert json.loads((tmp_path / "report.json").read_text(encoding="utf-8"))["passed"] is False
    assert peririchards(*arguments, tmp_path / "absent.json").status == 2
