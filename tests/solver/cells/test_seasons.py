"""Random weather on random soils."""

import numpy as np
import pytest
from columns import FREE, column
from peririchards.model import InputError
from peririchards.model.physics.textures import TEXTURES
from peririchards.solver import solve
from peririchards.solver.cells import refinement
from storms import estimates_over_errors, finer_run

FEDDES = {
    "density": "max(0, 1 - z/50)",
    "stress": "feddes",
    "heads": [-10, -25, -200, -800, -8000],
    "rates": [0.5, 0.1],
}


def season(seed, days, names, **tables):
    random, t = np.random.default_rng(seed), np.arange(days)
    rain = ((random.random(days) < 0.3) * random.gamma(0.7, 1.5, days)).round(2)
    demand = ((0.35 - 0.25 * np.cos(2 * np.pi * t / 365 + seed)) * random.uniform(0.5, 1, days)).round(3)
    return column(
        layers=[{"bottom": 100 * (n + 1) / len(names), "name": name} for n, name in enumerate(names)],
        top={"flux": (t, rain), "evaporation": (t, demand), "min_head": -15000, "storage": seed % 3 / 2},
        roots=FEDDES | {"transpiration": (t, demand), "compensation": 1 - seed % 2 / 2},
        bottom=FREE if seed % 4 else {"head": -20},
        time={"end": days, "method": "adaptive"},
        **tables,
    )


@pytest.mark.parametrize("name", TEXTURES)
@pytest.mark.parametrize("days", [100, pytest.param(3650, marks=pytest.mark.slow)])
def test_every_texture_finishes(name, days):
    run = solve(season(1, days, [name], space={"method": "cells", "count": 100, "mean": "integral"}))
    assert abs(run.water.imbalance) < 1e-10 and run.water.uptake < 0 < run.water.evaporation


def random_season(seed, tolerance):
    textures = ["loamy-sand", "sandy-loam", "loam", "silt-loam"]
    names = np.random.default_rng(seed).choice(textures, 1 + seed % 2).tolist()
    output = {"times": [5, 10], "depths": [0, 2, 10, 30, 50, 80]}
    return season(seed, 15, names, space={"method": "cells", "tolerance": tolerance}, output=output)


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 20))])
def test_the_estimate_is_at_least_the_error(seed):
    run = solve(random_season(seed, 5e-3))
    assert min(estimates_over_errors(run, finer_run(run, 4))) >= 1


def test_runs_that_agree_by_chance_within_a_front_are_not_believed(monkeypatch):
    """At 2 cm and 5 days, the first three grids give 0.058 to 0.059. From 1,000 cells on it is 0.062."""
    monkeypatch.setattr(refinement, "_MOST_WORK", 0)
    run = solve(random_season(79, 1e-3))
    assert run.error_estimate > 2e-3 and "cannot meet space.tolerance" in run.warnings[0]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"top": {"evaporation": -1}}, "0 or above"),
        ({"top": {"flux": 0, "min_head": -5, "max_head": -9}}, "not below max_head"),
        ({"top": {"evaporation": 0.5, "min_head": 15000}}, "it is positive"),
        ({"top": {"head": -5, "min_head": -9}}, "needs flux"),
        ({"bottom": {"drainage": "exponential", "rate": 1}}, "decay: missing"),
        ({"roots": FEDDES | {"transpiration": 1, "heads": [-25, -10, -200, -800, -8000]}}, "out of order"),
        ({"roots": FEDDES | {"transpiration": 1, "density": 0}}, "0 everywhere"),
        (
            {"roots": FEDDES | {"transpiration": 1}, "time": {"end": 1, "step": 1e-4}},
            "needs steps on the head",
        ),
        ({"roots": FEDDES | {"transpiration": 1}, "space": {}, "kernel.horizon": 9}, "Use space.method"),
        ({"space.mean": "integral", "kernel.horizon": 9}, "part of the model"),
    ],
)
def test_bad_input(settings, message):
    with pytest.raises(InputError, match=message):
        solve(column(settings))


def test_a_backward_euler_step_that_cannot_be_solved_whole_is_taken_in_parts():
    """Silty clay saturates within a step. Newton's method finds no solution of that one."""
    rain = (np.arange(16) / 2, [0, 30, 0, 2, 0, 0, 9, 0.3, 0, 60, 0, 0, 1, 5, 0, 0])
    tables = {"soil": {"name": "silty-clay"}, "top": {"flux": rain, "max_head": 0}, "bottom": FREE}
    tables |= {"space": {"method": "cells", "count": 400}, "kernel": {"horizon": 3}}
    run = solve(column(**tables, time={"end": 8, "method": "backward-euler", "step": 0.1}))
    assert run.steps > 80 and "in shorter parts" in run.warnings[-1]
    assert run.water.top + run.water.runoff == pytest.approx(sum(rain[1]) / 2, rel=1e-12)
    assert abs(run.water.imbalance) < 100 * 1e-8  # what Newton's method may leave in each centimetre


@pytest.mark.parametrize("level", [10, 100, 300])
@pytest.mark.parametrize("storage", [0, 0.5])
def test_a_full_column_drains_again_after_the_rain(level, storage):
    top = {"flux": "where(t < 1, 60, 0)", "evaporation": 0.4, "min_head": -15000, "storage": storage}
    bottom = {"drainage": "exponential", "rate": 1, "decay": 0.02, "level": level}
    run = solve(column({"space.count": 20, "time.end": 4, "output.times": [1]}, top=top, bottom=bottom))
    assert run.head[0].min() > 0 > run.head[1, 0] and abs(run.water.imbalance) < 1e-10


def test_where_nothing_flows_in_the_tolerance_is_a_share_of_the_storage():
    run = solve(column(initial={"head": "-100 + 20*cos(z/30)"}, space={"method": "cells", "tolerance": 1e-3}))
    assert (run.warnings, run.unknowns) == ((), 256)
    assert run.water_error_estimate.final < 1e-3 * run.water.final
    assert run.water_error_estimate.top == 0  # a closed end is exact
