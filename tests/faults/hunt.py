"""Feed each fault to the solver alone, and look for a claim that fails on it.

python tests/faults/hunt.py [TEXT …]      only the faults whose description has one of these texts
python tests/faults/hunt.py --sample N --seed TEXT      only N of them, drawn at random
"""

import argparse
import gc
import multiprocessing
import os
import random
import sys
import time
from collections import Counter
from contextlib import suppress
from typing import NamedTuple
from unittest import mock

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from falsify import falsified, input_faults, output_faults
from keys import holders, keys_of
from peririchards import solver
from peririchards.model import InputError
from peririchards.solver.methods import method_of
from peririchards.verify.claim import Claim, Part, Verdict
from peririchards.verify.claims import CLAIMS
from peririchards.verify.running.examine import conclude

# These range over tables of small cases. The other claims are run only for faults that they leave.
FIRST = (
    "sources",
    "settings",
    "tables",
    "textures",
    "soil-models",
    "units",
    "exact-flows",
    "boundary-conditions",
    "storm",
    "season",
    "limited-ends",
    "integral-mean",
    "any-kernel",
    "compiled-path",
    "cells-tolerance",
    "plane-conditions",
    "plane-outputs",
)
NEXT = ("error-estimate", "manufactured-kernels", "plane-invariants")
CAUGHT, REFUSED, MISSED = "caught", "refused by the product", "MISSED"
_solve = solver.solve


class Trial(NamedTuple):
    """One level of a claim, as the right solver ran it."""

    claim: Claim
    index: int
    rows: list  # of every level
    cases: list
    seconds: float  # in the solver


def survey(claim):
    trials, rows = [], []
    for index, level in enumerate(claim.levels):
        cases, seconds = [], []

        def watched(case, cases=cases, seconds=seconds, **options):
            cases.append(case)
            start = time.process_time()
            try:
                return _solve(case, **options)
            finally:
                seconds.append(time.process_time() - start)

        with mock.patch.object(solver, "solve", watched):
            rows.append(claim.measure(level))
        trials.append(Trial(claim, index, rows, cases, sum(seconds)))
    if not conclude(claim, [lambda each=each: each for each in rows]).passed:
        raise SystemExit(f"{claim.id} fails with the right solver, so it can show no fault.")
    return trials


def faulty_solver(fault):
    def solve(case, **options):
        if not fault.concerns(case):
            return _solve(case, **options)
        if fault.wrong_solution:
            return fault.wrong_solution(_solve(case, **options))
        return _solve(falsified(case, fault) or case, **options)

    return solve


def fails(trial, fault):
    claim = trial.claim
    measurements = [lambda each=each: each for each in trial.rows]
    measurements[trial.index] = lambda: claim.measure(claim.levels[trial.index])
    with mock.patch.object(solver, "solve", faulty_solver(fault)):
        result = conclude(claim, measurements)
    return not result.passed and (fault.gross or result.verdict != Verdict.INCONCLUSIVE)


def method_takes(fault, trials):
    """Whether the solver accepts any of the claims' cases with this key under the fault's method."""
    space, stepper = fault.method
    for case in (case for trial in trials for case in trial.cases if holders(case, fault.key)):
        settings = {"space.method": space, "time.method": stepper}
        with suppress(InputError):
            changed = case.with_settings(settings | {"time.step": case.time.end})
            method_of(changed).check_run(changed, None)
            return True
    return False


def outcome(fault, trials, passed=()):
    """What became of the fault, and the claim that caught it. The quickest levels are tried first.

    The claims whose ids are in `passed` have already missed it, and are not run again.
    """
    concerned = [trial for trial in trials if any(map(fault.concerns, trial.cases))]
    if not concerned:
        used = fault.key and any(holders(case, fault.key) for trial in trials for case in trial.cases)
        return (REFUSED if used and fault.method and not method_takes(fault, trials) else MISSED), None
    changed = refused = False
    for trial in sorted(concerned, key=lambda trial: trial.seconds):
        if fault.key:
            pairs = [(case, falsified(case, fault)) for case in trial.cases if fault.concerns(case)]
            refused |= any(wrong is None for _, wrong in pairs)
            if all(wrong in (None, case) for case, wrong in pairs):
                continue
            changed = True
        if trial.claim.id not in passed and fails(trial, fault):
            return CAUGHT, trial.claim.id
    return (REFUSED if refused and not changed else MISSED), None


_shared = {}  # forked workers inherit this, and with it the references that the claims have cached


def _outcome_of(number):
    return outcome(_shared["faults"][number], _shared["trials"], _shared["passed"])


def outcomes(faults, trials, passed=()):
    _shared.update(faults=faults, trials=trials, passed=passed)
    if "fork" not in multiprocessing.get_all_start_methods():
        return list(map(_outcome_of, range(len(faults))))
    with multiprocessing.get_context("fork").Pool() as pool:
        return pool.map(_outcome_of, range(len(faults)), chunksize=1)


def hunt(claims, wanted=("",), sample=None, seed=""):
    """Each fault's description, with what became of it and the claim that caught it."""
    trials = [trial for claim in claims if claim.id in FIRST for trial in survey(claim)]
    every = [*input_faults([case for trial in trials for case in trial.cases]), *output_faults()]
    faults = [fault for fault in every if any(text in str(fault) for text in wanted)]
    if sample:
        faults = random.Random(seed).sample(faults, min(sample, len(faults)))
    found = dict(zip(map(str, faults), outcomes(faults, trials), strict=True))
    for claim in sorted(
        (each for each in claims if each.id not in FIRST), key=lambda each: each.id not in NEXT
    ):
        if left := [fault for fault in faults if found[str(fault)][0] == MISSED]:
            passed = {trial.claim.id for trial in trials}
            trials += survey(claim)
            found |= zip(map(str, left), outcomes(left, trials, passed), strict=True)
    return found, faults


def ungated_keys(found, faults):
    """Keys none of whose faults was caught. A word counts for every class of table that has it."""

    def label(key):
        return (key.table, key.name) if key.kind is str else key

    gated = {label(fault.key) for fault in faults if fault.key and found[str(fault)][0] == CAUGHT}
    return [key for key in keys_of() if label(key) not in gated]


def main(wanted, sample=None, seed=""):
    claims = [claim for claim in CLAIMS if claim.part != Part.PAPER]
    found, faults = hunt(claims, wanted or ("",), sample, seed)
    for description, (status, claim) in found.items():
        if wanted or status == MISSED:
            print(f"{description}: {status}" + (f" by {claim}" if claim else ""))
    ungated = [] if wanted or sample else ungated_keys(found, faults)
    for key in ungated:
        print(f"{key}: no claim fails on any fault of it")
    counts = Counter(status for status, _ in found.values())
    catchers = Counter(claim for _, claim in found.values() if claim)
    print("Caught by", ", ".join(f"{claim} ({count})" for claim, count in catchers.most_common()))
    print(f"Faults: {counts[CAUGHT]} caught, {counts[MISSED]} missed. {counts[REFUSED]} more are bad input.")
    return int(not counts[CAUGHT] or bool(counts[MISSED] or ungated))


if __name__ == "__main__":
    gc.set_threshold(100_000)  # the libraries' objects never die, so searching them for cycles is wasted
    parser = argparse.ArgumentParser()
    parser.add_argument("wanted", nargs="*")
    parser.add_argument("--sample", type=int)
    parser.add_argument("--seed", default="")
    sys.exit(main(**vars(parser.parse_args())))
