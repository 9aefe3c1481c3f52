"""A finished run keeps its numbers, whatever goes wrong in writing them."""

import json
import os
import subprocess
import sys

import matplotlib
import pytest
from command import peririchards
from peririchards.model import InputError
from peririchards.report import comparison, files
from peririchards.report.run import history


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.is_file()}


def test_a_file_that_cannot_be_replaced_leaves_the_folder_old_and_keeps_the_new(monkeypatch, tmp_path):
    files.write_together(tmp_path, {name: files.text_writer("old") for name in ("a", "open")})
    replace = os.replace

    def refusing(source, target):
        if target.name == "open":
            raise PermissionError(13, "Permission denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", refusing)
    with pytest.raises(InputError, match=r"cannot replace .*open: Permission denied") as error:
        files.write_together(tmp_path, {name: files.text_writer("new") for name in ("a", "b", "open", "z")})
    (kept,) = (path for path in tmp_path.iterdir() if path.is_dir())
    assert contents(tmp_path) == {"a": "old", "open": "old"} and kept.name in str(error.value)
    assert contents(kept) == dict.fromkeys(("a", "b", "open", "z"), "new")


def test_a_folder_in_the_way_is_left_alone(tmp_path):
    (tmp_path / "water.csv" / "mine").mkdir(parents=True)
    outcome = peririchards("run", "berino", "--no-plots", "--out", tmp_path)
    assert outcome.status == 2 and "water.csv" in outcome.err and (tmp_path / "water.csv" / "mine").exists()
    assert not (tmp_path / "profiles.csv").exists() and list(tmp_path.glob("new-*/profiles.csv"))


def test_files_are_staged_with_the_usual_rights(tmp_path):
    modes = []
    files.write_together(tmp_path, {"a": lambda path: modes.append(path.parent.stat().st_mode)})
    (tmp_path / "usual").mkdir()
    assert modes == [(tmp_path / "usual").stat().st_mode]


def test_tex_in_a_users_settings_is_passed_over(tmp_path):
    with matplotlib.rc_context({"text.usetex": True}):
        assert peririchards("run", "berino", "--out", tmp_path).status == 0
    assert (tmp_path / "profiles.png").exists() and (tmp_path / "history.png").exists()


def test_a_picture_that_fails_is_a_warning(monkeypatch, tmp_path):
    monkeypatch.setattr(history, "raster", lambda *_: 1 / 0)
    outcome = peririchards("run", "berino", "--out", tmp_path)
    assert outcome.status == 0 and "history.png could not be drawn" in outcome.err
    assert "ZeroDivisionError" in json.loads((tmp_path / "summary.json").read_text())["warnings"][-1]
    assert (tmp_path / "profiles.csv").exists() and (tmp_path / "profiles.png").exists()


def test_a_comparison_keeps_its_numbers_too(monkeypatch, tmp_path):
    monkeypatch.setattr(comparison, "_draw_totals", lambda *_: 1 / 0)
    (tmp_path / "theirs.csv").write_text("time,top\n0.1,0.09\n")
    outcome = peririchards("compare", "srivastava-yeh", tmp_path / "theirs.csv", "--out", tmp_path)
    assert outcome.status == 0 and "comparison.png could not be drawn" in outcome.err
    assert json.loads((tmp_path / "comparison.json").read_text())["totals"]["top"]["theirs"] == 0.09


def test_a_notebooks_backend_does_not_stop_a_command(tmp_path):
    command = [sys.executable, "-m", "peririchards.cli", "verify", "--only", "kernel-beta", "--jobs", "1"]
    subprocess.run(command, cwd=tmp_path, env=os.environ | {"MPLBACKEND": "not-installed"}, check=True)
    assert "<svg" in (tmp_path / "results" / "verify" / "report.html").read_text(encoding="utf-8")
