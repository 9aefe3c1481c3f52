"""The three projects are made up. Their converged totals come from HYDRUS-1D 4.08 on 1,001 nodes."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from command import peririchards
from peririchards.model import InputError, load_case
from peririchards.model.printed.results import read_results
from peririchards.solver import solve

DATA = Path(__file__).parent / "data"
TOTALS = {
    "drying": {"top": -2.896, "bottom": -4.209, "final": 23.143},
    "grass": {"top": 19.112, "uptake": -18.806, "bottom": -4.607, "final": 14.714, "evaporation": 3.358},
    "pond": {"top": 9.925, "bottom": -0.004, "runoff": 3.311, "final": 29.187},
}


@pytest.mark.parametrize("name", TOTALS)
def test_an_imported_project_is_good_as_written(name, tmp_path):
    assert peririchards("import", DATA / name, "--out", tmp_path).status == 0
    assert load_case(tmp_path / "case.toml").records == load_case(DATA / name).records
    assert peririchards("run", tmp_path / "case.toml", "--out", tmp_path, "--no-plots").status == 0
    summary = json.loads((tmp_path / "summary.json").read_text())
    last = np.genfromtxt(tmp_path / "water.csv", delimiter=",", names=True)[-1]
    largest = max(abs(value) for key, value in TOTALS[name].items() if key != "final")
    for key, value in TOTALS[name].items():
        assert (
            summary["water"][key]
            == last[key.replace("final", "storage")]
            == pytest.approx(value, abs=2e-3 * largest)
        )
    assert abs(summary["water"]["imbalance"]) < 1e-10 and summary["warnings"] == []


def test_the_integral_mean_gets_evaporation_right_on_even_cells():
    run = solve(load_case(DATA / "drying", {"space.count": 100, "space.mean": "integral"}))
    assert run.water.evaporation == pytest.approx(2.895, rel=2e-3)


def changed(folder, file, old, new):
    shutil.copytree(DATA / "grass", folder / "p")
    text = (folder / "p" / file).read_text()
    assert old in text
    (folder / "p" / file).unlink()
    (folder / "p" / file.lower()).write_text(
        text.replace(old, new, 1) if new else text[: text.index(old)], newline="\r\n"
    )
    return folder / "p"


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("SELECTOR.IN", "0          0\n", "0 1\n", "line 25: .*hysteresis"),
        ("SELECTOR.IN", "0          0\n", "6 0\n", "dual porosity"),
        ("SELECTOR.IN", "2       1       1", "2 1 0.5", "inclined"),
        ("SELECTOR.IN", " t     f     f      t     f", "t f f t t", "root growth"),
        ("SELECTOR.IN", " f       f       f       f", "f f f t", "vapour"),
        ("SELECTOR.IN", "24.96", "24.x6", "line 27: '24.x6'"),
        ("SELECTOR.IN", "POptm", "", "cut off"),
        ("PROFILE.DAT", "1.000000e+000  1.000000e+000              ", "1 0.9", "line 6: .*scaling"),
        ("PROFILE.DAT", "   50 ", "", "profile.dat, line 54: .*cut off"),
        ("ATMOSPH.IN", "         50 ", "", "atmosph.in, line 58: .*cut off"),
        ("ATMOSPH.IN", "       f       f", "t f", "daily cycle"),
    ],
)
def test_what_we_lack_or_cannot_read_is_named(tmp_path, file, old, new, message):
    with pytest.raises(InputError, match=message):
        load_case(changed(tmp_path, file, old, new))


def test_years_become_days(tmp_path):
    case, grass = load_case(changed(tmp_path, "SELECTOR.IN", "days", "years")), load_case(DATA / "grass")
    assert case.time.end == 365 * 120 and case.soil.k_s * 365 == grass.soil.k_s
    assert case.records["top.flux"].total(365 * 120) == pytest.approx(grass.records["top.flux"].total(120))


def test_import_keeps_edits(tmp_path):
    (tmp_path / "case.toml").write_text("mine")
    assert peririchards("import", DATA / "pond", "--out", tmp_path).status == 2
    assert (tmp_path / "case.toml").read_text() == "mine"


@pytest.mark.slow
def test_compare_finds_the_errors_of_usual_settings(tmp_path):
    outcome = peririchards("compare", DATA / "grass", "--out", tmp_path, "--tolerance", 0.005)
    totals = json.loads((tmp_path / "comparison.json").read_text())["totals"]
    errors = [
        totals[name]["theirs"] / totals[name]["converged"] - 1 for name in ("evaporation", "bottom", "uptake")
    ]
    assert errors == pytest.approx([0.046, 0.034, -0.015], abs=1e-3)
    assert (
        outcome.status == 1
        and "uptake is 0.36 off at time 80" in outcome.err
        and (tmp_path / "comparison.png").exists()
    )


def test_compare_gates_a_table(tmp_path):
    peririchards("run", "srivastava-yeh-layers", "--out", tmp_path, "--no-plots")
    arguments = ("compare", "srivastava-yeh-layers", tmp_path, "--out", tmp_path, "--tolerance")
    assert [peririchards(*arguments, tolerance).status for tolerance in (0.02, 0.002)] == [0, 1]
    wrong = peririchards("compare", "srivastava-yeh", tmp_path / "profiles.csv", "--out", tmp_path)
    assert wrong.status == 2 and "column.depth" in wrong.err


def test_columns_that_are_not_compared_may_hold_anything(tmp_path):
    (tmp_path / "water.csv").write_text("time,top (mm),scheme\n1,20,Picard\n2,35,Newton\n")
    (table,) = read_results(tmp_path / "water.csv", load_case("storm"))
    assert {name: list(values) for name, values in table.columns.items()} == {"time": [1, 2], "top": [2, 3.5]}


def test_only_a_total_is_compared_as_one(tmp_path):
    def read(text):
        (tmp_path / "theirs.csv").write_text(text)
        return read_results(tmp_path / "theirs.csv", load_case("storm"))[0].columns

    assert list(read("time,top_head,top_flux (cm/d),bottom_mm\n1,-20,1,3\n")) == ["time", "bottom"]
    with pytest.raises(InputError, match="not a rate"):
        read("time,top (cm/d)\n1,2\n")
    with pytest.raises(InputError, match="storage stands beside depths"):
        read("time,depth,theta,storage\n1,2,0.3,99\n")
