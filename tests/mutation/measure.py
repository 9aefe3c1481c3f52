"""Measure the tests of solver/ and oracle/ on a seeded sample of mutants. See docs/mutation.md."""

import argparse
import difflib
import json
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from mutants import FOLDERS, population
from trial import preload, trial

ROOT = Path(__file__).resolve().parents[2]
CONTROL_SECONDS = 600
PATIENCE = 2  # a mutant may take this many times the CPU time of the unmutated tests, compilation included


def arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, help="how many mutants to draw (default: all)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--commit", default="HEAD", help="the code and the tests to measure")
    parser.add_argument("--only", type=int, nargs="+", help="run only the mutants with these numbers")
    parser.add_argument("--tests", type=Path, nargs="+", help="run these files of the working tree instead")
    return parser.parse_args()


def export(commit, tree):
    tree.mkdir()
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, stdout=subprocess.PIPE)
    subprocess.run(["tar", "-x"], cwd=tree, input=archive.stdout, check=True)


def mirror_tests(tree, folder, chosen):
    if not chosen:
        return list((tree / "tests" / folder).glob("test_*.py"))
    paths = [path for path in chosen if path.resolve().parent.name == folder]
    return [Path(shutil.copy(path, tree / "tests" / folder)) for path in paths]


def time_limit(tree, folder, tests):
    """Also the two controls: the copy passes as it is, and fails when it is broken."""
    file = tree / folder / "__init__.py"
    outcome, seconds = trial(tree, tests, file, file.read_text(encoding="utf-8"), CONTROL_SECONDS)
    if not tests or outcome != "survived":
        log = (tree.parent / "pytest.log").read_text(encoding="utf-8")
        sys.exit(f"{log}\nThe tests of {folder}/ must exist and pass without a mutation.")
    if trial(tree, tests, file, "raise ImportError", CONTROL_SECONDS)[0] != "killed":
        sys.exit(f"The tests do not import the scratch copy of {folder}/.")
    return round(PATIENCE * seconds) + 10  # ten more, for compilation after a quick control


def summary(outcomes):
    from scipy.stats import binomtest

    caught = len(outcomes) - outcomes.count("survived")
    low, high = binomtest(caught, len(outcomes)).proportion_ci(method="wilson")
    return (
        f"Caught {caught} of {len(outcomes)} ({outcomes.count('timeout')} by timeout): "
        f"{caught / len(outcomes):.1%}, 95% Wilson interval {low:.1%} to {high:.1%}"
    )


def measure(options, tree):
    export(options.commit, tree)
    mutants = list(population(tree))
    random.Random(options.seed).shuffle(mutants)  # so a larger sample extends a smaller one
    sample = list(enumerate(mutants[: options.sample]))
    sample = [(number, mutant) for number, mutant in sample if not options.only or number in options.only]
    if not sample:
        sys.exit("No mutant is selected: check --sample and --only.")
    print(f"{len(sample)} of {len(mutants)} mutants at {options.commit}", file=sys.stderr)
    preload()
    folders = [folder for folder in FOLDERS if any(mutant.file.startswith(folder) for _, mutant in sample)]
    tests = {folder: mirror_tests(tree, folder, options.tests) for folder in folders}
    limits = {folder: time_limit(tree, folder, tests[folder]) for folder in folders}
    outcomes = []
    for number, mutant in sample:
        file, folder = tree / mutant.file, mutant.file.split("/")[0]
        original = file.read_text(encoding="utf-8")
        mutated = mutant.apply(original)
        outcome, seconds = trial(tree, tests[folder], file, mutated, limits[folder])
        outcomes.append(outcome)
        change = list(difflib.unified_diff(original.splitlines(), mutated.splitlines(), n=0))[3:]
        record = {"number": number, "outcome": outcome, "seconds": round(seconds, 1)}
        print(json.dumps(record | mutant._asdict() | {"change": change}, ensure_ascii=False), flush=True)
    print(summary(outcomes), file=sys.stderr)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        # Under the package's name, the copy is found on sys.path before any installed one.
        measure(arguments(), Path(scratch).resolve() / "peririchards")
