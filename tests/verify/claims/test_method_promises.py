"""Negative controls for the promises of elements, adaptive steps and the compiled loop.

Each fault wraps `solve`, so none depends on how the solver is built.
"""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from peririchards import solver
from peririchards.model import load_case
from peririchards.verify.claim import Verdict
from peririchards.verify.claims import CLAIMS
from peririchards.verify.claims.accuracy import elements_convergence, tolerance_study
from peririchards.verify.claims.operator import compiled_path
from peririchards.verify.claims.time import adaptive_time
from peririchards.verify.references import piecewise_solver
from peririchards.verify.references.converged import CONVERGED
from peririchards.verify.running.examine import examine

FEW_LEVELS = {
    "elements-convergence": ["sand"],
    "error-estimate": [("jump", (1e-5, 1e-9, 1e-18))],
    "jump": [(50,)],
    "adaptive-time": [("free", 16), ("stiff", 16)],
    "compiled-path": [("loam, varying", 23)],
}
right_solve, right_reference = cache(solver.solve), cache(piecewise_solver.solution)


def finding_of(name, solve=right_solve, expected=right_reference):
    (claim,) = (claim for claim in CLAIMS if claim.id == name)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tolerance_study, "_SAMPLES", 100)
        patch.setattr(solver, "solve", solve)
        patch.setattr(piecewise_solver, "solution", expected)
        finding = examine(replace(claim, levels=FEW_LEVELS[name])).finding
    assert "crashed" not in finding.evidence, finding
    return finding


def with_settings(settings):
    return lambda case: right_solve(case.with_settings(settings(case)))


def with_result(**changes):
    def solve(case):
        run = right_solve(case)
        return replace(run, **{name: change(run, case) for name, change in changes.items()})

    return solve


def ringing(run, case):
    """Far under every tolerance, so only the overshoot can tell."""
    return run.theta + 1e-13 * np.cos(40 * run.depths)


def algebraic(run, case):
    """Order 10 meets every target and tolerance, so only the order's growth can tell."""
    if case.space.method != "elements":
        return run.theta
    exact = right_reference(case.with_settings({"space": None, "time": {"end": 60, "method": "adaptive"}}))[
        0
    ].copy()
    exact[-1] -= float(case.space.tolerance) / 2
    return exact


def order_ten(run, case):
    return (
        round(20 * float(case.space.tolerance) ** -0.1) if case.space.method == "elements" else run.unknowns
    )


def stale(key):
    """The data of one step earlier."""

    def settings(case):
        formula = compiled_path._VARYING[key]
        return {key: formula.replace("(t/", f"((t - {case.time.step})/")}

    return with_settings(settings)


def stronger_kernel(share):
    return with_settings(lambda case: {"kernel.scale": float(case.kernel_scale) * (1 + share)})


def estimate_times(factor, ceiling=1):
    def estimate(run, case):
        reached = run.error_estimate <= case.space.tolerance
        return (
            min(factor * run.error_estimate, ceiling * case.space.tolerance)
            if reached
            else run.error_estimate
        )

    return with_result(error_estimate=lambda run, case: float(estimate(run, case)))


CONTROLS = {
    "elements-convergence": {
        "algebraic": with_result(theta=algebraic, unknowns=order_ten),
        "wasteful": with_result(unknowns=lambda run, case: 3 * run.unknowns),
        "strong kernel": stronger_kernel(1e-8),
    },
    "error-estimate": {
        "optimistic": estimate_times(0.1),
        "repeats the tolerance": estimate_times(1e9, ceiling=0.99),
        "never warns": with_result(warnings=lambda run, case: ()),
        "always warns": with_result(warnings=lambda run, case: ("The elements cannot meet it.",)),
        "strong kernel": stronger_kernel(1e-8),
    },
    "jump": {
        "algebraic": with_result(theta=algebraic, unknowns=order_ten),
        "ringing": with_result(theta=ringing),
        "late": with_result(theta=lambda run, case: run.theta + [[0], [1e-9]] * np.diff(run.theta, axis=0)),
        "no filter": with_settings(lambda case: {"space.filter": None} if case.space.filter else {}),
    },
    "adaptive-time": {
        "loose": with_settings(lambda case: {"time.tolerance": min(0.5, 10**4 * case.time.tolerance)}),
        "explicit": with_result(steps=lambda run, case: round(case.time.end / solver.step_limit(case) / 4)),
    },
    "compiled-path": {
        "stale source": stale("source.rate"),
        "stale top": stale("top.theta"),
        "stale bottom": stale("bottom.head"),
        "strong kernel": stronger_kernel(1e-9),
        "implicit": with_settings(lambda case: {"time.method": "backward-euler"}),
        "moved nodes": with_result(depths=lambda run, case: run.depths.astype(np.float32)),
    },
}


@pytest.mark.parametrize("name", CONTROLS)
def test_a_wrong_solver_is_refuted(name):
    # Otherwise the fewer levels, and not the fault, could be what refutes the claim.
    assert finding_of(name).verdict == Verdict.SUPPORTED
    for fault, solve in CONTROLS[name].items():
        assert finding_of(name, solve).verdict == Verdict.REFUTED, fault


def test_the_jump_quotes_and_gates_an_overshoot_at_the_end():
    late = with_result(theta=lambda run, case: run.theta + np.c_[[0, 3e-13]])  # within every tolerance
    right, wrong = finding_of("jump"), finding_of("jump", late)
    assert "an overshoot of 3e-13" in wrong.evidence
    before, after = (finding.figures["overshoot"] for finding in (right, wrong))
    assert after.value - before.value > after.tolerance(before.value)


def test_the_evidence_of_the_estimate_shows_the_limit_that_decides():
    for solve, over in ((right_solve, False), (CONTROLS["error-estimate"]["repeats the tolerance"], True)):
        share = re.search(r"(\S+) of its upper limit", finding_of("error-estimate", solve).evidence)[1]
        assert (float(share) > 1) == over


def test_a_wrong_digit_in_the_table_refutes_the_elements(monkeypatch):
    wrong = {"sand": CONVERGED["sand"] | {15: CONVERGED["sand"][15] + 2e-12}}
    monkeypatch.setattr(elements_convergence, "CONVERGED", wrong)
    assert finding_of("elements-convergence").verdict == Verdict.REFUTED


@pytest.mark.parametrize("name", ["elements-convergence", "error-estimate", "jump"])
def test_a_reference_that_has_not_converged_decides_nothing(name):
    assert (
        finding_of(name, expected=lambda case: (right_reference(case)[0], 1e-12)).verdict
        == Verdict.INCONCLUSIVE
    )


def test_a_loose_reference_in_time_decides_nothing(monkeypatch):
    monkeypatch.setattr(adaptive_time, "_REFERENCE_TOLERANCES", (1e-7, 1e-8))
    assert finding_of("adaptive-time").verdict == Verdict.INCONCLUSIVE


@pytest.mark.parametrize("name", CONVERGED)
def test_the_reference_meets_the_table(name):
    theta, uncertainty = piecewise_solver.solution(load_case(name, {"output.depths": list(CONVERGED[name])}))
    assert uncertainty <= piecewise_solver.ROUND_OFF
    # Half of the table's last decimal, and round-off.
    assert theta[-1] == pytest.approx(list(CONVERGED[name].values()), abs=6e-14, rel=0)


def test_the_reference_owns_up_to_a_kink_that_it_was_not_told_of():
    case = load_case("sand", {"initial": {"theta": "0.15 + abs(z - 9)/250"}, "kernel.delta": 1})
    assert piecewise_solver.solution(tolerance_study.sampled(case))[1] > 1e-6
