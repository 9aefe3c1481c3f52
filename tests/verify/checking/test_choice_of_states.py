"""Which states a check tries, whether their problems are right, and what follows a crash in one."""

import subprocess
import sys
import time
from dataclasses import replace
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from command import peririchards
from in_process import check_here
from peririchards.examples import cell_solver
from peririchards.examples.classical_solver import solve
from peririchards.model import InputError, load_case
from peririchards.verify.checking.problems.heads import heads_held
from peririchards.verify.checking.problems.trial import Conditions
from peririchards.verify.checking.protocol.answers import SolverFailure, answer
from peririchards.verify.checking.protocol.isolation import isolated
from peririchards.verify.checking.studies.plan import choice_for, trials_for
from peririchards.verify.checking.studies.states import coverage, in_states
from peririchards.verify.checking.suite import plan_of
from zoo.classical import EXPLICIT

CELIA = load_case("celia-new-mexico")
HEADS = ("head", "head")
HARD = ["dry", "front", "saturated"]


def chosen(case=CELIA, ends=HEADS, source=True, **options):
    plan = plan_of(case, 2, 1, Conditions(*ends, source), **options)
    return choice_for(plan, trials_for(case, plan.conditions))


def studied(solver, choice):
    return {each.id: each for each in in_states(lambda *call: answer(solver, *call), choice, 2)}


def with_curve(solver, name, change):
    def changed(problem, resolution, steps):
        names = [each for each in dir(problem) if not each.startswith("_")]
        own = SimpleNamespace(**{each: getattr(problem, each) for each in names})
        setattr(own, name, change(getattr(problem, name)))
        return solver(own, resolution, steps)

    return changed


@pytest.mark.parametrize(
    ("name", "heads"),
    [("celia-new-mexico", (-1000, -75)), ("vauclin", (-135, 65)), ("celia-haverkamp", (-61.5, -20.7))],
)
def test_the_heads_that_a_case_holds(name, heads):
    assert heads_held(load_case(name)) == pytest.approx(heads)


@pytest.mark.parametrize(
    ("settings", "states"),
    [
        ({}, ["dry", "front"]),
        ({"top.head": 0}, ["dry", "wet", "front"]),  # a solver that steps θ may still take this case
        ({"top.head": 2}, ["dry", "wet", "front", "saturated"]),
        ({"initial.head": -40, "top.head": -30, "bottom.head": -40}, []),
    ],
)
def test_by_default_the_states_follow_the_case(settings, states):
    assert list(chosen(CELIA.with_settings(settings)).trials) == states


@pytest.mark.parametrize(("states", "lowest"), [(None, -1000), (["dry"], -15_000)])
def test_dry_problems_leave_no_gap(states, lowest):
    choice = chosen(states=states)
    spans = [choice.moist, *(each.heads for each in choice.trials["dry"])]
    assert all(drier[1] > wetter[0] for wetter, drier in pairwise(spans))
    assert 1.2 * lowest < spans[-1][0] <= lowest


@pytest.mark.parametrize(
    ("options", "state", "reason"),
    [
        ({"step_limit": "dz**2/(2*D)"}, "saturated", "no step is stable"),
        ({"source": False, "ends": ("closed", "head")}, "saturated", "needs a source"),
        ({"source": False, "ends": ("head", "closed")}, "front", "needs a source"),
    ],
)
def test_what_cannot_be_tried_is_said_and_if_named_refused(options, state, reason):
    case = CELIA.with_settings({"top.head": 2, "initial.head": -45, "bottom.head": -90})
    assert reason in chosen(case, **options).left_out[state]
    with pytest.raises(InputError, match=reason):
        chosen(case, states=[state], **options)


def test_an_unknown_state_is_refused():
    with pytest.raises(InputError, match="saturated"):
        chosen(states=["saturate"])


@pytest.mark.parametrize(
    ("ends", "source"), [(("closed", "free"), True), (("flux", "closed"), True), (("head", "flux"), False)]
)
def test_each_problem_balances_its_water(ends, source):
    for trials in chosen(ends=ends, source=source, states=HARD[not source :]).trials.values():
        trial, problem = trials[-1], trials[-1].problem
        z, t = ((np.arange(n) + 0.5) / n * span for n, span in ((4000, problem.depth), (400, problem.end)))
        gain = (trial.exact(z, problem.end) - problem.initial(z)).mean() * problem.depth
        added = problem.source(z, t[:, None]).mean() * problem.depth
        for end, depth, inward in ((problem.top, 0.0, 1), (problem.bottom, problem.depth, -1)):
            added += inflow(trial, end, depth, inward, t).mean()
        assert added * problem.end == pytest.approx(gain, rel=1e-3)  # the midpoint rules' error
        assert problem.initial(z).max() <= problem.soil.theta_s


def inflow(trial, end, depth, inward, t):
    if end.kind in ("closed", "flux"):
        return end.value(t)
    problem, dz = trial.problem, 1e-6 * inward * trial.problem.depth
    theta, inside = trial.exact(np.array([[depth], [depth + dz]]), t)
    slope = 0 if end.kind == "free" else (problem.head(inside) - problem.head(theta)) / dz
    return inward * problem.conductivity(theta) * (1 - slope)


SHORT_TABLE = with_curve(solve, "conductivity_at_head", lambda k: lambda h, z: k(np.maximum(h, -150), z))


def test_a_short_table_is_another_equation_in_the_driest_problem():
    choice = chosen()
    study = studied(SHORT_TABLE, choice._replace(trials={"dry": choice.trials["dry"][-1:]}))["state-dry"]
    assert study.verdict == "refuted" and "stalls" in study.finding.evidence
    tried, left_out = coverage(choice, [replace(study, id="space-order"), study], "cm")
    assert "dry from -1060 to" in tried and "front (another study failed first)" in left_out


@pytest.mark.slow
def test_a_short_table_fails_by_default_and_the_report_says_what_was_tried():
    report = check_here(SHORT_TABLE, 2, 1, CELIA, HEADS)
    assert "state-dry" in report.failed and "space-order" not in report.failed, report.summary
    assert "The case holds heads from -1000 to -75 cm" in report.summary
    assert "saturated (not in the case)" in report.summary


def test_the_example_converges_at_a_water_table():
    study = studied(solve, chosen(states=["saturated"]))["state-saturated"]
    assert study.passed and "error on 64 nodes" in study.finding.figures


@pytest.mark.slow
def test_soil_that_dries_at_positive_heads_fails():
    drying = with_curve(solve, "water_content", lambda theta: lambda h, z: theta(-np.abs(h), z))
    assert studied(drying, chosen(states=["saturated"]))["state-saturated"].verdict == "refuted"


def test_with_a_kernel_a_short_table_fails():
    choice = chosen(load_case("berino"), ("closed", "closed"))
    short = with_curve(cell_solver.solve, "conductivity", lambda k: lambda theta: k(np.maximum(theta, 0.11)))
    assert studied(cell_solver.solve, choice)["state-dry"].passed
    assert studied(short, choice)["state-dry"].verdict == "refuted"


@pytest.mark.slow
@pytest.mark.parametrize("source", [True, False])
def test_the_example_passes_in_every_state(source):
    report = check_here(solve, 2, 1, CELIA, ("flux", "head"), source, states=HARD)
    assert report.passed, report.summary


@pytest.mark.slow
def test_an_explicit_solver_passes_by_default():
    report = check_here(EXPLICIT, 2, 1, CELIA, HEADS, step_limit="dz**2/(2*D)")
    assert report.passed and "state-front" in report.summary, report.summary


@pytest.mark.slow
def test_a_solver_that_hung_answers_the_next_call():
    def hanging(problem, resolution, steps):
        time.sleep(60 * (steps == 1))
        return np.linspace(0, problem.depth, resolution), np.zeros(resolution)

    problem = chosen().trials["front"][0].problem
    with isolated(hanging, 3) as run:
        with pytest.raises(SolverFailure, match="time limit"):
            run(problem, 16, 1)
        assert run(problem, 16, 2)[0].size == 16


CRASHING = """
from peririchards.examples.classical_solver import solve as right

def solve(problem, resolution, steps):
    if problem.initial_head(problem.depth) < -100:
        raise ValueError("too dry")
    return right(problem, resolution, steps)
"""


def test_a_crash_in_one_state_is_saved_and_the_next_is_tried(tmp_path):
    (solver := tmp_path / "it's mine.py").write_text(CRASHING)
    orders = ["--space-order", 2, "--time-order", 1]
    options = ["--case", "celia-new-mexico", *orders, "--states", "dry", "saturated"]
    status, out, _ = peririchards("check", f"{solver}:solve", *options, "--out", tmp_path)
    assert status == 1 and "FAILED: runs, state-dry (" in out and "state-saturated" in out
    again = subprocess.run([sys.executable, "-c", "\n".join(out.splitlines()[-2:])], capture_output=True)
    assert b"ValueError: too dry" in again.stderr
