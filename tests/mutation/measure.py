"""Measure the tests and the gate on a seeded sample of mutants. See docs/mutation.md."""

import argparse
import difflib
import json
import multiprocessing
import os
import pickle
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from mutants import population
from survey import chosen_tests, survey, tests_on_line
from trial import last_failure, preload, trial

ROOT = Path(__file__).resolve().parents[2]
# Between them, these claims compile nearly all of the solver.
CONTROL = "test_the_verdict_is_the_recorded_one"
WARMING = ("soil-models", "season", "plane-outputs", "cells-tolerance", "step-limit")
COMPILING = 90  # CPU seconds that a mutant may take beyond twice its tests' own


def arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, help="how many mutants to draw (default: all)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--commit", default="HEAD", help="the code and the tests to measure")
    parser.add_argument("--only", type=int, nargs="+", help="run only the mutants with these numbers")
    parser.add_argument("--budget", type=float, default=40, help="seconds of tests for each mutant")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--survey", type=Path, help="keep the survey of the tests here, or reuse it")
    return parser.parse_args()


def export(commit, tree):
    tree.mkdir()
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, stdout=subprocess.PIPE)
    subprocess.run(["tar", "-x"], cwd=tree, input=archive.stdout, check=True)


def summary(outcomes):
    from scipy.stats import binomtest

    caught = outcomes.count("killed") + outcomes.count("timeout")
    low, high = binomtest(caught, len(outcomes)).proportion_ci(method="wilson")
    return (
        f"Caught {caught} of {len(outcomes)} ({outcomes.count('timeout')} by timeout): "
        f"{caught / len(outcomes):.1%}, 95% Wilson interval {low:.1%} to {high:.1%}"
    )


_shared = {}  # forked workers inherit this


def _judge(numbered):
    (number, mutant), options, found = numbered, _shared["options"], _shared["survey"]
    tree = _shared["tree"].parent / str(os.getpid()) / "peririchards"
    if not tree.exists():
        shutil.copytree(_shared["tree"], tree)
        file, control = (
            tree / "solver" / "run.py",
            [f"tests/verify/test_recorded.py::{CONTROL}[{each}]" for each in WARMING],
        )
        outcomes = [trial(tree, control, file, text, False, 600)[0] for text in (file.read_text(), "1/0")]
        if outcomes != ["survived", "killed"]:
            log = (tree.parent / "pytest.log").read_text(encoding="utf-8")
            raise RuntimeError(f"{log}\nThe scratch copy must pass as it is, and fail when it is broken.")
    original = (tree / mutant.file).read_text(encoding="utf-8")
    mutated, on_line = mutant.apply(original), tests_on_line(found, mutant, original)
    tests, is_all = chosen_tests(found, mutant, on_line, options.budget)
    recompile = mutant.file.startswith("solver/compiled/")
    outcome, seconds = trial(
        tree, tests, tree / mutant.file, mutated, recompile, round(2 * options.budget) + COMPILING
    )
    if outcome == "killed" and (killer := last_failure(tree)) in tests:
        # A test that cannot pass here, or in this order, would seem to catch every mutant.
        control = trial(tree, tests[: tests.index(killer) + 1], tree / mutant.file, original, False, 600)[0]
        outcome = outcome if control == "survived" else f"unknown: {killer} fails without it too"
    change = list(difflib.unified_diff(original.splitlines(), mutated.splitlines(), n=0))[3:]
    record = {"number": number, "outcome": outcome, "seconds": round(seconds, 1), "all tests": is_all}
    return record | mutant._asdict() | {"change": change}


def measure(options, tree):
    export(options.commit, tree)
    mutants = list(population(tree))
    random.Random(options.seed).shuffle(mutants)  # so a larger sample extends a smaller one
    sample = list(enumerate(mutants[: options.sample]))
    sample = [(number, mutant) for number, mutant in sample if not options.only or number in options.only]
    if not sample:
        sys.exit("No mutant is selected: check --sample and --only.")
    print(f"{len(sample)} of {len(mutants)} mutants at {options.commit}", file=sys.stderr)
    kept = options.survey or tree.parent / "survey"
    if not kept.exists():
        kept.write_bytes(pickle.dumps(survey(tree, options.jobs)))
    preload()
    _shared.update(options=options, tree=tree, survey=pickle.loads(kept.read_bytes()))
    outcomes = []
    with multiprocessing.get_context("fork").Pool(options.jobs) as pool:
        for record in pool.imap_unordered(_judge, sample):
            outcomes.append(record["outcome"])
            print(json.dumps(record, ensure_ascii=False), flush=True)
    print(summary(outcomes), file=sys.stderr)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        # Under the package's name, the copy is found on sys.path before any installed one.
        measure(arguments(), Path(scratch).resolve() / "peririchards")
