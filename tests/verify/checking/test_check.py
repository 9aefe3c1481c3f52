"""The function and the command, with the solver in its own process."""

import ctypes
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
from command import peririchards
from peririchards.examples import cell_solver
from peririchards.verify import check
from peririchards.verify.checking import Program

EXAMPLE = Path(cell_solver.__file__)
ORDERS = ("--space-order", 2, "--time-order", 1)
SETTINGS = {"steps missed": 0}


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved():
    return json.loads(Path("results/check/report.json").read_text(encoding="utf-8"))


def reads_a_global(problem, resolution, steps):
    return cell_solver.solve(problem, resolution, steps - SETTINGS["steps missed"])


def test_a_lambda_passes():
    report = check(lambda *arguments: reads_a_global(*arguments), space_order=2, time_order=2)
    assert report.passed, report.summary
    assert all(
        each.finding.evidence[0].isupper() and each.finding.evidence[-1] == "." for each in report.claims
    )
    assert all(each.seconds > 0 for each in report.claims[1:])


@pytest.mark.skipif(not shutil.which("git"), reason="no git")
def test_the_report_names_the_commit_of_the_solver():
    Path("solver.py").write_text("def solve(*_):\n    return None\n")
    author = ("-c", "user.name=test", "-c", "user.email=test@example.org")
    for arguments in (("init",), ("add", "solver.py"), (*author, "commit", "-m", "Add a solver")):
        subprocess.run(["git", *arguments], check=True, capture_output=True)
    commit = subprocess.check_output(["git", "rev-parse", "HEAD"], text=True).strip()
    assert check("solver.py:solve", space_order=2, time_order=1).environment["commit of solver.py"] == commit


def test_a_function_travels_with_the_present_values_of_its_globals(monkeypatch):
    monkeypatch.setitem(SETTINGS, "steps missed", 4)
    assert "ZeroDivisionError" in check(reads_a_global, space_order=2, time_order=2).summary


def test_a_file_may_be_called_solver_import_its_neighbours_and_print():
    Path("mine").mkdir()
    shutil.copy(EXAMPLE, "mine/model.py")
    Path("mine/solver.py").write_text(
        "from __future__ import annotations\nimport dataclasses, model\n"
        "@dataclasses.dataclass\nclass Grid:\n    n: int\n"
        "def solve(problem, n, steps):\n    print('chatter')\n"
        "    return model.solve(problem, Grid(n).n, steps)\n"
        "if __name__ == '__main__':\n    raise SystemExit(9)\n"
    )
    outcome = peririchards("check", "mine/solver.py:solve", *ORDERS)
    assert outcome.status == 0 and "Better than the declared order 1" in outcome.out
    assert saved()["passed"]


@pytest.mark.parametrize(
    ("solve", "message"),
    [(lambda *_: os._exit(0), "exited with status 0"), (lambda *_: ctypes.string_at(0), "crashed")],
)
def test_a_dead_process_is_reported(solve, message):
    report = check(solve, space_order="spectral", time_order=1)
    assert not report.passed and message in report.summary


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_hang_is_stopped_once_and_with_its_children():
    def hangs(*_):
        with open("children", "a") as children:
            print(subprocess.Popen(["sleep", "600"]).pid, file=children)
        time.sleep(600)

    assert "time limit of 2 s" in check(hangs, space_order=2, time_order=1, time_limit=2).summary
    (child,) = Path("children").read_text().split()
    for _ in range(100):
        try:
            if Path(f"/proc/{child}/stat").read_text().split()[2] == "Z":
                return
        except OSError:
            return
        time.sleep(0.1)
    pytest.fail("the solver's child is still running")


def test_a_file_that_does_not_load_fails_with_a_report():
    Path("solver.py").write_text("import absent_package\n")
    outcome = peririchards("check", "solver.py:solve", *ORDERS)
    assert outcome.status == 1 and "ModuleNotFoundError" in outcome.out
    assert not saved()["passed"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("absent.py:solve", *ORDERS), "no such file"),
        ((EXAMPLE, *ORDERS), "names no function"),
        ((f"{EXAMPLE}:absent", *ORDERS), "no such function"),
        ((f"{EXAMPLE}:solve", "--space-order", "nan", "--time-order", 1), "space order"),
        ((f"{EXAMPLE}:solve", "--space-order", 2, "--time-order", 0), "time order"),
        ((f"{EXAMPLE}:solve", "--space-order", 2, "--time-order", "spectral"), "time order"),
        ((f"{EXAMPLE}:solve", *ORDERS, "--time-limit", 0), "time limit"),
        ((f"{EXAMPLE}:solve", *ORDERS, "--case", "absent"), "no such file or shipped case"),
        (ORDERS, "name one solver"),
        (("--command", "./absent", *ORDERS), "no program"),
        (("--command", "'open", *ORDERS), "quotes"),
    ],
)
def test_bad_input_exits_2(arguments, message):
    outcome = peririchards("check", *arguments)
    assert outcome.status == 2 and message in outcome.err


@pytest.mark.skipif(not shutil.which("cc"), reason="no C compiler")
def test_the_c_example_passes_at_its_order_and_no_higher():
    subprocess.run(["cc", "-O2", EXAMPLE.with_suffix(".c"), "-o", "my solver", "-lm"], check=True)
    assert peririchards("check", "--command", "'./my solver'", *ORDERS).status == 0
    report = check(Program(["./my solver", "{problem}", "{result}"]), space_order=2, time_order=2)
    assert report.failed == ("time-order",)


@pytest.mark.skipif(not shutil.which("sh"), reason="no shell to stand in for a program")
@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("exit 7", "exited with status 7"),
        ("true", "no result file"),
        ("echo '1.5D0, 2D-1' > {result}; echo '*** 1' >> {result}", "'*** 1' on line 2"),
    ],
)
def test_a_program_that_fails_is_reported(script, message):
    report = check(Program(["sh", "-c", script]), space_order=2, time_order=1)
    assert not report.passed and message in report.summary
