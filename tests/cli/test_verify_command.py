import json
from dataclasses import replace

import pytest
from command import peririchards
from peririchards.report.files import name_sparing
from peririchards.verify import Verdict, claims, suite
from peririchards.verify.running.examine import examine


@pytest.fixture
def in_this_process(monkeypatch):
    monkeypatch.setattr(suite, "examine_in_processes", lambda _, claims, *__: tuple(map(examine, claims)))


def test_verify_prints_both_parts_and_writes_the_report(tmp_path):
    status, out, _ = peririchards("verify", "--only", "printed-sink", "water-at-rest", "--out", tmp_path)
    assert status == 0
    assert out.index("This solver") < out.index("water-at-rest") < out.index("The paper")
    report = json.loads((tmp_path / "report.json").read_text())
    assert (report["format"], report["passed"]) == (1, True)
    verdicts = [(claim["id"], claim["verdict"], claim["recorded"]) for claim in report["claims"]]
    assert verdicts == [("water-at-rest", "supported", "supported"), ("printed-sink", "refuted", "refuted")]


@pytest.mark.usefixtures("in_this_process")
def test_a_verdict_other_than_the_recorded_one_exits_1(tmp_path, monkeypatch):
    monkeypatch.setattr(claims, "CLAIMS", [replace(each, recorded=Verdict.REFUTED) for each in claims.CLAIMS])
    status, out, _ = peririchards("verify", "--only", "transform-inverse", "--out", tmp_path)
    assert (status, "FAILED: transform-inverse" in out) == (1, True)
    assert json.loads((tmp_path / "report.json").read_text())["passed"] is False


@pytest.mark.parametrize(("name", "message"), [("time-ordr", "Did you mean time-order"), ("", "no claim")])
def test_an_unknown_id_exits_2(tmp_path, name, message):
    status, _, err = peririchards("verify", "--only", name, "--out", tmp_path)
    assert (status, message in err) == (2, True)


@pytest.mark.usefixtures("in_this_process")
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


CLAIMS_FILE = """
import os
from peririchards.verify import bounded, converges, unchanged

FACTOR = float(os.environ["FACTOR"])
order = converges("order", error=lambda n: FACTOR / 3 / n**2, levels=[8, 16, 32], order=2)
loss = bounded("loss", measure=lambda n: (3.14159e-17, 1), levels=[1])
stored = unchanged("profile", result=lambda: [2**0.5, 0], rtol=1e-4)
"""


@pytest.fixture
def own(tmp_path, monkeypatch, in_this_process):
    """Runs those claims, with their errors times a factor."""
    (tmp_path / "mine.py").write_text(CLAIMS_FILE)
    monkeypatch.chdir(tmp_path)

    def run(factor, *options):
        monkeypatch.setenv("FACTOR", str(factor))
        return peririchards("verify", "--claims", "mine.py", *options)

    return run


def test_a_saved_baseline_has_only_what_the_gate_reads_and_gates(own, tmp_path):
    assert own(1, "--save-baseline", "ci/base.json")[0] == 0
    loss, order, profile = json.loads(text := (tmp_path / "ci/base.json").read_text())["claims"]
    assert loss == {
        "id": "loss",
        "verdict": "supported",
        "figures": {"value at 1": 0, "share of the bound at 1": 0},
    }
    assert order["figures"] == {
        "error at 8": 0.0052,
        "error at 16": 0.0013,
        "error at 32": 0.000326,
        "order": 2,
    }
    assert (
        profile["result"] == {"shape": [2], "values": [1.4142, 0]} and '\n    "error at 8": 0.0052,\n' in text
    )
    assert [own(factor, "--baseline", "ci/base.json")[0] for factor in (1, 1.04, 1.06)] == [0, 0, 1]


@pytest.mark.parametrize(("factor", "options"), [(3, ("--baseline", "base.json")), (1, ("--only", "loss"))])
def test_a_failed_or_partial_run_replaces_no_saved_baseline(own, tmp_path, factor, options):
    own(1, "--save-baseline", "base.json")
    before = (tmp_path / "base.json").read_text()
    assert "base.json is unchanged" in own(factor, *options, "--save-baseline", "base.json")[2]
    assert (tmp_path / "base.json").read_text() == before != (tmp_path / "base.new.json").read_text()


@pytest.mark.parametrize("name", [".", "mine.py/base.json"])
def test_a_baseline_that_cannot_be_saved_is_refused_before_any_work(own, name):
    status, out, err = own(1, "--save-baseline", name)
    assert (status, out, "--save-baseline" in err) == (2, "", True)


def test_only_the_baseline_is_spared(tmp_path):
    for name in ("report.json", "copy.json"):
        (tmp_path / name).write_text("same")
    assert name_sparing(tmp_path / "copy.json", tmp_path, "report.json") == "report.json"
    (tmp_path / "report.new.json").symlink_to(tmp_path / "report.json")
    assert name_sparing(tmp_path / "report.new.json", tmp_path, "report.json") == "report.new.new.json"
