import json
from dataclasses import replace

import numpy as np
import pytest
import xarray
from peririchards.model import Case, load_case
from peririchards.report import write_run
from peririchards.report.run.csv_files import write_water
from peririchards.report.run.files import snapshots_for
from peririchards.report.run.history import history_figure, raster
from peririchards.report.run.netcdf import dataset, write_netcdf
from peririchards.report.run.plots import profiles_figure
from peririchards.report.run.summary import describe_run
from peririchards.solver import RunStopped, solve

SHOWER = Case(
    title="Böden $\\x$ <b>雨\0\udcff",
    units={"time": "d"},
    column={"depth": 40},
    layers=[{"bottom": 10, "name": "loam"}, {"bottom": 40, "name": "sandy-loam"}],
    kernel={"horizon": 0},
    initial={"head": -100},
    top={"flux": "where(t < 0.05, 100, 0)", "max_head": 0},
    bottom={"drainage": "free"},
    source={"rate": -0.01},
    space={"method": "cells", "count": 40},
    time={"end": 0.2, "method": "adaptive"},
    output={"times": [0.1]},
)
WATER = ("storage", "top", "bottom", "source", "runoff", "imbalance", "evaporation", "uptake", "pond")


def read(path):
    return np.genfromtxt(path, delimiter=",", names=True, ndmin=1)


@pytest.fixture(scope="module")
def shower():
    return solve(SHOWER, snapshots=50)


@pytest.fixture(scope="module")
def folder(shower, tmp_path_factory):
    folder = tmp_path_factory.mktemp("shower")
    write_run(SHOWER.with_settings({"title": ""}), shower, folder, netcdf=True)
    return folder


def test_the_water_table_runs_from_the_start_to_the_summary(shower, folder):
    table, water = read(folder / "water.csv"), json.loads((folder / "summary.json").read_text())["water"]
    assert table.dtype.names == ("time", *WATER)
    assert table[0].tolist() == (0, water["initial"], *[0] * 8)
    assert table[-1].tolist() == (0.2, water["final"], *(water[name] for name in WATER[1:]))
    assert (table["storage"].tolist(), table.size > 20) == (shower.history.storage.tolist(), True)
    # The rain and the sink are known at every time. Their integrals are sums of some hundred steps.
    assert table["top"] + table["runoff"] == pytest.approx(100 * np.minimum(table["time"], 0.05), abs=1e-12)
    assert table["source"] == pytest.approx(-0.4 * table["time"], abs=1e-12)
    assert water["runoff"] > 1


@pytest.mark.parametrize("rate", ["-1000", "-0.004", "where(7.01 < t < 7.2, sqrt(-z - 1), 0)"])
def test_a_stopped_run_has_a_finite_water_table(tmp_path, rate):
    with pytest.raises(RunStopped) as stop:
        solve(load_case("berino", {"source.rate": rate}), snapshots=50)
    solution = stop.value.solution
    write_water(solution, tmp_path / "water.csv")
    table = read(tmp_path / "water.csv")
    assert np.isfinite(table.tolist()).all()
    assert table[["time", "storage"]][-1].tolist() == (solution.times[-1], solution.water.final)


def test_xarray_reads_the_numbers_of_the_tables(folder):
    profiles, water = read(folder / "profiles.csv"), read(folder / "water.csv")
    with xarray.open_dataset(folder / "run.nc") as run:
        rows = run[["theta", "head"]].to_dataframe(["time", "depth"]).reset_index()
        assert all(rows[name].tolist() == profiles[name].tolist() for name in profiles.dtype.names)
        assert run.water_time.values.tolist() == water["time"].tolist()
        assert all(run[name].values.tolist() == water[name].tolist() for name in WATER)
        assert run.theta.standard_name == "volume_fraction_of_condensed_water_in_soil"
        assert (run.depth.standard_name, run.depth.positive) == ("depth", "down")
        units = [run[name].units for name in ("theta", "head", "depth", "top", "time", "water_time")]
        assert units == ["1", "cm", "cm", "cm", "d", "d"]
        assert not any("_FillValue" in run[name].encoding for name in run.coords)


def test_only_a_file_with_dates_claims_cf(shower):
    assert "Conventions" not in dataset(SHOWER, shower).attrs
    dated = dataset(SHOWER.with_settings({"time.start": "2021-06-28"}), shower)
    assert (dated.Conventions, dated.time.units) == ("CF-1.8", "days since 2021-06-28 00:00:00")


@pytest.mark.parametrize("engine", [None, "scipy"])
def test_a_title_stays_text_in_netcdf(shower, tmp_path, engine):
    write_netcdf(SHOWER, shower, tmp_path / "run.nc")
    with xarray.open_dataset(tmp_path / "run.nc", engine=engine) as run:
        assert run.title == "Böden $\\x$ <b>雨 ?"


def test_output_depths_are_sorted_and_given_once_in_netcdf(tmp_path):
    case = SHOWER.with_settings({"output.depths": [20, 5, 20, 0]})
    solution = solve(case)
    write_netcdf(case, solution, tmp_path / "run.nc")
    with xarray.open_dataset(tmp_path / "run.nc") as run:
        assert run.depth.values.tolist() == [0, 5, 20]
        assert run.theta.sel(depth=solution.depths).values.tolist() == solution.theta.tolist()


def test_both_sides_of_a_jump_are_kept_in_netcdf(tmp_path):
    settings = {"initial.theta": "where(z < 10, 0.25, 0.15)", "top": None, "bottom": None, "time.end": 0.06}
    case = load_case("berino", settings | {"space.method": "elements", "space.tolerance": 1e-4})
    solution = solve(case)
    write_netcdf(case, solution, tmp_path / "run.nc")
    with xarray.open_dataset(tmp_path / "run.nc") as run:
        assert (np.diff(solution.depths).min(), np.diff(run.depth).min() > 0) == (0, True)
        assert (np.abs(run.depth.values - solution.depths) <= np.spacing(solution.depths)).all()
        assert run.theta.values.tolist() == solution.theta.tolist()


def test_the_picture_puts_each_value_at_its_depth_and_time(shower):
    times, depths = np.array([0, 1, 10.0]), np.array([0, 4, 40.0])  # unequal, as nodes and steps are
    history = replace(
        shower.history, times=times, theta_times=times, depths=depths, theta=times[:, None] + 100 * depths
    )
    pixels = raster(load_case("berino", {"column.depth": 40}), history)
    z, t = ((np.arange(count) + 0.5) / count for count in pixels.shape)
    np.testing.assert_allclose(pixels, 10 * t + 4000 * z[:, None], rtol=1e-13)  # a plane, to round-off


def test_showers_shorter_than_a_pixel_are_averaged(shower):
    times = np.arange(3651.0)
    history = replace(shower.history, times=times, theta_times=times, theta=np.outer(times % 2, np.ones(40)))
    # A column spans 5.7 days, so the odd day moves its mean by less than 0.1. One sample would give 0 to 1.
    assert np.abs(raster(SHOWER, history) - 0.5).max() < 0.1


def test_the_pictures_show_the_layers_with_the_surface_up(shower):
    assert set(raster(SHOWER, shower.history)[:10, -1]) == {raster(SHOWER, shower.history)[0, -1]}  # a cell
    for figure in (profiles_figure(SHOWER, shower), history_figure(SHOWER, shower)):
        axes = figure.axes[0]
        marks = [line.get_ydata()[0] for line in axes.lines if line.get_label() == "layer interface"]
        assert (marks, axes.yaxis_inverted()) == ([10], True)
    flows = {line.get_label(): line.get_ydata()[-1] for line in figure.axes[-1].lines}
    assert (flows["runoff"], flows["rain"]) == (shower.water.runoff, pytest.approx(5))


def test_the_terminal_names_the_flows_that_there_are(shower):
    assert f"Runoff (cm): {shower.water.runoff:.4g}, of 5 given" in describe_run(SHOWER, shower)
    closed = load_case("berino", {"top": None, "bottom": None})
    text = describe_run(closed, solve(closed))
    assert [word for word in ("top", "bottom", "source", "Runoff") if word in text] == ["source"]


def test_the_finest_grid_gets_few_snapshots():
    assert snapshots_for(SHOWER.with_settings({"space.count": 100_000})) == 40 < snapshots_for(SHOWER)
