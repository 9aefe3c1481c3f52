import json
from dataclasses import replace

import pytest
from command import peririchards
from peririchards.verify import Verdict, claims


def test_verify_prints_both_parts_and_writes_the_report(tmp_path):
    status, out, _ = peririchards("verify", "--only", "printed-sink", "water-at-rest", "--out", tmp_path)
    assert status == 0
    assert out.index("This solver") < out.index("water-at-rest") < out.index("The paper")
    report = json.loads((tmp_path / "report.json").read_text())
    assert (report["format"], report["passed"]) == (1, True)
    verdicts = [(claim["id"], claim["verdict"], claim["recorded"]) for claim in report["claims"]]
    assert verdicts == [("water-at-rest", "supported", "supported"), ("printed-sink", "refuted", "refuted")]


def test_a_verdict_other_than_the_recorded_one_exits_1(tmp_path, monkeypatch):
    monkeypatch.setattr(claims, "CLAIMS", [replace(each, recorded=Verdict.REFUTED) for each in claims.CLAIMS])
    status, out, _ = peririchards("verify", "--only", "transform-inverse", "--out", tmp_path)
    assert (status, "FAILED: transform-inverse" in out) == (1, True)
    assert json.loads((tmp_path / "report.json").read_text())["passed"] is False


@pytest.mark.parametrize(("name", "message"), [("time-ordr", "Did you mean time-order"), ("", "no claim")])
def test_an_unknown_id_exits_2(tmp_path, name, message):
    status, _, err = peririchards("verify", "--only", name, "--out", tmp_path)
    assert (status, message in err) == (2, True)
