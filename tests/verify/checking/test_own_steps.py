"""Solvers that choose their own steps, and orders in time that are slow to show."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from in_process import check_here, refuted
from peririchards.examples import classical_solver
from peririchards.model import InputError, load_case
from peririchards.verify.checking.problems.classical import classical_trials
from peririchards.verify.checking.problems.trial import Conditions
from peririchards.verify.checking.problems.with_kernel import kernel_trials
from peririchards.verify.checking.studies.stepping import time_order
from peririchards.verify.checking.studies.tolerance import Adaptive
from scipy.integrate import solve_ivp

CASE, ENDS = load_case("celia-new-mexico"), ("head", "head")


def lines(problem, resolution, steps, tolerance=lambda given: given, gravity=1):
    dz = problem.depth / resolution
    z = (np.arange(resolution) + 0.5) * dz
    points = np.r_[0, z, problem.depth]

    def rate(t, head):
        heads = np.r_[problem.top.value(t), head, problem.bottom.value(t)]
        k = problem.conductivity_at_head(heads, points)
        downward = (k[:-1] + k[1:]) / 2 * (gravity - np.diff(heads) / np.diff(points))
        return (problem.source(z, t) - np.diff(downward) / dz) / problem.capacity(head, z)

    allowed = tolerance(problem.tolerance)
    start = problem.initial_head(z)
    done = solve_ivp(rate, (0, problem.end), start, "LSODA", rtol=allowed, atol=allowed, lband=1, uband=1)
    return z, problem.water_content(done.y[:, -1], z)


def first_order(problem, resolution, steps):
    """Backward Euler, whose count of steps grows as under control of the local error."""
    return classical_solver.solve(problem, resolution, int(np.ceil(0.03 / problem.tolerance**0.5)))


def heun(problem, resolution, steps, rejects=True):
    """The source alone, by the trapezoidal rule, with Euler's method for an estimate of the error."""
    z = (np.arange(resolution) + 0.5) * problem.depth / resolution
    theta, t, dt = problem.initial(z), 0, 1e-6 * problem.end
    while t < problem.end:
        later = min(t + dt, problem.end)
        dt, first, second = later - t, problem.source(z, t), problem.source(z, later)
        error = dt / 2 * np.abs(second - first).max() / problem.tolerance
        if error <= 1 or not rejects:
            theta, t = theta + dt / 2 * (first + second), later
        dt *= np.clip(0.9 / np.sqrt(error + 1e-9), 0.2, 2)
    return z, theta


def stops_short(problem, resolution, steps):
    """By a last step, which shrinks with the tolerance."""
    return lines(replace(problem, end=problem.end * (1 - problem.tolerance**0.2)), resolution, steps)


def checked(solve, time_order="adaptive", **others):
    return check_here(solve, 2, time_order, CASE, ENDS, **others)


@pytest.mark.parametrize("solve", [lines, pytest.param(first_order, marks=pytest.mark.slow)])
def test_a_right_solver_passes(solve):
    report = checked(solve)
    assert report.passed, report.summary


@pytest.mark.slow
def test_it_needs_no_source_and_keeps_its_promises():
    report = checked(lines, source=False, promises=["conservative", "water-at-rest", "maximum-principle"])
    assert report.passed, report.summary


def test_an_order_that_never_shows_is_inconclusive():
    report = checked(partial(lines, tolerance=lambda given: given or 1e-9), 3)
    assert report.failed == ("time-order",) and not refuted(report)
    assert "--time-order adaptive" in report.summary


@pytest.mark.parametrize(
    "tolerance",
    [
        lambda _: 1e-3,
        pytest.param(lambda _: 1e-10, marks=pytest.mark.slow),
        pytest.param(lambda given: max(given, 1e-7), marks=pytest.mark.slow),
    ],
    ids=["always loose", "always tight", "a floor"],
)
def test_a_tolerance_that_is_not_followed_is_no_other_equation(tolerance):
    report = checked(partial(lines, tolerance=tolerance))
    assert "time-order" in refuted(report), report.summary
    assert "different equation" not in report.summary


def test_a_wrong_equation_is_still_refuted():
    report = checked(partial(lines, gravity=1.01))
    assert "joint-limit" in refuted(report) and "time-order" not in report.failed, report.summary


@pytest.mark.slow
def test_a_run_that_stops_short_is_refuted():
    assert "end-time" in refuted(checked(stops_short))


@pytest.mark.parametrize("rejects", [True, False])
def test_a_step_that_is_too_long_must_be_taken_again(rejects):
    found = time_order(
        Adaptive(partial(heun, rejects=rejects)), classical_trials(CASE, Conditions(*ENDS)), "adaptive"
    )
    assert found.passed == rejects, found.finding.evidence
    assert rejects or "sets in suddenly" in found.finding.evidence


def test_there_is_no_step_to_limit():
    with pytest.raises(InputError, match="Drop --step-limit"):
        checked(lines, step_limit="none")


def gauss_in_time(points):
    """Only the source, by Gauss's rule of order 2·points: all but exact on the usual trial."""
    x, w = np.polynomial.legendre.leggauss(points)

    def solve(problem, resolution, steps):
        z, dt = (np.arange(resolution) + 0.5) * problem.depth / resolution, problem.end / steps
        gains = (
            dt / 2 * b * problem.source(z, dt * (n + (1 + a) / 2))
            for n in range(steps)
            for a, b in zip(x, w, strict=True)
        )
        return z, problem.initial(z) + sum(gains)

    return solve


@pytest.mark.parametrize(
    ("points", "declared", "verdict"), [(3, 6, "supported"), (4, 6, "supported"), (2, 6, "refuted")]
)
def test_a_high_order_gets_a_problem_on_which_it_shows(points, declared, verdict):
    found = time_order(gauss_in_time(points), kernel_trials(load_case("berino"), Conditions()), declared)
    assert found.verdict == verdict and "order" in found.finding.figures, found.finding.evidence
