"""Tables within a case: where they are found, that they are kept, and that every method sees them."""

import json
import pickle
import shutil
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from columns import FREE, column
from command import peririchards
from peririchards import oracle
from peririchards.model import InputError, load_case
from peririchards.model.tables.record.records import Record
from peririchards.solver import solve
from peririchards.solver.inputs.data import data_breaks

DATA = Path(__file__).parent / "data"
CASE = """
units = { time = "d" }
column = { depth = 30 }
soil = { name = "loam" }
kernel = { horizon = 0 }
initial = { file = "profile-missing-values.csv" }
top = { file = "rain-dates.csv", max_head = 0 }
bottom = { drainage = "free" }
space = { method = "cells", count = 30 }
time = { end = 5, method = "adaptive" }
"""
SPECTRAL = {"kernel.horizon": 20, "space.method": "chebyshev", "space.degree": 16}


@pytest.fixture
def site(tmp_path, monkeypatch):
    shutil.copytree(DATA, tmp_path / "site")
    (tmp_path / "site/case.toml").write_text(CASE)
    monkeypatch.chdir(tmp_path)
    return Path("site/case.toml")


def test_a_case_keeps_its_data(site):
    case = load_case(site)
    shutil.rmtree("site")
    copy = pickle.loads(pickle.dumps(case)).with_settings({"space.count": 30})
    assert copy == case and hash(copy) == hash(case)
    assert copy.table_warnings == case.table_warnings != []
    converted = copy.with_settings({"units.time": "h", "units.length": "mm"})
    assert (converted.top.file.starts[1], converted.top.file.fluxes[1]) == (24, Fraction(1, 2))


def test_other_data_make_another_case(site):
    before = load_case(site)
    Path("site/profile-missing-values.csv").write_text("depth,theta\n0,0.3\n")
    assert load_case(site) != before and load_case(site).initial.theta != before.initial.theta


def test_where_a_table_is_looked_for(site):
    Path("rain-dates.csv").write_text("time,flux\n0,7\n5,7\n")
    assert load_case(site).top.file.end == 5
    assert load_case(site, {"top.file": "rain-dates.csv"}).top.file.end == 10
    assert load_case(site, {"top.file": "rain-clean.csv"}).top.file.end == 5
    assert column(top={"file": "rain-dates.csv"}).top.file.end == 10
    Path("site/rain-dates.csv").unlink()
    with pytest.raises(InputError, match=r"case\.toml: top\.file: site.rain-dates\.csv: no such file"):
        load_case(site)
    with pytest.raises(InputError, match="not a path"):
        load_case(site, {"top.file": 3})


def test_a_setting_replaces_a_file_and_a_file_a_setting(site):
    case = load_case(site).with_settings(
        {"initial.head": -50, "top.flux": 1, "bottom.file": "site/rain-clean.csv"}
    )
    assert (case.initial.file, case.initial.theta, case.top.file, case.bottom.drainage) == (None,) * 4
    assert case.top.max_head == 0 and case.bottom.file.starts == (0, 1, 2, 3, 4)
    assert case.with_settings({"initial.file": "site/profile-clean.csv"}).initial.head is None
    with pytest.raises(InputError, match="exactly one"):
        column(initial={"file": "site/profile-clean.csv", "theta": 0.2})


def test_a_skipped_row_reaches_the_terminal_and_the_summary(site):
    result = peririchards("run", site, "--out", "out")
    summary = json.loads(Path("out/summary.json").read_text())
    (warning,) = summary["warnings"]
    assert "skipped rows 3, 5, 7 and 9" in warning and "skipped rows" in " ".join(result.err.split())
    assert summary["water"]["top"] == pytest.approx(2.35, rel=1e-12)  # round-off over some hundred steps


def showers(tmp_path, method, space):
    """0.03 cm in two showers, each far shorter than a step."""
    (tmp_path / "r.csv").write_text("time (s),rain (mm)\n0,0\n1000,0.1\n1060,0\n5000,0.2\n5090,0\n9000,0\n")
    time = {"end": 0.1, "method": method} | ({} if method == "adaptive" else {"step": 0.01})
    settings = {"top.file": tmp_path / "r.csv", "space.count": 20, "output.every": 1000 / 86400} | space
    return column(settings, time=time, bottom=FREE)


@pytest.mark.parametrize("space", [{}, SPECTRAL], ids=["cells", "chebyshev"])
@pytest.mark.parametrize("method", ["forward-euler", "backward-euler", "adaptive"])
def test_no_shower_is_skipped(tmp_path, monkeypatch, method, space):
    case = showers(tmp_path, method, space)
    # A constant flux is integrated exactly by every method, which leaves round-off.
    assert solve(case).water.top == pytest.approx(0.03, rel=1e-11)
    monkeypatch.setattr(Record, "changes", np.zeros(0))  # the control: steps that do not land on them
    assert solve(case.with_settings({"output": None})).water.top < 0.001


def test_the_solver_and_the_oracle_see_a_profile_as_its_formula(tmp_path):
    (tmp_path / "p.csv").write_text("depth,theta\n3,0.26\n13,0.2\n")
    measured = load_case("berino", {"initial.file": tmp_path / "p.csv"})
    typed = load_case("berino", {"initial.theta": "0.26 - 0.006*min(max(z - 3, 0), 10)"})
    assert data_breaks(measured, None, None) == {3: 1, 13: 1}
    (found,), (expected,) = (oracle.operator(case, [12.1], digits=20) for case in (measured, typed))
    assert abs(found.value - expected.value) <= found.error + expected.error < 1e-15 * abs(found.value)
