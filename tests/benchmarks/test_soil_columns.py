"""The benchmarks on cells refuse wrong answers, and treat their baselines fairly. None asserts a time."""

from dataclasses import replace

import numpy as np
import pytest
from peririchards.model import load_case
from peririchards.solver import solve


@pytest.fixture
def celia(module, monkeypatch):
    celia = module("celia")
    race = celia.race
    monkeypatch.setattr(celia, "race", lambda *jobs, rounds: race(*jobs, rounds=1))
    monkeypatch.setattr(celia, "_TOLERANCES", [1e-4])
    return celia


@pytest.mark.parametrize("form", ["θ", "h"])
def test_lsoda_solves_the_same_cells(celia, form):
    ours = celia._by_cells(celia._case(40, 1e-9))
    # Order 2 leaves about tolerance^(2/3). A harmonic mean or a misplaced end would differ by 1e-3.
    assert np.abs(celia.by_lsoda(40, form, 1e-9) - ours).max() < 1e-6


def test_the_loosest_tolerance_is_not_a_lucky_one(celia, monkeypatch):
    right = celia.by_lsoda(200, "θ", 1e-4)
    faults = {1e-4: 0, 1e-3: 0, 1e-2: np.nan, 1e-1: 0}
    monkeypatch.setattr(celia, "_TOLERANCES", list(faults))
    assert celia.loosest(lambda tolerance: right + faults[tolerance], celia._COARSE[0]) == 1e-3


FAULTS = {
    "none": lambda theta: theta,
    "gain": lambda theta: theta + 1e-4,
    "profile": lambda theta: np.roll(theta, 2),
    "nan": lambda theta: theta * np.nan,
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("side", ["_by_cells", "by_lsoda"])
def test_either_side_must_reach_the_accuracy(celia, side, fault, monkeypatch):
    right = getattr(celia, side)
    monkeypatch.setattr(celia, side, lambda *given: FAULTS[fault](right(*given)))
    assert (celia.against_lsoda(*celia._COARSE).outcome == "wrong answer") == (fault != "none")


@pytest.mark.parametrize(("cells", "refused"), [(80, False), (800, True), (10, True)])
def test_simpeg_must_be_less_accurate_but_not_wrong(celia, cells, refused, monkeypatch):
    monkeypatch.setattr(celia, "find_spec", lambda _: True)
    monkeypatch.setattr(celia, "version", lambda _: "stand-in")
    monkeypatch.setattr(celia, "by_simpeg", lambda *_: celia.by_lsoda(cells, "θ", 1e-4))
    assert (celia.against_simpeg().outcome == "wrong answer") == refused


def test_without_simpeg_its_row_says_so(celia, module, monkeypatch):
    monkeypatch.setattr(celia, "find_spec", lambda _: None)
    row = module("harness.tables")._cells(celia.against_simpeg())
    assert row[2:] == ("", "not measured", "SimPEG is not installed", "")


def test_lost_water_a_skipped_shower_and_no_ponding_are_refused(module, tmp_path):
    benchmark, rain = module("rain"), np.array([0.01, 0, 16, 0.3])
    write_case = module("weather").write_case

    def run(rain):
        return solve(load_case(write_case(tmp_path, rain)))

    right = run(rain)
    leaky = replace(right, history=replace(right.history, bottom=right.history.bottom * (1 + 1e-6)))
    pairs = [
        (right, rain),
        (leaky, rain),
        (run(rain * (rain > 0.1)), rain),
        (run(rain.clip(0, 1)), rain.clip(0, 1)),
    ]
    assert [benchmark.water_error(*pair) <= benchmark._CLOSES for pair in pairs] == [
        True,
        False,
        False,
        False,
    ]


@pytest.mark.parametrize("chosen", [True, False])
def test_the_fft_is_credited_only_if_it_is_chosen(module, chosen, monkeypatch, tmp_path):
    fft = module("fft")
    monkeypatch.setitem(fft._WIDE, "space.count", 60)
    monkeypatch.setattr(fft.krylov, "fft_is_faster", lambda *_: chosen)
    (figure,) = fft.measure(tmp_path)
    assert (figure.outcome != "wrong answer") == chosen
