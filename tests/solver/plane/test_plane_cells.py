"""The bonds of a plane, its linear systems, and its output."""

import sys

import numpy as np
import pytest
from peririchards.model import InputError
from peririchards.solver import RunStopped, discretise, solve
from peririchards.solver.cells import threads
from peririchards.solver.compiled import system
from peririchards.solver.physics.kernel import kernel_of
from peririchards.solver.plane import linear
from peririchards.solver.plane.stencil import stencil_of
from peririchards.solver.stepping import head_steppers
from peririchards.verify.claims.plane.planes import cells, gardner

STEPS = {"end": 0.5, "method": "backward-euler", "step": 0.25}


@pytest.mark.parametrize("horizon", [0, 0.01, 0.7, 3.3])
@pytest.mark.parametrize(("dx", "dz"), [(1, 1), (0.2, 1), (5, 0.3)])
@pytest.mark.parametrize("power", [0, 2.5])
def test_the_weights_are_positive_and_keep_both_second_moments(horizon, dx, dz, power):
    case = gardner(9, 9, kernel={"horizon": horizon, "power": power}, time=STEPS)
    columns, rows, weights = stencil_of(kernel_of(case), dx, dz)
    assert weights.min() > 0 and weights == pytest.approx(weights[::-1], rel=1e-12)
    assert [weights @ (columns * dx) ** 2, weights @ (rows * dz) ** 2] == pytest.approx([2, 2], rel=1e-13)


@pytest.mark.parametrize("wall", [None, "left", "right"])
def test_a_horizon_wider_than_the_plane_is_reflected_up_to_a_wall(wall):
    tables, closed = {"kernel": {"horizon": 7}, "space": cells(8), "time": STEPS}, {"flux": 0}
    narrow = gardner(2, 8, **tables, **({wall: closed} if wall else {}))
    wide = gardner(4, 8, **tables, **({"left": closed, "right": closed} if wall else {}))
    half = np.random.default_rng(0).uniform(0.1, 0.3, (8, 2))
    whole = np.hstack([half, half[:, ::-1]])
    own = slice(2, 4) if wall == "right" else slice(2)
    expected = discretise(wide).rate(whole.ravel()).reshape(8, 4)[:, own]
    assert discretise(narrow).rate(whole[:, own].ravel()) == pytest.approx(expected.ravel(), rel=1e-11)


def wetted(horizon, across):
    tables = {
        "top": [{"from": 2, "to": 9, "head": 0}],
        "bottom": {"drainage": "free"},
        "right": {"head": -50},
    }
    crack = {"points": [(5, 3), (14, 9)], "flux": -0.1}
    return gardner(
        24, 24, kernel={"horizon": horizon}, cracks=[crack], space=cells(26, across), time=STEPS, **tables
    )


@pytest.mark.parametrize(("horizon", "across"), [(0, 22), (0, 30), (2, 22), (6, 30)])
def test_every_way_to_solve_agrees_and_needs_few_products(horizon, across, monkeypatch):
    case, products, times = wetted(horizon, across), [], linear.PlaneSolver._times
    calls, call = [], linear.PlaneSolver.__call__
    monkeypatch.setattr(linear.PlaneSolver, "_times", lambda *given: products.append(1) or times(*given))
    monkeypatch.setattr(linear.PlaneSolver, "__call__", lambda self: calls.append(1) or call(self))
    by_band = solve(case)
    monkeypatch.setattr(linear, "NARROW", 0)
    by_multigrid = solve(case)
    for module in (linear, threads):
        monkeypatch.setattr(module, "WORTH_THREADS", 0)
    in_threads = solve(case)
    assert len(calls) < 100 and len(products) < 12 * len(calls)  # regression bounds
    monkeypatch.setattr(linear, "_by_multigrid", lambda *_: lambda right: right[::-1])  # of no use
    for other in (by_multigrid, in_threads, solve(case)):
        assert other.theta == pytest.approx(by_band.theta, abs=1e-11) and other.steps == 2


def test_threads_miss_no_cell_between_their_blocks(monkeypatch):
    case = gardner(24, 24, top={"flux": "0.01*x"}, space=cells(170, 30), time=STEPS)
    alone = solve(case)
    monkeypatch.setattr(threads, "WORTH_THREADS", 0)
    assert alone.unknowns / 2 > 8 * system._BLOCK
    assert solve(case).theta == pytest.approx(alone.theta, abs=1e-11)


def test_multigrid_is_tried_again_after_some_inverses_by_lu(monkeypatch):
    used, by_lu = [], linear._by_sparse_lu
    for name, value in {
        "NARROW": 0,
        "_LU_BEFORE_RETRY": 2,
        "_STALE": -linear._MOST_ITERATIONS,  # so that every system gets a new inverse
        "_by_multigrid": lambda *_: used.append("multigrid") or (lambda right: right[::-1]),
        "_by_sparse_lu": lambda *given: used.append("LU") or by_lu(*given),
    }.items():
        monkeypatch.setattr(linear, name, value)
    solve(wetted(0, 22))
    assert used[:6] == ["multigrid", "LU", "LU"] * 2


def test_without_pyamg_a_wide_plane_is_solved_by_sparse_lu(monkeypatch):
    by_band = solve(wetted(0, 22))
    monkeypatch.setattr(linear, "NARROW", 0)
    monkeypatch.setitem(sys.modules, "pyamg", None)
    assert solve(wetted(0, 22)).theta == pytest.approx(by_band.theta, abs=1e-11)


def test_a_long_record_is_run_in_parts(monkeypatch):
    rain = (np.arange(8) / 8, [0.3, 0, 0.5, 0.1, 0, 0, 0.7, 0.2])
    case = gardner(
        8, 8, top={"flux": rain}, space=cells(4), time={"end": 1, "method": "adaptive", "tolerance": 1e-8}
    )
    whole = solve(case)
    monkeypatch.setattr(head_steppers, "_GIVEN_VALUES", 12)
    assert solve(case).theta == pytest.approx(whole.theta, abs=1e-6)
    assert solve(case).water.top == pytest.approx(sum(rain[1]), rel=1e-12)


def test_output_on_a_wall_is_its_own_value_or_within_its_limits():
    walls = {"left": [{"from": 2, "to": 6, "head": "-20 - z"}], "bottom": {"theta": "0.2 + x/100"}}
    walls |= {"top": {"flux": 50, "max_head": -3}, "right": {"flux": -50, "min_head": -70}}
    run = solve(
        gardner(8, 8, space=cells(8), time=STEPS, output={"x": [0, 4, 8], "depths": [0, 4, 7, 8]}, **walls)
    )
    assert (run.head[-1, 0, 1], run.theta[-1, 1, 3]) == pytest.approx((-24, 0.24))
    assert run.head[-1, 0, 2] != -27 and run.head[-1, 1, 0] <= -3 and run.head[0, 2, 1] == -70


def test_output_goes_on_to_a_wall_but_is_level_at_a_mirror():
    tables = {"initial": {"head": "x - 50"}, "right": {"flux": 0}, "output": {"x": [0, 8]}}
    assert solve(gardner(8, 8, space=cells(4), time=STEPS, **tables)).head[0, :, 0] == pytest.approx(
        [-49, -42]
    )


def test_an_emitter_that_draws_the_soil_dry_is_named():
    case = gardner(
        8,
        8,
        emitters=[{"x": 3, "depth": 5, "rate": -500}],
        space=cells(4),
        time={"end": 1, "method": "adaptive"},
    )
    with pytest.raises(RunStopped, match=r"depth 5 cm, x = 3 cm(.|\n)*emitters\[1\] draws") as stop:
        solve(case)
    assert stop.value.solution.theta.shape == (2, 4, 4)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"space.tolerance": 0.01}, "only a column"),
        ({"space.method": "elements"}, "only a column"),
        ({"kernel.horizon": 20, "space.count": 400, "space.across": 400}, "past the limit"),
        (
            {"cracks": [{"points": [(1, 1), (5, 5)], "opens": 0.1}], "time.method": "forward-euler"},
            "steps on the head",
        ),
    ],
)
def test_what_cells_cannot_take_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        solve(wetted(0, 8).with_settings(settings))


@pytest.mark.parametrize("across", [2, 9])
def test_the_preconditioner_is_the_five_point_matrix_of_the_same_soil(across, monkeypatch):
    """In the middle rows of saturated soil, and away from the mirrors, where bonds are folded."""
    found, five_points = [], linear.PlaneSolver._five_points
    monkeypatch.setattr(
        linear.PlaneSolver, "_five_points", lambda self: found.append(five_points(self)) or found[-1]
    )
    tables = {"initial": {"head": 50}, "top": {"head": 60}, "space": cells(9, across), "time": STEPS}
    solve(gardner(across, 9, kernel={"horizon": 2.5}, **tables))
    rows = found[0].reshape(5, 9, across)[:, 4]
    assert rows[1, 0] == rows[3, -1] == 0 and (rows[3, :-1] < 0).all()
    if across == 9:
        assert rows[:, 4] == pytest.approx(0.25 * 3 * np.array([-1, -1, 4, -1, -1]), rel=1e-6)
