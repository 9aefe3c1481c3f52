"""Runs that could stop, or lose water: roots in dry soil, porous plates, and jumps beside other faces."""

import numpy as np
import pytest
from columns import FREE, GARDNER, column
from peririchards.model.physics.textures import TEXTURES
from peririchards.solver import solve
from peririchards.solver.cells import grid

COARSE = {"theta_r": 0.03, "theta_s": 0.4, "k_s": 1000}
STEEP = {
    "n=6": COARSE | {"alpha": 0.15, "n": 6},
    "n=10": COARSE | {"alpha": 0.05, "n": 10},
    "gardner": GARDNER | {"alpha": 0.1, "k_s": 100},
    "brooks-corey": COARSE | {"model": "brooks-corey", "alpha": 0.1, "n": 4},
}
SOILS = {name: {"name": name} for name in TEXTURES} | STEEP
FEDDES = {"stress": "feddes", "heads": [0, 0, -400, -400, -15000], "rates": [0.5, 0.1]}
S_SHAPED = {"stress": "s-shaped", "h50": -800, "p": 3}
ADAPTIVE = {"method": "adaptive"}


def drought(soil, roots, mean="arithmetic", time=ADAPTIVE):
    return column(
        column={"depth": 50},
        soil=soil,
        initial={"head": -30},
        roots={"transpiration": 0.5, "density": "1"} | roots,
        space={"method": "cells", "count": 20, "mean": mean},
        time={"end": 100} | time,
        output={"times": [1, 2, 5, 10, 20, 50, 100]},
    )


@pytest.mark.parametrize("mean", ["arithmetic", "integral"])
@pytest.mark.parametrize("name", SOILS)
def test_roots_draw_no_head_under_their_last(name, mean):
    """Gravity goes on, but in a closed column it takes h − z no lower than it was anywhere."""
    run = solve(drought(SOILS[name], FEDDES, mean))
    assert (run.head - run.depths).min() >= -15000 - 50
    assert run.head.min() < -5000 and abs(run.water.imbalance) < 1e-10


@pytest.mark.parametrize("time", [ADAPTIVE, {"method": "backward-euler", "step": 1}])
@pytest.mark.parametrize("roots", [FEDDES, FEDDES | {"compensation": 0.1}, S_SHAPED])
def test_roots_take_all_the_water_of_a_steep_soil_and_no_more(roots, time):
    run = solve(drought(STEEP["gardner"], roots, time=time))
    assert run.water.uptake == pytest.approx(-50 * 0.34 * np.exp(-3), abs=1e-10)
    assert run.head.min() >= -1e7 - 50


@pytest.mark.parametrize("name", STEEP)
def test_rain_wets_a_steep_soil_that_roots_have_emptied(name):
    case = drought(STEEP[name], FEDDES | {"density": "max(0, 1 - z/30)"}, "integral")
    run = solve(case.with_settings({"top.flux": "where(t > 98, 2, 0)"}))
    assert run.head[-2, 0] < -14000 < -400 < run.head[-1, 0]
    assert run.water.top == pytest.approx(4) and abs(run.water.imbalance) < 1e-10


def outflow(plate, end):
    sample = {"bottom": 4.4, "theta_r": 0.1, "theta_s": 0.4, "alpha": 0.03, "n": 1.6, "k_s": 4}
    return column(
        column={"depth": 5},
        layers=[sample, {"bottom": 5, "theta_r": 0, "theta_s": 1, "k_s": 0.004} | plate],
        initial={"head": "z - 3"},
        bottom={"head": -800},
        space={"method": "cells", "count": 100, "mean": "integral"},
        time={"end": end} | ADAPTIVE,
    )


@pytest.mark.parametrize("alpha", [1e-20, 1e-12, 1e-8, 1e-5])
def test_a_sample_drains_through_a_saturated_plate(alpha):
    """While the plate stays saturated its curves cannot matter, so an ordinary soil gives the reference."""
    plate = {"alpha": alpha, "n": 1.001, "air_entry": -2000}
    ordinary = {"model": "brooks-corey", "alpha": 1 / 2000, "n": 2}
    run = solve(outflow(plate, 50))
    assert run.water.bottom == pytest.approx(solve(outflow(ordinary, 50)).water.bottom, rel=1e-6)
    assert run.water.bottom == pytest.approx(-1.1082, abs=2e-4) and not run.warnings


def test_a_sample_on_a_plate_comes_to_rest():
    z = np.linspace(0, 4.4, 4401)
    lost = 0.3 * (
        (1 + (0.03 * np.maximum(3 - z, 0)) ** 1.6) ** -0.375 - (1 + (0.03 * (805 - z)) ** 1.6) ** -0.375
    )
    run = solve(outflow({"alpha": 1e-20, "n": 1.001, "air_entry": -2000}, 1e5))
    assert run.water.bottom == pytest.approx(-4.4 * lost.mean(), rel=1e-5)


def two_sands(theta):
    upper = {"bottom": 50, "theta_r": 0.05, "theta_s": 0.37, "alpha": 0.035, "n": 3, "k_s": 700}
    return column(
        column={"depth": 150},
        layers=[upper, upper | {"bottom": 150, "n": 4, "k_s": 1300}],
        initial={"theta": theta},
        top={"flux": 1.2, "max_head": 0},
        bottom=FREE,
        space={"method": "cells", "count": 64, "mean": "integral"},
        time={"end": 10} | ADAPTIVE,
    )


@pytest.mark.parametrize("gap", [1e-10, 1e-6, 2e-4, 3e-4])
@pytest.mark.parametrize(("face", "side"), [(0, 1), (20, 1), (50, -1), (50, 1), (150, -1)])
def test_a_jump_beside_another_face_keeps_the_water(face, side, gap):
    jump = face + side * gap
    case = two_sands(f"where(z < 20, 0.07, 0.06) + where(z < {jump!r}, 0.008, 0)")
    run = solve(case)
    assert grid.fitted_cells(case, 64).weights.min() > 5e-6 * 150 / 64
    assert run.water.initial == pytest.approx(9.2 + 0.008 * jump, abs=1e-8)
    assert abs(run.water.imbalance) < 1e-10 and not run.warnings


def test_snapshots_draw_no_warning_of_the_balance():
    run = solve(column(top={"flux": 10}, time={"end": 1, "tolerance": 1e-3} | ADAPTIVE), snapshots=50)
    assert np.abs(run.history.imbalance).max() > 1e-8 * run.water.final and not run.warnings


def test_a_run_that_loses_water_says_so(monkeypatch):
    monkeypatch.setattr(grid, "_INTERFACE_CELL", 1e-11)
    run = solve(two_sands("where(z < 50, 0.062, 0.054)"))
    assert abs(run.water.imbalance) > 1e-6
    assert any("does not balance" in each for each in run.warnings)
