"""No claim of a file is lost, under `verify --claims` or under pytest."""

import json
import re
import subprocess
import sys

import pytest
from gating import report_of
from peririchards.model import InputError
from peririchards.verify import bounded, unchanged
from peririchards.verify.suite import claims_in_file

HELPER = """
from peririchards.verify import bounded

def false(id):
    return bounded(id, measure=lambda n: (2, 1), levels=[1])

false("in-helper")
"""
FILE = """
from dataclasses import replace
import pytest
from claims_helper import false
from peririchards.verify import bounded

true = bounded("true", measure=lambda n: (0, 1), levels=[1])
named = false("named")
false("unnamed")
for power in (3, 4):
    claim = false(f"loop-{power}")
listed = [false("a[0]::b"), {"key": (false("a(0)::b"),)}]
in_a_set = {false("set")}
drafts = (false("draft") for n in range(1))
lazy = (replace(draft, id="generator-0") for draft in drafts)
mapped = {"within": [map(false, ["map"])]}
numbers = (n for n in range(3))
copy = replace(false("copy"), revision=2)
test_custom = pytest.mark.slow(false("custom"))
skipped = pytest.mark.skip(false("skipped"))
kept = pytest.mark.skipif(False, reason="never")(false("kept"))
known = [pytest.param(false("known"), marks=pytest.mark.xfail(strict=True))]
twice = pytest.mark.slow(pytest.mark.xfail(reason="known")(false("twice")))

class Soils:
    sand = false("class")

@pytest.mark.skip
class TestLater:
    clay = false("later")

def test_that_makes_a_claim():
    false("while-running")
    assert list(numbers) == [0, 1, 2]
"""
FAILING = ["in-helper", "named", "unnamed", "loop-3", "loop-4", "a[0]::b", "a(0)::b", "set", "generator-0"]
FAILING += ["map", "copy", "custom", "kept", "class"]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "claims_helper.py").write_text(HELPER)
    (tmp_path / "test_found.py").write_text(FILE)
    (tmp_path / "pytest.ini").write_text("[pytest]\nmarkers = slow\nfilterwarnings = error\n")
    yield tmp_path
    sys.modules.pop("claims_helper", None)


def ids_in(folder, text):
    (folder / "found.py").write_text(text)
    return [claim.id for claim in claims_in_file(folder / "found.py")]


@pytest.mark.filterwarnings("ignore::pytest.PytestUnknownMarkWarning")
def test_verify_finds_them_all_also_when_the_helper_is_already_imported(folder):
    for _ in range(2):
        assert sorted(ids_in(folder, FILE)) == sorted(
            [*FAILING, "true", "skipped", "known", "twice", "later"]
        )


def test_a_helper_counts_though_only_a_constant_is_taken_from_it(folder):
    (folder / "claims_helper.py").write_text(HELPER + "SIZE = 1")
    assert [ids_in(folder, "from claims_helper import SIZE") for _ in range(2)] == [["in-helper"]] * 2


def test_our_own_claims_count_only_where_they_are_named(folder):
    text = "import peririchards.verify.claims\nfrom peririchards.verify import claims\nimport claims_helper\n"
    assert ids_in(folder, text) == ["in-helper"]
    assert ids_in(folder, text + "one = claims.CLAIMS[0]")[1:] == [
        sys.modules["peririchards.verify.claims"].CLAIMS[0].id
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a = false('a')\nb = replace(a, revision=2)", r"replace\(claim, id="),
        ("for n in (1, 2): false('a')", "2 claims have the id 'a'"),
        ("a = (false(str(n)) for n in count())", "Make it end"),
        ("a = (false(1 / n) for n in [0])", "line 4: ZeroDivisionError"),
    ],
)
def test_what_cannot_be_judged_is_refused(folder, text, cause):
    imports = (
        "from dataclasses import replace\nfrom itertools import count\nfrom claims_helper import false\n"
    )
    with pytest.raises(InputError, match=cause):
        ids_in(folder, imports + text)


def run_pytest(folder, *options):
    """The ids of the claims that failed, and the output."""
    command = [sys.executable, "-m", "pytest", "-p", "no:hypothesispytest", *options]
    out = subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout
    return sorted(re.findall(r"^(\S+): \w+, (?:expected|but)", out, re.M)), out


def test_pytest_finds_them_all_and_runs_the_failures_again(folder):
    failed, out = run_pytest(folder, "-n", "2")
    assert failed == sorted(FAILING) and "2 passed, 2 skipped, 2 xfailed" in out, out
    failed, out = run_pytest(folder, "--lf")
    assert failed == sorted(FAILING) and " passed" not in out, out


def test_pytest_selects_by_id_and_by_mark(folder):
    failed, out = run_pytest(folder, "-k", "loop-4 or a[0]::b or custom or twice", "-m", "not slow")
    assert failed == ["a[0]::b", "loop-4"] and "xfailed" not in out, out


def test_pytest_gates_on_a_baseline_or_says_that_it_has_none(tmp_path):
    (tmp_path / "test_gated.py").write_text(
        "from peririchards.verify import bounded, unchanged\n"
        "unchanged('profile', result=lambda: [1, 3])\n"
        "unchanged('same', result=lambda: 1)\n"
        "bounded('mass', measure=lambda n: (4e-5, 1), levels=[1])\n"
    )
    _, out = run_pytest(tmp_path)
    assert "3 passed" in out and "profile: nothing was compared" in out
    before = [unchanged("profile", result=lambda: [1, 2]), unchanged("same", result=lambda: 1)]
    before.append(bounded("mass", measure=lambda n: (1e-12, 1), levels=[1]))
    stored = {"format": 1, "claims": [report_of(claim)["claims"][0] for claim in before]}
    (tmp_path / "baseline.json").write_text(json.dumps(stored))
    failed, out = run_pytest(tmp_path, "--claims-baseline=baseline.json")
    assert failed == ["mass", "profile"] and "1 passed" in out and "nothing was compared" not in out
