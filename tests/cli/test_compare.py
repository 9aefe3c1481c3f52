"""`compare` on a column whose inflow is known exactly: a steady flux of 0.9 at the top."""

import json
from functools import cache

import numpy as np
import pytest
from command import peririchards
from peririchards.model import load_case
from peririchards.model.writing import case_text
from peririchards.report import comparison as report
from peririchards.solver import solve

CASE = "srivastava-yeh"
END = 1 / 3
FLUX = 0.9
SOLVED = {}


def solve_once(case, **options):
    """Most tables here differ only in their values, and so ask for the same converged run."""
    key = (case_text(case), options.get("snapshots"))
    if key not in SOLVED:
        SOLVED[key] = solve(case, **options)
    return SOLVED[key]


@pytest.fixture
def compare(tmp_path, monkeypatch):
    monkeypatch.setattr("peririchards.solver.solve", solve_once)
    monkeypatch.setattr(report, "_draw", lambda found, path: path.touch())

    def run(*tables, tolerance=1e-3):
        paths = [tmp_path / f"{number}.txt" for number in range(len(tables))]
        for path, text in zip(paths, tables, strict=True):
            path.write_text(text)
        options = ["--set", f"time.end={END}", "output.times=[0]", "--out", tmp_path]
        return peririchards("compare", CASE, *paths, *options, *["--tolerance", tolerance] * bool(tolerance))

    return run


def totals(times, errors=0.0, time_format=".10f", value_format=".8f"):
    rows = zip(times, FLUX * np.array(times) + errors, strict=True)
    return "time,top\n" + "".join(f"{time:{time_format}},{top:{value_format}}\n" for time, top in rows)


@cache
def finer_run(times):
    settings = {"space": {"method": "cells", "tolerance": 1e-4}, "time": {"end": END, "method": "adaptive"}}
    return solve(load_case(CASE, settings | {"output": {"times": list(times), "depths": [1, 2, 5, 10]}}))


def profiles(times, error=0.0, time_format=".10f", value_format=".8f"):
    run = finer_run(tuple(times))
    return "time depth theta\n" + "".join(
        f"{time:{time_format}} {depth:g} {value + error:{value_format}}\n"
        for time, theta in zip(run.times, run.theta, strict=True)
        for depth, value in zip(run.depths, theta, strict=True)
        if time in times
    )


TIMES = np.linspace(0, END, 8)[1:]


def test_a_run_that_died_fails(compare):
    assert compare(totals(TIMES)).status == 0
    for table in (totals(TIMES[:-1]), profiles(TIMES[:-1])):
        outcome = compare(table)
        assert outcome.status == 1 and "stop at time 0.285714" in outcome.err
    assert "Warning: the totals stop" in compare(totals(TIMES[:2]), tolerance=None).err


def test_profiles_that_are_cut_off_fail_beside_whole_totals(compare):
    assert compare(totals(TIMES), profiles(TIMES)).status == 0
    assert compare(totals(TIMES), profiles(TIMES[:3])).status == 1
    outcome = compare(profiles(TIMES).rsplit("\n", 3)[0])
    assert outcome.status == 1 and "2 of the 4 depths" in outcome.err


@pytest.mark.parametrize("count", [7, 5000])
def test_an_error_at_any_one_time_fails(compare, tmp_path, count):
    times = np.linspace(0, END, count + 1)[1:]
    assert compare(totals(times)).status == 0
    outcome = compare(totals(times, 0.001 * (np.arange(count) == 3)))
    assert outcome.status == 1 and f"top is 0.001 off at time {times[3]:g}" in outcome.err
    top = json.loads((tmp_path / "comparison.json").read_text())["totals"]["top"]
    assert (top["theirs"], top["largest_error"]) == pytest.approx((0.3, 0.001), rel=1e-4)


@pytest.mark.parametrize("formats", [{"time_format": ".2f"}, {"value_format": ".2f"}, {"time_format": ".2g"}])
def test_printed_digits_are_allowed_for_and_no_more(compare, formats):
    assert compare(totals(TIMES, **formats)).status == 0
    assert compare(totals(TIMES, 0.012, **formats)).status == 1
    assert compare(profiles(TIMES, **formats)).status == 0
    assert compare(profiles(TIMES, 0.012, **formats)).status == 1


def test_short_numbers_are_no_excuse(compare):
    assert compare(totals(TIMES, value_format=".0f")).status == 1
    assert compare(profiles(TIMES, value_format=".0f")).status == 1
    # Evenly spaced times were not rounded, so they cannot hide a lag.
    lagging = "time,top\n" + "".join(f"{n / 100:.2f},{FLUX * (n / 100 - 0.003):.6f}\n" for n in range(1, 31))
    assert "top is 0.0027 off" in compare(lagging).err


def test_each_column_that_is_passed_over_is_named(compare):
    outcome = compare(f"time,top,drainage,theta\n{END},0.3,5,0.1\n")
    assert outcome.status == 0 and "passed over drainage, theta." in outcome.out


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,drainage\n0.1,2\n", "its columns are time, drainage, so nothing can be compared"),
        ("time,depth,moist\n0.1,2,0.3\n", "nothing can be compared"),
        ("time,top\n0.1,0.09\n0.2,NaN\n", "missing value in row 3"),
        ("time,top\n0.1,0.09\n0.2,Infinity\n", "missing value in row 3"),
        ("time,top,storage\n0.1,0.09,3\n0.2,0.1\n", "row 3 has fewer cells"),
        ("time,top,top\n0.1,0.09,3\n", "stands twice"),
    ],
)
def test_bad_tables(compare, text, cause):
    outcome = compare(text)
    assert outcome.status == 2 and cause in outcome.err
