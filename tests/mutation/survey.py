"""One run of the tests, to learn which of them reach each line and how long they take."""

import ast
import os
import re
import subprocess
import sys
from collections import Counter
from typing import NamedTuple

from coverage import CoverageData
from mutants import FOLDERS


class Survey(NamedTuple):
    seconds: dict  # of each test that passes
    reach: dict  # for each file, the tests on each line


def survey(tree, jobs):
    options = [
        *(f"--cov={folder}" for folder in FOLDERS),
        "--cov-context=test",
        "--cov-report=",
        "-m",
        "not slow",  # with the tests that repeat the gate
        "-n",
        str(jobs),
    ]
    command = [sys.executable, "-m", "pytest", "-q", "--durations=0", "--durations-min=0", "-rfEp", *options]
    environment = os.environ | {"PYTHONPATH": str(tree.parent), "COLUMNS": "2000"}
    log = subprocess.run(command, cwd=tree, env=environment, stdout=subprocess.PIPE, text=True).stdout
    (tree.parent / "survey.log").write_text(log, encoding="utf-8")
    print(
        *re.findall(r"^(?:FAILED|ERROR) .{,200}", log, re.M), log.splitlines()[-1], sep="\n", file=sys.stderr
    )
    passed, seconds = set(re.findall(r"^PASSED (.*)", log, re.M)), Counter()
    for time, test in re.findall(r"^([\d.]+)s (?:setup|call) +(.*)", log, re.M):
        if test in passed:
            seconds[test] += float(time) + 0.005
    data = CoverageData(str(tree / ".coverage"))
    data.read()
    reach = {
        os.path.relpath(file, tree): {
            line: {each.rpartition("|")[0] for each in contexts} & seconds.keys()
            for line, contexts in data.contexts_by_lineno(file).items()
        }
        for file in data.measured_files()
    }
    if not any(any(lines.values()) for lines in reach.values()):
        sys.exit(f"{log}\nThe tests do not reach the scratch copy.")
    return Survey(seconds, reach)


def tests_on_line(found, mutant, source):
    """Empty where coverage cannot tell: in compiled code, and outside a function's body."""
    bodies = (
        each
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.FunctionDef)
        for each in node.body
    )
    around = [node for body in bodies for node in ast.walk(body) if isinstance(node, ast.stmt)]
    around = [node for node in around if node.lineno <= mutant.line <= node.end_lineno]
    first = max((node.lineno for node in around), default=None)
    return found.reach.get(mutant.file, {}).get(first, set())


def chosen_tests(found, mutant, on_line, budget):
    """Those that reach the line, or else its file or its folder. The quick and the unlike come first."""
    folder = os.path.dirname(mutant.file)

    def reaching(start):
        return set().union(
            *(tests for file in found.reach if file.startswith(start) for tests in found.reach[file].values())
        )

    mirror = {test for test in found.seconds if os.path.dirname(test.split("::")[0]) == f"tests/{folder}"}
    candidates, seen, ranks = (
        (on_line or reaching(mutant.file) or reaching(folder) or reaching("solver")) | mirror,
        Counter(),
        {},
    )
    for test in sorted(candidates, key=lambda test: (found.seconds[test], test)):
        is_claim = "test_recorded.py" in test
        seen[family := test if is_claim else test.split("[")[0]] += 1
        favour = (test in mirror or is_claim) + (test in on_line)
        ranks[test] = (found.seconds[test] + 0.05) * seen[family] ** 0.5 / 5**favour
    chosen = []
    for test in sorted(ranks, key=ranks.get):
        if found.seconds[test] <= budget:
            chosen.append(test)
            budget -= found.seconds[test]
    return chosen, len(chosen) == len(candidates)
