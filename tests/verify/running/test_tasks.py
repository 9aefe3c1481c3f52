import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from peririchards.model import InputError
from peririchards.verify import verify
from peririchards.verify.claim import Claim, Finding, Part, Verdict
from peririchards.verify.claims import CLAIMS
from peririchards.verify.running import schedule
from peririchards.verify.running.tasks import examine_in_processes


def claim(name, measure):
    return Claim(
        id=name,
        part=Part.SOLVER,
        statement="",
        criterion="",
        recorded=Verdict.SUPPORTED,
        levels=(1, 2, 3),
        measure=measure,
        judge=lambda rows: Finding(Verdict.SUPPORTED, f"{len(rows)} rows"),
    )


def test_a_claim_that_raises_or_kills_its_process_spares_the_rest():
    claims = [
        claim("raises", lambda level: 1 / 0),
        claim("dies", lambda level: os._exit(1)),
        claim("fine", lambda level: [{"level": level}]),
    ]
    results = examine_in_processes(1, claims, False, None)
    assert [result.verdict for result in results] == ["inconclusive", "inconclusive", "supported"]
    assert results[0].finding.evidence == "The experiment crashed with ZeroDivisionError."
    assert [row["level"] for row in results[2].rows] == [1, 2, 3]


def test_a_claims_time_is_that_of_its_levels_where_they_ran(monkeypatch):
    clock = [0]

    def measure(level):
        clock[0] += level
        return [{"level": level}]

    monkeypatch.setattr("peririchards.verify.running.examine.perf_counter", lambda: clock[0])
    with ThreadPoolExecutor(1) as executor:
        (result,) = verify([claim("timed", measure)], executor=executor).claims
    assert result.seconds == 1 + 2 + 3


def test_figures_do_not_depend_on_the_executor():
    only, shares = ["transform-inverse", "step-limit"], []
    with ThreadPoolExecutor(2) as executor:
        here = verify(only, executor=executor, progress=shares.append)
        assert executor.submit(int).result() == 0  # left open
    assert here.claims == verify(only, jobs=2).claims
    assert shares[-1] == 1


@pytest.mark.parametrize("arguments", [{"only": []}, {"jobs": 0}, {"jobs": 10**6}])
def test_bad_arguments(arguments):
    with pytest.raises(InputError):
        verify(**arguments)


def test_the_longest_claim_starts_first_and_the_report_keeps_its_order():
    started = []

    def noting(name):
        return claim(name, lambda level: started.append(name) or [{"level": level}])

    with ThreadPoolExecutor(1) as executor:
        report = verify([noting("short"), noting("boundary-conditions")], executor=executor)
    assert started == 3 * ["boundary-conditions"] + 3 * ["short"]
    assert [result.id for result in report.claims] == ["short", "boundary-conditions"]
    assert all([row["level"] for row in result.rows] == [1, 2, 3] for result in report.claims)


def test_the_schedule_names_only_claims_that_exist():
    assert {*schedule.SECONDS, *schedule.IN_ONE_TASK} <= {each.id for each in CLAIMS}


_LATE_BLAS = """
import os, sys
from concurrent.futures import ThreadPoolExecutor
import numpy, threadpoolctl
from peririchards.verify.running.tasks import _measure

def threads():
    return [pool["num_threads"] for pool in threadpoolctl.threadpool_info()]

def measure(level):
    import scipy.linalg
    return [{"threads": threads()}]

assert "scipy.linalg" not in sys.modules
(before,) = set(threads())
with ThreadPoolExecutor(1) as executor:
    (row,) = executor.submit(_measure, measure, [1]).result().rows
assert set(row["threads"]) == {1}, row
assert set(threads()) == {before}
assert os.environ["OPENBLAS_NUM_THREADS"] == "2" and "MKL_NUM_THREADS" not in os.environ
"""


def test_a_blas_that_a_task_loads_has_one_thread_until_the_task_ends():
    others = {name: value for name, value in os.environ.items() if not name.endswith("_NUM_THREADS")}
    subprocess.run([sys.executable, "-c", _LATE_BLAS], env=others | {"OPENBLAS_NUM_THREADS": "2"}, check=True)
