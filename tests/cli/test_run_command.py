import json
import signal
import sys

import numpy as np
import pytest
from command import peririchards
from peririchards.cli.options import repeat_options
from peririchards.model import load_case
from peririchards.solver import solve
from references import OPERATOR


def test_run_writes_floats_that_read_back_exactly(tmp_path):
    status, out, err = peririchards("run", "sand", "--out", tmp_path, "--set", "title=$\\x$ [red]<b>")
    assert (status, "[red]<b>: complete" in out, "pinned" in err) == (0, True, True)
    table, solution = (
        np.genfromtxt(tmp_path / "profiles.csv", delimiter=",", names=True),
        solve(load_case("sand")),
    )
    assert table.dtype.names == ("time", "depth", "theta", "head")
    assert table["theta"].tolist() == solution.theta.ravel().tolist()
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (summary["format"], summary["status"], summary["unknowns"]) == (1, "complete", 101)
    assert list(summary["water"])[:7] == [
        "initial",
        "final",
        "top",
        "bottom",
        "source",
        "runoff",
        "imbalance",
    ]
    for picture in ("profiles.png", "history.png"):
        assert (tmp_path / picture).read_bytes().startswith(b"\x89PNG")
    # Snapshots were taken, and the profiles above show that they changed no step.
    assert len((tmp_path / "water.csv").read_text().splitlines()) > 100


def test_the_sink_as_printed_exits_3_and_keeps_the_start(tmp_path):
    status, _, err = peririchards("run", "berino", "--out", tmp_path, "--set", "source.rate=-1000")
    assert (status, "depth 29.99 cm, t = 0.06 s" in err) == (3, True)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (summary["status"], "depth 29.99 cm, t = 0.06 s" in summary["warnings"][-1]) == ("stopped", True)
    assert err.count("depth 29.99 cm") == 1
    assert np.isfinite(np.loadtxt(tmp_path / "profiles.csv", delimiter=",", skiprows=1)).sum() == 4 * 101


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("soil.n=0.9", "berino: soil.n"),
        ("soil.n", "table.key=value"),
        ("title.x=1", "not a table"),
        ("initial.theta=9**9**9**9", "berino: initial.theta"),
        ("time.step=100", "berino: time.step"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(tmp_path, setting, message):
    status, out, err = peririchards("run", "berino", "--out", tmp_path, "--set", setting)
    assert (status, out, message in err, list(tmp_path.iterdir())) == (2, "", True, [])


def test_netcdf_without_its_extra_is_refused_before_solving(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    monkeypatch.setattr("peririchards.solver.solve", None)
    status, out, err = peririchards("run", "berino", "--netcdf", "--out", tmp_path)
    assert (status, out, 'pip install ".[netcdf]"' in err, list(tmp_path.iterdir())) == (2, "", True, [])


def test_an_earlier_netcdf_file_is_kept_and_named(tmp_path):
    (tmp_path / "run.nc").write_text("earlier")
    for flags, stale in (((), True), (("--netcdf",), False)):
        status, _, err = peririchards("run", "berino", "--no-plots", "--out", tmp_path, *flags)
        told = ["run.nc" in text for text in (err, (tmp_path / "summary.json").read_text())]
        assert (status, told, (tmp_path / "run.nc").read_bytes() == b"earlier") == (0, [stale] * 2, stale)


def test_an_unwritable_folder_is_refused(tmp_path):
    (tmp_path / "file").touch()
    status, _, err = peririchards("run", "berino", "--out", tmp_path / "file")
    assert (status, "--out" in err) == (2, True)


@pytest.mark.parametrize("writer", ["run.plots.profiles_figure", "run.netcdf.write_netcdf"])
def test_an_interrupted_run_leaves_the_earlier_files(tmp_path, monkeypatch, writer):
    def interrupt(*_):
        raise KeyboardInterrupt

    (tmp_path / "profiles.csv").write_text("earlier")
    monkeypatch.setattr(f"peririchards.report.{writer}", interrupt)
    assert peririchards("run", "berino", "--netcdf", "--out", tmp_path).status == 130
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"profiles.csv": "earlier"}


@pytest.mark.skipif(sys.platform == "win32", reason="no SIGHUP")
@pytest.mark.parametrize(("nohup", "status", "files"), [(False, 129, 0), (True, 0, 5)])
def test_a_hang_up_leaves_no_unfinished_file(tmp_path, monkeypatch, nohup, status, files):
    def hang_up(_, path):
        path.touch()
        signal.raise_signal(signal.SIGHUP)

    monkeypatch.setattr("peririchards.report.run.plots.save", hang_up)
    # In place of the default action, which would end the tests.
    before = signal.signal(signal.SIGHUP, signal.SIG_IGN if nohup else lambda *_: None)
    try:
        outcome = peririchards("run", "berino", "--out", tmp_path)
    finally:
        signal.signal(signal.SIGHUP, before)
    assert (outcome.status, len(list(tmp_path.iterdir()))) == (status, files)


def test_missing_glyphs_draw_one_warning(tmp_path):
    status, _, err = peririchards("run", "berino", "--out", tmp_path, "--set", "title=土壤水分 मिट्टी")
    assert (status, err.count("font lacks"), "Glyph" in err, "Matplotlib" in err) == (0, 1, False, False)


def test_a_printed_example_is_the_shipped_case(tmp_path):
    assert "berino" in peririchards("examples").out
    (tmp_path / "copy.toml").write_text(peririchards("examples", "sand").out)
    assert load_case(tmp_path / "copy.toml") == load_case("sand")
    assert "def solve(" in peririchards("examples", "cell_solver.py").out
    assert peririchards("examples", "silt").status == 2


def test_operator_prints_both_references():
    status, out, _ = peririchards(
        "operator", "berino", "--depth", 7.5, "--depth", 0, "--digits", 40, "--json"
    )
    first, second = json.loads(out)["values"]
    assert (status, first["oracle"], second["depth"]) == (0, OPERATOR["berino"][7.5], 0)
    assert first["solver"] == pytest.approx(float(first["oracle"]), rel=1e-13)  # as promised
    assert OPERATOR["berino"][7.5][:30] in peririchards("operator", "berino", "--depth", 7.5).out
    assert peririchards("operator", "berino", "--depth", 31).status == 2


def test_an_option_takes_several_values():
    assert repeat_options(["--only", "a", "b", "--out", "c"]) == ["--only", "a", "--only", "b", "--out", "c"]
    assert repeat_options(["--set", "a=1", "b=2", "sand"]) == ["--set", "a=1", "--set", "b=2", "sand"]
