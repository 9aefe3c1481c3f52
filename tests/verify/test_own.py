"""A user's own claims, from Python, from a file and under pytest."""

import json
import subprocess
import sys
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import peririchards as pr
import pytest
from command import peririchards
from hypothesis import strategies as st
from peririchards import strategies
from peririchards.verify import Claim, Finding, Verdict, bounded, converges, holds_for_all, verify
from peririchards.verify.running.examine import examine

LEVELS = [16, 32, 64, 128]


def order_two(error, levels=LEVELS):
    return converges("mine", error=error, levels=levels, order=2)


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        (order_two(lambda n: 3 / n**2), "supported"),
        (order_two(lambda n: n**-4.0), "supported"),
        (order_two(lambda dt: dt**2, [0.01, 0.1, 0.03]), "supported"),
        (order_two(lambda n: 1 / n), "refuted"),
        (order_two(lambda n: n**2.0), "refuted"),
        (order_two(lambda dt: dt**-2, [0.1, 0.05, 0.02]), "refuted"),
        (order_two(lambda n: 1 / n**2 + 1e-3), "refuted"),
        (order_two(lambda n: 1 / n**2, [16, 32]), "inconclusive"),
        (order_two(lambda n: {128: 0, 256: 50}.get(n, n**-2.0), [*LEVELS, 256]), "inconclusive"),
        (order_two(lambda n: {128: 0, 256: 3e-14}.get(n, n**-2.0), [*LEVELS, 256]), "supported"),
        (order_two(lambda n: pytest.fail("not an Exception")), "inconclusive"),
        (order_two(lambda n: 0), "inconclusive"),
        (order_two(lambda n: np.nan), "inconclusive"),
        (order_two(lambda n: 1 / 0), "inconclusive"),
        (bounded("mine", measure=lambda dt: (-dt, 0), levels=[0.1, Fraction(1, 3)]), "supported"),
        (bounded("mine", measure=lambda dt: (dt, 0.05), levels=[0.01, 0.1]), "refuted"),
        (bounded("mine", measure=lambda dt: (0, np.inf), levels=[1]), "inconclusive"),
        (bounded("mine", measure=lambda dt: (0, 1), levels=[]), "inconclusive"),
        (holds_for_all("mine", st.integers(), lambda n: n * n >= 0), "supported"),
        (holds_for_all("mine", st.integers(), lambda n: n < 10), "refuted"),
        (holds_for_all("mine", st.integers(), lambda n: None), "inconclusive"),
        (holds_for_all("mine", st.integers(), lambda n: 1 / 0), "inconclusive"),
        (holds_for_all("mine", st.integers(), lambda n: np.nan), "inconclusive"),
        (holds_for_all("mine", st.integers(), lambda n: (False, "why")), "inconclusive"),
        (holds_for_all("mine", st.integers(), lambda n: np.isfinite(0)), "supported"),
        (holds_for_all("mine", st.nothing(), lambda n: True), "inconclusive"),
    ],
)
def test_verdicts(claim, expected):
    result = examine(claim)
    assert result.verdict == expected and result.passed == (expected == "supported"), result


def test_a_counterexample_is_shrunk_and_is_a_case_file(tmp_path):
    assert examine(holds_for_all("n", st.integers(), lambda n: n < 10)).finding.counterexample == "10"
    claim = holds_for_all("shallow", strategies.cases(), lambda case: case.column.depth < 50)
    pr.report.write_report(verify([claim], jobs=1), tmp_path)
    assert pr.load_case(tmp_path / "counterexample-1.toml").column.depth == 50
    assert "depth = 50" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_every_drawn_case_solves_and_keeps_its_water():
    claim = holds_for_all(
        "balance", strategies.cases(), lambda case: abs(pr.solve(case).water.imbalance) < 1e-10
    )
    assert examine(claim).passed, examine(claim).finding


HOSTILE = "<script>&*_|`\x1b[31m]]>"
FILE = f"""
import threading
from peririchards.verify import bounded, converges

lock = threading.Lock()  # which cannot be sent to another process

def error(n):
    return SIZE / n**2

order = converges({HOSTILE!r}, error=error, levels=[16, 32, 64], order=2, statement={HOSTILE!r})
others = [order, bounded("energy", measure=lambda dt: (dt + lock.locked(), 1), levels=[0.1])]
"""


def test_a_file_of_claims_is_gated_and_its_text_stays_text(tmp_path):
    def run(size, *options):
        (tmp_path / "claims.py").write_text(f"SIZE = {size}" + FILE, encoding="utf-16")
        return peririchards("verify", "--claims", tmp_path / "claims.py", "--jobs", 1, *options)

    first = run(1, "--out", tmp_path)
    assert first.status == 0 and "\x1b" not in first.out
    assert [claim["id"] for claim in json.loads((tmp_path / "report.json").read_text())["claims"]] == [
        HOSTILE,
        "energy",
    ]
    assert all(
        "<script>" not in (tmp_path / name).read_text(encoding="utf-8")
        for name in ("report.html", "report.md")
    )
    assert len(ElementTree.parse(tmp_path / "junit.xml").findall(".//testcase")) == 2
    worse = run(2, "--baseline", tmp_path / "report.json", "--out", tmp_path / "again")
    assert worse.status == 1 and "worsened" in worse.out


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("def f(:", "line 1: SyntaxError"),
        ("x = 1", "no claim"),
        ("\nimport absent", "line 2: ModuleNotFoundError"),
        (
            "from peririchards.verify import *\na, b = (bounded('x', measure=abs, levels=[1]) for _ in 'ab')",
            "id 'x'",
        ),
    ],
)
def test_a_bad_file_is_bad_input(tmp_path, text, cause):
    (tmp_path / "bad.py").write_text(text)
    outcome = peririchards("verify", "--claims", tmp_path / "bad.py", "--out", tmp_path)
    assert outcome.status == 2 and cause in outcome.err


def test_a_claim_of_any_form():
    claim = Claim(
        id="any",
        levels=[1],
        measure=lambda n: {"x": np.float32(n)},
        judge=lambda rows: Finding("refuted", rows[0]["x"]),
        recorded="refuted",
    )
    assert verify(claims=[claim], jobs=1).claims[0].verdict is Verdict.REFUTED


def pytest_on(tmp_path, text, *options):
    (tmp_path / "test_mine.py").write_text(text)
    return subprocess.run(
        [sys.executable, "-m", "pytest", *options], cwd=tmp_path, capture_output=True, text=True
    )


def test_pytest_collects_claims_and_prints_the_table_of_a_failure(tmp_path):
    text = "from peririchards.verify import converges\n"
    text += "".join(
        f"{name} = converges('{name}', error=lambda n: n**-{p}.0, levels=[2, 4, 8], order=2)\n"
        for name, p in (("good", 2), ("bad", 1))
    )
    run = pytest_on(tmp_path, text)
    assert "1 failed, 1 passed" in run.stdout and "1.00" in run.stdout and "8  0.125" in run.stdout


def test_the_plugin_costs_other_projects_nothing(tmp_path):
    text = "import sys\ndef test():\n    assert {name for name in sys.modules if name.startswith('peri')} == "
    loaded = "{'peririchards', 'peririchards.lazy', 'peririchards.pytest_plugin'}"
    assert pytest_on(tmp_path, text + loaded).returncode == 0


def test_claims_run_on_a_dask_cluster():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        executor = client.get_executor(pure=False)
        ours = verify(["kernel-beta"], executor=executor)
        own = verify([order_two(lambda n: 1 / n)], executor=executor)
    assert ours.passed and own.claims[0].verdict == Verdict.REFUTED


def test_claims_in_dictionaries_and_nested_lists_are_found(tmp_path):
    (tmp_path / "mine.py").write_text(
        "from peririchards.verify import bounded\n"
        "def false(id): return bounded(id, measure=lambda n: (2, 1), levels=[1])\n"
        "BY_SOIL = {'sand': false('sand'), 'others': [[false('clay')]]}\n"
    )
    outcome = peririchards("verify", "--claims", tmp_path / "mine.py", "--out", tmp_path, "--jobs", 1)
    assert outcome.status == 1 and "FAILED: sand, clay" in outcome.out + outcome.err


def test_no_order_is_observed_in_errors_that_return_from_round_off():
    assert pr.verify.observed_order([1, 2, 4, 8, 16], [1, 1 / 4, 1 / 16, 0, 50], 1e-14) is None
