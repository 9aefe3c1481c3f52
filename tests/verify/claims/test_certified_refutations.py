"""The commands that a report gives repeat its numbers, and bounds that decide nothing refute nothing."""

import json
import shlex
from dataclasses import replace
from fractions import Fraction

import pytest
from command import peririchards
from peririchards import oracle
from peririchards.verify.claim import Verdict
from peririchards.verify.claims.paper import maximum_principle, printed_scheme
from peririchards.verify.running.examine import examine

PRINTED = replace(
    printed_scheme.CLAIM, levels=[(name, n) for name in ("sand", "berino") for n in (12, 16, 24)]
)
MAXIMUM = replace(
    maximum_principle.MAXIMUM_PRINCIPLE,
    levels=[maximum_principle.Level(soil, 24, 4) for soil in ("sand", "berino")],
)


@pytest.fixture
def paste(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(command, *more):
        program, *arguments = words = shlex.split(command)
        assert program == "peririchards" and shlex.join(words) == command  # nothing for a shell to expand
        status, out, _ = peririchards(*arguments, *more)
        assert status == 0
        return out

    return run


def test_the_printed_scheme_is_reproduced(paste):
    result = examine(PRINTED)
    assert result.verdict == Verdict.REFUTED
    for command, row in zip(result.finding.reproduce[:-1], result.rows[2::3], strict=True):
        (value,) = json.loads(paste(command, "--json"))["values"]
        assert value["certified"] and float(value["lower"]) == row["L(0)"]
        # The solver's formula is in floats, and its four terms cancel a digit or two.
        assert value["solver"] == pytest.approx(row["printed(0)"], rel=1e-12, abs=0)
        assert 3 < row["gap at least"] < row["gap at most"]
        assert row["gap at most"] == pytest.approx(abs(value["solver"] / row["L(0)"] - 1), rel=1e-12)


def test_the_maximum_principle_is_reproduced(paste):
    result = examine(MAXIMUM)
    assert result.verdict == Verdict.REFUTED
    for command, row in zip(result.finding.reproduce[:-1], result.rows, strict=True):
        (value,) = json.loads(paste(command, "--json"))["values"]
        assert (value["lower"], value["upper"]) == (row["L(θ⁰) at least"], row["L(θ⁰) at most"])
        assert Fraction(value["lower"]) > 0


@pytest.mark.parametrize("claim", [PRINTED, MAXIMUM], ids=lambda claim: claim.id)
@pytest.mark.parametrize("ends", [None, (Fraction(-1), Fraction(-1, 10**9)), (Fraction(-1), Fraction(1))])
def test_bounds_that_do_not_show_it_refute_nothing(monkeypatch, claim, ends):
    monkeypatch.setattr(oracle, "certify", lambda case, z, digits: [oracle.Enclosure.of(z[0], ends, digits)])
    result = examine(claim)
    assert result.verdict == Verdict.INCONCLUSIVE and len(result.rows) == len(claim.levels)
    assert result.finding.reproduce  # judged, not crashed
