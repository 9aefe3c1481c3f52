"""Negative controls for the claims on real soil columns: each condition is broken on its own."""

from dataclasses import replace
from functools import cache
from itertools import groupby

import mpmath
import numpy as np
import pytest
from peririchards import solver
from peririchards.solver.cells import grid
from peririchards.solver.stepping import head_steppers
from peririchards.verify.claim import Part, Verdict
from peririchards.verify.claims import CLAIMS
from peririchards.verify.claims.published import fourier_multiplier, kernels
from peririchards.verify.claims.time import cells_time
from peririchards.verify.running.examine import examine

FEW_LEVELS = {
    "srivastava-yeh": ["as shipped", 25, 50, 100],
    "srivastava-yeh-layers": ["as shipped", 200, 400, 800],
    "celia-haverkamp": [0.1, 1],
    "celia-new-mexico": [0.1, 1],
    "horizon-order": [(1, "uniform", 1, horizon) for horizon in (1.6, 0.8, 0.4)],
    "fourier-multiplier": [("uniform", 1), ("triangular", 2)],
    "joint-limit": [("uniform", 1, 2)],
    "ponding": [("silty-clay", 50, 0)],
    "cells-time": [("varying data", 12)],
    "storm": [("pond", "backward-euler")],
}
CELIA = ["celia-haverkamp", "celia-new-mexico"]
right_solve, right_operator = cache(solver.solve), solver.operator


def finding_of(name, solve=right_solve, levels=None):
    (claim,) = (claim for claim in CLAIMS if claim.id == name)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solver, "solve", solve)
        finding = examine(replace(claim, levels=levels or FEW_LEVELS[name])).finding
    assert "crashed" not in finding.evidence, finding
    return finding


def refuted(*arguments):
    return finding_of(*arguments).verdict == Verdict.REFUTED


def with_settings(settings):
    return lambda case, **options: right_solve(case.with_settings(settings(case)), **options)


def with_result(changes):
    def solve(case, **options):
        run = right_solve(case, **options)
        return replace(run, **changes(case, run))

    return solve


def with_history(change):
    def changes(_, run):
        theta = run.history.theta.copy()
        change(theta)
        return {"history": replace(run.history, theta=theta)}

    return with_result(changes)


@pytest.fixture
def nodal_sums(monkeypatch):
    """The cells' weights as the kernel's values at the nodes."""

    def bonds(kernel, width):
        xi = width * np.arange(1, round(kernel.outer / width) + 1)
        return kernel.numerator(xi) / xi**kernel.power * width

    monkeypatch.setattr(grid, "cell_bonds", bonds)


def test_the_report_has_its_parts_each_in_one_piece():
    parts = [part for part, _ in groupby(claim.part for claim in CLAIMS)]
    assert parts == [Part.SOLVER, Part.PLANE, Part.PAPER, Part.PUBLISHED]


@pytest.mark.parametrize("name", FEW_LEVELS)
def test_the_right_solver_passes_on_these_levels(name):
    assert finding_of(name).verdict == Verdict.SUPPORTED


@pytest.mark.parametrize(("name", "flux"), [("srivastava-yeh", 0.905), ("srivastava-yeh-layers", 0.85)])
def test_other_rain_in_the_shipped_case_is_refuted(name, flux):
    assert refuted(name, with_settings(lambda case: {} if case.time.tolerance else {"top.flux": flux}))


@pytest.mark.parametrize("name", ["srivastava-yeh", "srivastava-yeh-layers"])
def test_cells_that_do_not_converge_are_refuted(name):
    assert refuted(name, with_settings(lambda _: {"space.count": 200}))


@pytest.mark.parametrize("name", [*CELIA, "srivastava-yeh-layers"])
def test_too_few_cells_are_refuted(name):
    assert refuted(name, with_settings(lambda case: {"space.count": case.space.count // 4}))


@pytest.mark.parametrize("name", CELIA)
def test_a_gain_that_is_off_by_two_thousandths_is_refuted(name):
    def gain_more(theta):
        theta[-1] += 0.002 * (theta[-1] - theta[0])

    assert refuted(name, with_history(gain_more))


@pytest.mark.parametrize("name", CELIA)
def test_a_wrong_profile_with_the_right_gain_is_refuted(name):
    assert refuted(name, with_result(lambda _, run: {"theta": run.theta + 3e-4}))


@pytest.mark.parametrize("name", CELIA)
def test_a_passing_undershoot_is_refuted(name):
    def dip(theta):
        theta[len(theta) // 2, -3] -= 1e-11

    assert refuted(name, with_history(dip))


def test_an_error_of_order_one_in_the_horizon_is_refuted():
    shifted = with_result(lambda case, run: {"theta": run.theta + 0.1 * float(case.kernel.horizon)})
    assert refuted("horizon-order", shifted)


def test_an_error_of_order_one_half_is_refuted_in_two_layers():
    shifted = with_result(lambda case, run: {"theta": run.theta + float(case.kernel.horizon) ** 0.5})
    assert refuted("horizon-order", shifted, [(2, "uniform", 1, horizon) for horizon in (1.6, 0.8, 0.4)])


@pytest.mark.parametrize(
    "settings",
    [lambda _: {"kernel.horizon": 0}, lambda case: {"time.tolerance": case.time.tolerance * 10**6}],
    ids=["cells", "steps"],
)
def test_another_error_does_not_pass_for_that_of_the_horizon(settings):
    finding = finding_of("horizon-order", with_settings(settings))
    assert finding.verdict == Verdict.INCONCLUSIVE
    assert "cells and steps" in finding.evidence


@pytest.mark.parametrize(("shape", "power"), kernels.KERNELS)
def test_the_multiplier_is_the_kernels_integral(shape, power):
    weight = {
        "uniform": lambda r: 1,
        "triangular": lambda r: 1 - r,
        "gaussian": lambda r: mpmath.exp(-4.5 * r**2),
    }[shape]

    def moment(f):
        return mpmath.quad(lambda x: weight(x / 2) / x**power * f(x), [0, 1, 2])

    expected = moment(lambda x: -4 * mpmath.sin(2 * x) ** 2) / moment(lambda x: x**2)
    assert fourier_multiplier.multiplier(shape, power, 4) == pytest.approx(float(expected), rel=1e-13)


@pytest.mark.parametrize(("method", "factor"), [("chebyshev", 1 + 1e-10), ("cells", 1 + 1e-5)])
def test_a_kernel_that_is_slightly_too_strong_is_refuted(monkeypatch, method, factor):
    def operator(case, depths):
        return right_operator(case, depths) * (factor if case.space.method == method else 1)

    monkeypatch.setattr(solver, "operator", operator)
    assert refuted("fourier-multiplier")


def test_nodal_sums_miss_the_multiplier(nodal_sums):
    assert refuted("fourier-multiplier")


@pytest.mark.parametrize("cells", [2, 4])
def test_nodal_sums_tend_to_another_conductivity(nodal_sums, cells):
    finding = finding_of("joint-limit", right_solve.__wrapped__, [("uniform", 1, cells)])
    assert finding.verdict == Verdict.REFUTED
    assert finding.figures["conductivity's error"].value == pytest.approx(1 / cells)


def test_nodal_sums_in_the_runs_alone_are_refuted(nodal_sums, monkeypatch):
    monkeypatch.setattr(solver, "operator", lambda *_: np.ones(1))
    assert refuted("joint-limit", right_solve.__wrapped__)


def test_a_wrong_conductivity_alone_is_refuted(monkeypatch):
    monkeypatch.setattr(solver, "operator", lambda *arguments: right_operator(*arguments) * (1 + 1e-9))
    assert refuted("joint-limit")


def test_a_leak_is_refuted():
    def leak(_, run):
        return {"water": replace(run.water, top=run.water.top * (1 + 1e-9))}

    assert refuted("ponding", with_result(leak))


def test_a_surface_that_lets_too_little_in_is_refuted():
    assert "gravity" in finding_of("ponding", with_settings(lambda _: {"top.flux": 0.1})).evidence


@pytest.mark.parametrize(("air_entry", "message"), [(-2, "Try air_entry = -2."), (0, "It failed.")])
def test_a_stop_with_the_air_entry_or_without_the_advice_is_refuted(air_entry, message):
    def solve(case):
        if case.soil.air_entry == air_entry:
            raise solver.RunStopped(message, None)
        return right_solve(case)

    assert refuted("ponding", solve)


@pytest.mark.parametrize("settings", [{"top.max_head": 2.97}, {"source": None}], ids=str)
def test_a_storm_on_slightly_other_data_is_refuted(settings):
    assert refuted("storm", with_settings(lambda _: settings))


def test_steps_of_order_one_are_refuted():
    def euler(case):
        return {"time.method": "backward-euler", "time.step": 5 * float(case.time.tolerance) ** (1 / 3)}

    assert refuted("cells-time", with_settings(euler))


def test_data_taken_at_the_wrong_stage_fail(monkeypatch):
    monkeypatch.setattr(head_steppers, "STAGES", np.array([0, 0.5, 1]))
    assert finding_of("cells-time", right_solve.__wrapped__).verdict != Verdict.SUPPORTED


def test_a_loose_reference_decides_nothing(monkeypatch):
    monkeypatch.setattr(cells_time, "_REFERENCE_TOLERANCES", (1e-5, 1e-6))
    assert finding_of("cells-time").verdict == Verdict.INCONCLUSIVE
