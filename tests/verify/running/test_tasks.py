import os
from concurrent.futures import ThreadPoolExecutor

import pytest
from peririchards.model import InputError
from peririchards.verify import verify
from peririchards.verify.claim import Claim, Finding, Part, Verdict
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
