"""The harness and its refusals. Nothing here asserts a time."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(("fault", "status"), [(0, 0), (1e-12, 1), (np.nan, 1)])
def test_only_a_right_answer_reaches_the_docs(module, fault, status, monkeypatch, tmp_path, capsys):
    command, compiled = module("harness.command"), module("compiled")
    solve, race = compiled.solve, compiled.race

    def faulty(case):
        solution = solve(case)
        return replace(solution, theta=solution.theta + fault)

    monkeypatch.setattr(compiled, "solve", faulty)
    monkeypatch.setattr(compiled, "race", lambda *jobs, rounds: race(*jobs, rounds=1))
    monkeypatch.setattr(command, "BENCHMARKS", ("compiled",))
    before = (ROOT / "docs" / "benchmarks.md").read_text(encoding="utf-8")
    page = tmp_path / "docs" / "benchmarks.md"
    page.parent.mkdir()
    page.write_text(before, encoding="utf-8")

    assert command.main(["--docs"], tmp_path) == status
    after = page.read_text(encoding="utf-8")
    assert ("refused" in capsys.readouterr().out, after == before) == (bool(status), bool(status))
    (head, table, tail), (old_head, _, old_tail) = (text.split("<!-- make bench") for text in (after, before))
    assert (head, tail) == (old_head, old_tail)
    assert "over plain NumPy" in table


def test_a_target_is_met_on_its_own_side_only(module):
    harness = module("harness")
    figure = partial(harness.Figure, label="", detail="", error=0, tolerance=0)
    targets = (harness.at_least(5), harness.at_most(5))
    outcomes = [
        [figure(target=target, value=value).outcome for value in (4, 6, np.nan)] for target in targets
    ]
    assert outcomes == [["missed", "met", "missed"], ["met", "missed", "missed"]]
    assert harness.largest_difference([1.0], [1.0, 1.0]) == np.inf


def test_peak_memory_is_the_childs_own(module):
    peak_memory = module("harness").peak_memory
    ballast = np.ones(20_000_000)  # 160 MB in the parent, which must not count
    idle, _ = peak_memory(int)
    busy, total = peak_memory(partial(eval, "len(b'x' * 50_000_000)"))
    assert idle < ballast.nbytes / 1e6
    assert (total, busy - idle) == (50_000_000, pytest.approx(50, abs=5))  # the allocator's noise
