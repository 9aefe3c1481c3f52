import json
from dataclasses import replace

import pytest
from command import peririchards
from peririchards.report.files import name_sparing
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


@pytest.mark.parametrize("link", [None, "symlink_to", "hardlink_to"])
def test_a_failed_gate_keeps_its_baseline_and_fails_again(tmp_path, link):
    command = ("verify", "--only", "kernel-beta", "--jobs", 1, "--out", tmp_path)
    baseline = written = tmp_path / "report.json"
    claim = {"id": "kernel-beta", "verdict": "refuted", "figures": {}}
    written.write_text(stored := json.dumps({"format": 1, "claims": [claim]}))
    if link:
        getattr(baseline := tmp_path / "link.json", link)(written)
    for _ in range(2):
        status, out, err = peririchards(*command, "--baseline", baseline)
        assert (status, written.read_text(), "report.new.json" in out, "unchanged" in err) == (
            1,
            stored,
            True,
            True,
        )
    assert json.loads((tmp_path / "report.new.json").read_text())["passed"] is False
    assert "FAILED" in (tmp_path / "report.md").read_text()


def test_only_the_baseline_is_spared(tmp_path):
    for name in ("report.json", "copy.json"):
        (tmp_path / name).write_text("same")
    assert name_sparing(tmp_path / "copy.json", tmp_path, "report.json") == "report.json"
    (tmp_path / "report.new.json").symlink_to(tmp_path / "report.json")
    assert name_sparing(tmp_path / "report.new.json", tmp_path, "report.json") == "report.new.new.json"
