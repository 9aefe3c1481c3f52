"""Ends that act, saturation and dry soil."""

import numpy as np
import pytest
from columns import FREE, GARDNER, column
from peririchards.model import InputError
from peririchards.model.physics.textures import TEXTURES
from peririchards.solver import RunStopped, solve
from peririchards.solver.cells import network
from peririchards.solver.compiled.system import CHORD

CLOSES = 100 * 1e-14 * 2  # the column's depth times what Newton's method may leave in θ, and rounding


def texture(name):
    return {"name": name} | ({"air_entry": -2} if column(soil={"name": name}).soil.n < 1.5 else {})


@pytest.mark.parametrize("name", TEXTURES)
@pytest.mark.parametrize("steps", [{}, {"time.method": "backward-euler", "time.step": 0.05}])
def test_ponding_on_every_class(name, steps):
    run = solve(column(steps, soil=texture(name), initial={"head": -15000}, top={"head": 3}, bottom=FREE))
    assert run.water.top > 0
    assert abs(run.water.imbalance) < 1e-10 * run.water.top
    assert run.head[-1, 0] > -2


def without_chords(patch):
    patch.setattr(network, "chords", lambda soil, width: np.zeros(len(soil.strata), CHORD))


def test_clay_with_no_air_entry_needs_the_chord(monkeypatch):
    case = column({"space.count": 200}, soil={"name": "clay"}, initial={"head": -15000}, top={"head": 3})
    assert abs(solve(case).water.imbalance) < CLOSES
    without_chords(monkeypatch)
    with pytest.raises(RunStopped, match="air_entry = -2") as stopped:
        solve(case)
    assert np.isfinite(stopped.value.solution.head).all()


def test_the_chord_changes_less_than_the_grid_does(monkeypatch):
    case = column({"time.end": 0.1}, soil={"name": "clay-loam"}, initial={"head": -15000}, top={"head": 3})
    coarse, fine = (solve(case.with_settings({"space.count": count})).water.top for count in (200, 400))
    without_chords(monkeypatch)
    assert 0 < abs(solve(case.with_settings({"space.count": 200})).water.top - coarse) < (coarse - fine) / 10


@pytest.mark.parametrize("steps", [{}, {"time.method": "backward-euler", "time.step": 0.01}])
def test_ponded_loam_ends_by_passing_its_conductivity(steps):
    run = solve(
        column(steps | {"time.end": 3, "output.every": 1}, top={"flux": 30, "max_head": 0}, bottom=FREE)
    )
    # Newton's method may leave a hundredth of the tolerance over the 100 cm, at each of the two times.
    assert np.diff(run.history.runoff)[-1] == pytest.approx(30 - 24.96, abs=2 * 100 * 1e-7)


def test_water_perches_on_clay_under_long_steps():
    layers = [{"bottom": 30, "name": "sand"}, {"bottom": 100, **texture("silty-clay")}]
    steps = {"end": 10, "method": "backward-euler", "step": 0.1}
    run = solve(column(layers=layers, top={"flux": 2, "max_head": 0}, bottom=FREE, time=steps))
    assert run.head[-1, 29] == pytest.approx(29.5, rel=0.01)  # hydrostatic, but for a flow of k_s/1,000


@pytest.mark.parametrize("count", [20, 100, 400])
def test_a_gardner_column_drains_from_saturation(count):
    soil = GARDNER | {"alpha": 0.1, "k_s": 1}
    run = solve(column({"space.count": count}, soil=soil, initial={"head": 0}, bottom=FREE))
    assert run.water.bottom == pytest.approx(-1, rel=1e-6)  # the drying has not reached the bottom


def test_a_year_of_daily_watering_by_formula():
    top = {"flux": "where(sin(2*pi*t) > cos(pi/24), 10, 0)"}
    case = column({"space.count": 3, "time.end": 365}, top=top, bottom=FREE)
    steps = {"time.method": "backward-euler", "time.step": 1}
    assert solve(case.with_settings(steps)).water.top == pytest.approx(365 * 10 / 24, rel=1e-10)
    with pytest.raises(InputError, match="limit of 131,072 times"):
        solve(case.with_settings({"time.end": 10**6}))


def test_a_head_beyond_floats_is_refused():
    with pytest.raises(InputError, match="too large for a float"):
        solve(column(soil={"name": "clay", "n": 1.001}, initial={"theta": 0.1}))
    assert solve(column(soil=texture("clay"), initial={"theta": 0.1}, top={"flux": 1})).head.min() < -1e12


def test_a_function_of_the_wrong_shape_is_refused():
    for name in ("initial", "source"):
        with pytest.raises(InputError, match=f"{name}: .*shape"):
            solve(column(), **{name: lambda *_: np.full(7, 0.2)})


@pytest.mark.parametrize("name", ["sand", "loam", "sandy-clay-loam", "clay"])
@pytest.mark.parametrize("horizon", [0, 3])
def test_rain_ponds_runs_off_and_stops(name, horizon):
    rain = 5 * column(soil={"name": name}).soil.k_s
    top = {"flux": f"{float(rain)}*(t < 0.1) + {float(rain)}*(0.5 < t < 0.9)", "max_head": 1}
    water = solve(column(soil=texture(name), top=top, bottom=FREE, kernel={"horizon": horizon})).water
    assert 0 < water.runoff < water.top + water.runoff == pytest.approx(rain / 2, rel=1e-12)
    assert abs(water.imbalance) < 1e-10 * water.top


def test_light_rain_does_not_run_off():
    water = solve(column(top={"flux": 1, "max_head": 0})).water
    assert (water.runoff, water.top) == (0, pytest.approx(1, abs=CLOSES))


@pytest.mark.parametrize("horizon", [0, 3])
def test_a_saturated_column_obeys_darcy(horizon):
    run = solve(
        column(initial={"head": 0}, top={"head": 50}, bottom={"head": 0}, kernel={"horizon": horizon})
    )
    # The first step starts from heads that are out of balance, and lasts a millionth of the run.
    assert run.water.top == pytest.approx(24.96 * 1.5, rel=1e-4)
    assert run.head[-1] == pytest.approx(50 - run.depths / 2, abs=1e-9)


@pytest.mark.parametrize("name", ["sand", "loam", "clay"])
def test_a_saturated_column_drains_or_if_closed_settles(name):
    drained = solve(column(soil=texture(name), initial={"head": "z"}, bottom=FREE))
    assert drained.water.bottom < -0.1
    assert abs(drained.water.imbalance) < CLOSES
    closed = solve(column(soil=texture(name), initial={"head": 0}))
    assert np.ptp(closed.head[-1] - closed.depths) < 1e-6
    assert abs(closed.water.imbalance) < CLOSES


@pytest.mark.parametrize("tables", [{"top": {"flux": 40}}, {"top": {"flux": 60}, "bottom": FREE}])
def test_water_forced_into_a_full_column_stops_the_run(tables):
    with pytest.raises(RunStopped, match=r"(?s)is saturated.*max_head") as stopped:
        solve(column(**tables))
    # Each cell may be off by Newton's share of the tolerance.
    assert abs(stopped.value.solution.water.imbalance) <= 1.01 * 100 * 1e-7


def test_evaporation_beyond_the_supply_stops_the_run():
    with pytest.raises(RunStopped, match="cannot supply"):
        solve(column(top={"flux": -50}))


@pytest.mark.parametrize("head", [-1000, -100000])
def test_gardner_soil_too_dry_for_floats(head):
    run = solve(column(soil=GARDNER, initial={"head": head}, top={"flux": 10}))
    assert run.water.final - run.water.initial == pytest.approx(10, abs=CLOSES)


def test_steady_rain_through_two_layers():
    """K(z) = q + (K(bottom) − q)·exp(α(z − bottom)) in each layer. The interface limits the order to 1."""
    layers = [{"bottom": 40, **GARDNER, "k_s": 100}, {"bottom": 100, **GARDNER}]
    case = column({"time.end": 100}, layers=layers, top={"flux": 5}, bottom={"head": 0})
    errors = []
    for count in (400, 800):
        run = solve(case.with_settings({"space.count": count}))
        lower = (5 + 19 * np.exp(0.05 * (np.maximum(run.depths, 40) - 100))) / 24
        exact = np.where(
            run.depths > 40, lower, (5 + (100 * lower - 5) * np.exp(0.05 * (run.depths - 40))) / 100
        )
        errors.append(np.abs(run.head[-1] - np.log(exact) / 0.05).max())
    assert np.log2(errors[0] / errors[1]) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("power", [0, 1])
def test_cells_converge_to_elements_where_the_ends_act(power):
    case = column(
        {"output.depths": [15, 30, 55, 85], "time.end": 0.2, "time.tolerance": 1e-9},
        soil=GARDNER,
        initial={"head": "z/2 - 70"},
        kernel={"shape": "triangular", "horizon": 25, "power": power},
        top={"flux": 2},
        bottom={"head": -20},
    )
    spectral = solve(case.with_settings({"space.method": "elements", "space.tolerance": 1e-7}))
    errors = [
        np.abs(solve(case.with_settings({"space.count": count})).theta - spectral.theta)[-1].max()
        for count in (100, 200, 400)
    ]
    assert errors[0] > 3 * errors[1] > 9 * errors[2]  # order 2 would give 4


SPECTRAL = {"space.method": "chebyshev", "kernel.horizon": 5}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"space.method": "chebyshev"}, r"kernel.horizon: at 0.*cells"),
        ({"space.method": "printed"}, "space.method: .*distributed"),
        (SPECTRAL | {"kernel.power": 2}, r"kernel.power.*cells"),
        (SPECTRAL | {"top.flux": 1, "top.max_head": 0}, r"top.max_head.*cells"),
        (SPECTRAL | {"initial.head": "-50 - 50*(z > 30)"}, r"jumps at z = 30.*cells"),
        (SPECTRAL | {"top.head": 3}, r"top.head.*cells"),
        (
            SPECTRAL | {"layers": [{"bottom": 9, "name": "sand"}, {"bottom": 100, "name": "loam"}]},
            "layers.*cells",
        ),
        ({"kernel": {"delta": 0.2}, "top.head": -5}, r"top: .*uniform"),
        ({"kernel": {"delta": 0.2}, "top.flux": 1}, r"top: .*uniform"),
        ({"space.count": 100000, "kernel.horizon": 1}, "limit of 10,000,000"),
        ({"layers": [{"bottom": 0.5, "name": "sand"}, {"bottom": 100, "name": "loam"}]}, "200 cells or more"),
    ],
)
def test_an_unsound_combination_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        solve(column(settings))


def test_a_spectral_run_that_fails_on_a_front_points_to_cells():
    with pytest.raises(RunStopped, match=r'space.method = "cells"'):
        solve(column(SPECTRAL | {"space.degree": 32}, initial={"head": -15000}, top={"flux": 20}))


def test_an_interface_inside_a_cell_draws_a_warning():
    layers = [{"bottom": 30.4, "name": "sand"}, {"bottom": 100, "name": "loam"}]
    assert "acts as if at 30." in solve(column(layers=layers)).warnings[0]
    assert not solve(column({"space.count": 250}, layers=layers)).warnings
