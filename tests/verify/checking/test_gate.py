import json
from contextlib import nullcontext
from functools import partial

import pytest
from command import peririchards
from peririchards.examples.cell_solver import solve
from peririchards.verify.checking import suite
from peririchards.verify.checking.protocol.answers import answer

CHECK = ("check", "mine.py:solve", "--space-order", 2, "--time-order", 2)


@pytest.fixture
def check(tmp_path, monkeypatch):
    """The command, with a function in this process as the solver."""
    (tmp_path / "mine.py").write_text("def solve(problem, resolution, steps): ...")
    monkeypatch.chdir(tmp_path)

    def run(solver, *options):
        monkeypatch.setattr(suite, "isolated", lambda *_: nullcontext(partial(answer, solver)))
        return peririchards(*CHECK, *options)

    return run


def with_larger_error(problem, resolution, steps):
    z, theta = solve(problem, resolution, steps)
    return z, theta + 0.08 / resolution**2


def with_longer_steps(problem, resolution, steps):
    return solve(problem, resolution, steps // 2)


def test_a_larger_error_of_the_same_order_fails_the_gate(check, tmp_path):
    assert check(solve, "--save-baseline", "base.json")[0] == 0
    assert check(solve, "--baseline", "base.json")[0] == 0
    for worse, study in ((with_larger_error, "space-order"), (with_longer_steps, "time-order")):
        status, out, _ = check(worse, "--baseline", "base.json")
        claims = json.loads((tmp_path / "results/check/report.json").read_text())["claims"]
        assert (status, f"FAILED {study}: error with" in out) == (1, True)
        assert next(claim["verdict"] for claim in claims if claim["id"] == study) == "supported"

    stored = json.loads((tmp_path / "base.json").read_text())
    figures = next(claim["figures"] for claim in stored["claims"] if claim["id"] == "space-order")
    figures |= {"error with 9999 nodes": 1e-9, "finest error": 1e-9}
    (tmp_path / "finer.json").write_text(json.dumps(stored))
    assert check(solve, "--baseline", "finer.json")[0] == 0  # it needed a grid fewer

    status, _, err = check(solve, "--baseline", "base.json", "--set", "soil.k_s=0.001")
    assert (status, "another case" in err) == (2, True)
