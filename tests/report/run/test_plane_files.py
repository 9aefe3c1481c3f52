"""The files of a plane's run."""

import json

import numpy as np
import pytest
import xarray
from command import peririchards
from peririchards.model import load_case
from peririchards.report import write_run
from peririchards.report.run.summary import describe_run
from peririchards.solver import solve
from PIL import Image

CASE = load_case(
    "vauclin",
    {
        "space.count": 10,
        "cracks": [{"points": [[100, 0], [110, 90]], "flux": 0.1, "opens": 2.5}],
        "emitters": [{"x": 200, "depth": 30, "rate": 5}],
        "top": [
            {"from": 0, "to": 50, "flux": 14.8},
            {"from": 60, "to": 90, "evaporation": "x/7500", "min_head": -900},
        ],
    },
)


@pytest.fixture(scope="module")
def run():
    return solve(CASE, snapshots=4)


def test_the_tables_and_netcdf_hold_each_value_at_its_place(run, tmp_path):
    write_run(CASE, run, tmp_path, netcdf=True, plots=False)
    profiles, water = (
        np.genfromtxt(tmp_path / name, delimiter=",", names=True) for name in ("profiles.csv", "water.csv")
    )
    assert profiles.dtype.names == ("time", "x", "depth", "theta", "head")
    (row,) = profiles[(profiles["time"] == 3) & (profiles["x"] == 50) & (profiles["depth"] == 70)]
    assert (row["theta"], row["head"]) == (run.theta[1, 2, 3], run.head[1, 2, 3])
    summary = json.loads((tmp_path / "summary.json").read_text())["water"]
    with xarray.open_dataset(tmp_path / "run.nc") as stored:
        assert stored.theta.sel(time=3, x=50, depth=70) == row["theta"] and stored.cracks.units == "cm2"
        for name in ("left", "right", "cracks"):
            assert water[name][-1] == summary[name] == stored[name][-1] == getattr(run.water, name)


def test_the_terminal_gives_areas(run):
    text = describe_run(CASE, run)
    assert f"right {run.water.right:+.4g}, cracks +99.61, source +40" in text
    assert "Evaporation (cm²): " in text and "of a demand of 2.4" in text


def test_the_maps_show_each_time_with_the_cracks_that_are_open(run):
    maps = [axes for axes in run.plot().axes if axes.get_title()]
    assert [axes.get_title() for axes in maps] == [f"t = {t} h" for t in (2, 3, 4, 8)]
    assert [[line.get_label() for line in axes.lines].count("crack") for axes in maps] == [0, 1, 1, 1]
    colours, table = maps[-1].collections
    assert np.array_equal(colours.get_array(), run.theta[-1].T) and maps[-1].yaxis_inverted()
    assert 60 < table.get_paths()[0].vertices[:, 1].min() < 100


def test_an_animation_is_written_on_request(run, tmp_path):
    write_run(CASE, run, tmp_path, plots=False, animate=True)
    with Image.open(tmp_path / "animation.gif") as film:
        assert film.n_frames >= 5
    outcome = peririchards("run", "storm", "--animate", "--out", tmp_path)
    assert (outcome.status, "only a plane" in outcome.err) == (2, True)
