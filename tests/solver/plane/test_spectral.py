"""Cosines by Chebyshev polynomials."""

import numpy as np
import pytest
from peririchards.model import InputError
from peririchards.solver import RunStopped, discretise, operator, solve, step_limit
from peririchards.solver.plane import spectral_space
from peririchards.solver.stepping.problem import Problem
from peririchards.verify.claims.plane.planes import berino
from references import PLANE_OPERATOR

SMALL = {"degree": 16, "across": 6}
BRIEF = {"end": 0.1, "step": 0.05}


@pytest.mark.parametrize(("kernel", "x", "z", "exact"), [each[1:] for each in PLANE_OPERATOR if not each[0]])
def test_the_operator_has_twelve_digits_of_its_largest_value(kernel, x, z, exact):
    (found,) = operator(berino(kernel=kernel, space={"degree": 32, "across": 40}), [z], x=[x])
    assert found == pytest.approx(float(exact), abs=1e-12 * 3.3e-4)


@pytest.mark.parametrize("walls", [{}, {"top": {"head": -40}, "bottom": {"drainage": "free"}}])
def test_the_jacobian_is_the_slope_of_the_rate(walls):
    case = berino(space=SMALL, **walls)
    problem = Problem(case, discretise(case))
    theta, given = problem.initial_state(), problem.given_at(np.zeros(1))[0]
    change = np.random.default_rng(0).normal(size=theta.size)
    change[problem.pinned] = 0
    after, before = (problem.flow(theta + sign * 1e-6 * change, given).rate for sign in (1, -1))
    expected = (after - before) / 2e-6
    expected[problem.pinned] = 0
    for found in (problem.jacobian(theta, given) @ change, problem.linearised(theta, given).times(change)):
        assert found == pytest.approx(expected, abs=1e-7 * np.abs(expected).max())  # the difference's error


def test_a_step_past_the_limit_is_refused():
    case = berino(space=SMALL)
    with pytest.raises(InputError, match="stability limit"):
        solve(case.with_settings({"time.step": 1.05 * step_limit(case)}))
    with pytest.raises(InputError, match="saturated at depth"):
        solve(case.with_settings({"initial.theta": case.soil.theta_s}))


def test_a_stretch_pins_only_the_nodes_on_it():
    run = solve(berino(space=SMALL, time=BRIEF, top=[{"from": 4, "to": 11, "theta": "0.24 + x/1000"}]))
    assert run.theta[-1, 1:3, 0] == pytest.approx(0.24 + run.x[1:3] / 1000, abs=1e-15)
    assert np.abs(run.theta[-1, 3:, 0] - 0.24).min() > 0.03


def test_under_the_ring_a_pin_does_not_ring():
    ring = {
        "kernel": {"delta": 0.5, "scale": 1e-3},
        "initial": {"theta": 0.2},
        "output": {"depths": [0, 0.1, 7]},
    }
    run = solve(berino(space=SMALL, time=BRIEF, top={"theta": 0.25}, **ring))
    assert run.theta[0] == pytest.approx(np.tile([0.25, 0.2, 0.2], (6, 1)), abs=1e-13)
    assert "A pinned end" in run.warnings[0]


def test_an_overshoot_and_a_coarse_grid_draw_warnings():
    jump = {"initial": {"theta": "where(x < 10, 0.365, 0.2)"}, "output": {"x": [6.5, 7.2]}}
    run = solve(berino(space={"degree": 15, "across": 6}, time={"end": 1e-6, "step": 1e-6}, **jump))
    assert [each.split()[:2] for each in run.warnings] == [["The", "nodes"], ["Between", "nodes"]]
    assert run.theta[0] == pytest.approx(0.365)
    assert not solve(berino(space=SMALL, time=BRIEF)).warnings


def test_a_run_that_dries_out_keeps_its_results():
    with pytest.raises(RunStopped, match="x = ") as stop:
        solve(berino(space=SMALL, source={"rate": "-x/20"}))
    assert stop.value.solution.theta.shape == (2, 6, 17)


def test_an_interrupt_passes_through_the_compiled_steps(monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(spectral_space, "_exchange", interrupted)
    with pytest.raises(KeyboardInterrupt):
        solve(berino(space=SMALL, time=BRIEF | {"allow_unstable": True}))


@pytest.mark.parametrize(
    "tables",
    [
        {"cracks": [{"points": [[1, 1], [5, 5]]}]},
        {"left": {"flux": 0}},
        {"right": {"head": -50}},
        {"emitters": [{"x": 1, "depth": 1, "rate": 1}]},
        {"kernel": {"horizon": 0}},
        {"top": [{"from": 0, "to": 5, "flux": 1, "max_head": 0}]},
        {"time.method": "backward-euler"},
        {"layers": [{"bottom": 9, "name": "loam"}, {"bottom": 30, "name": "silt"}]},
    ],
)
def test_what_needs_cells_says_so(tables):
    with pytest.raises(InputError, match="cells"):
        solve(berino(**tables))


@pytest.mark.parametrize("x", [None, [1, 2], [-1], [20.5]])
def test_each_depth_needs_an_x_in_the_plane(x):
    with pytest.raises(InputError, match="one for each depth"):
        operator(berino(), [1], x=x)
