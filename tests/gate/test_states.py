"""`check` in dry soil, at fronts and at saturation, and of solvers that choose their steps."""

import pytest
from in_process import check_here, refuted, slow_except
from peririchards.model import load_case
from peririchards.verify.checking.problems.classical import classical_trials
from peririchards.verify.checking.problems.trial import Conditions
from zoo.adaptive import Extrapolation
from zoo.own_cells import own_cells
from zoo.states import RIGHT, STATES, UNSEEN, WRONG, WRONG_IN_A_STATE
from zoo.whole_range import Scheme

CASE = load_case("celia-new-mexico")


@pytest.mark.parametrize("name", slow_except(RIGHT, "cells, Newton"))
def test_a_right_solver_passes_in_every_state(name):
    solve, orders, ends, _ = RIGHT[name]
    report = check_here(solve, *orders, CASE, ends, states=STATES)
    assert report.passed, report.summary


@pytest.mark.slow
@pytest.mark.parametrize("time_order", [1, "adaptive"])
def test_our_own_cells_pass_in_every_state(time_order):
    report = check_here(own_cells, 2, time_order, CASE, ("head", "head"), states=STATES)
    assert report.passed, report.summary


@pytest.mark.parametrize("name", slow_except(WRONG, "K grows past k_s", "the tolerance is ignored"))
def test_a_wrong_solver_fails_in_its_state(name):
    solve, orders, ends, state = WRONG[name]
    report = check_here(solve, *orders, CASE, ends, states=[state])
    assert refuted(report), report.summary
    assert name not in WRONG_IN_A_STATE or f"state-{state}" in refuted(report), report.summary


@pytest.mark.slow
@pytest.mark.xfail(strict=True, reason="a fault that vanishes with the step costs no order")
@pytest.mark.parametrize("name", UNSEEN)
def test_a_loss_of_water_in_long_steps_fails(name):
    solve, orders, ends, state = UNSEEN[name]
    assert not check_here(solve, *orders, CASE, ends, states=[state]).passed


def test_no_fault_of_a_state_acts_in_moist_soil():
    problem = classical_trials(CASE, Conditions("head", "head")).linear.problem
    _, right = Scheme()(problem, 16, 4)
    for name, entry in WRONG_IN_A_STATE.items():
        assert entry.solve(problem, 16, 4)[1] == pytest.approx(right, abs=1e-14), name


@pytest.mark.slow
def test_step_doubling_passes():
    """Its steps grow as 1/√tolerance, so the other states are left to extrapolation of a higher order."""
    report = check_here(Extrapolation(2), 2, "adaptive", CASE, ("head", "head"), states=["moist"])
    assert report.passed, report.summary
