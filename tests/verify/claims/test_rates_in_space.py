from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from peririchards import manufactured, solver
from peririchards.model import load_case
from peririchards.verify.claim import Verdict
from peririchards.verify.claims.paper import semi_discrete_rate, space_order
from peririchards.verify.claims.paper.converged_profile import converged_profile
from peririchards.verify.claims.paper.piecewise import values_at
from peririchards.verify.examine import examine

SMOOTHEST = replace(semi_discrete_rate.CLAIM, levels=semi_discrete_rate.CLAIM.levels[-1:])
SAND_AND_BERINO = replace(space_order.CLAIM, levels=[(n, (32, 64, 128)) for n in space_order.EXAMPLES])
shared_source = cache(manufactured.source)


@pytest.mark.parametrize(
    "fault", [{"kernel.scale": 1.001}, {"space.method": "printed", "kernel.scale": 0.1}], ids=str
)
def test_a_wrong_operator_refutes_the_semi_discrete_rate(monkeypatch, fault):
    right = solver.solve
    monkeypatch.setattr(manufactured, "source", shared_source)
    monkeypatch.setattr(solver, "solve", lambda case, **data: right(case.with_settings(fault), **data))
    assert examine(SMOOTHEST).verdict == Verdict.REFUTED


def test_a_smooth_enough_problem_supports_order_two(monkeypatch):
    """With next to no flow, a jump in the second derivative leaves interpolation's order 5/2."""
    theta = "0.2 - 0.0002*max(z - 15, 0)**2 - 0.001*t"
    settings = {f"{table}.theta": theta for table in ("initial", "top", "bottom")}
    settings |= {"initial.breaks": [15], "source.rate": -0.001, "kernel.scale": 1e-12}
    monkeypatch.setattr(space_order, "load_case", lambda name: load_case(name).with_settings(settings))
    result = examine(SAND_AND_BERINO)
    assert result.verdict == Verdict.SUPPORTED
    assert result.finding.figures["sand, pinned: L²_w order"].value == pytest.approx(2.5, abs=0.1)


def test_a_reference_that_has_not_converged_decides_nothing(monkeypatch):
    monkeypatch.setattr(
        space_order,
        "converged_profile",
        lambda case, generations, degree: converged_profile(case, 0, degree // 5),
    )
    result = examine(SAND_AND_BERINO)
    assert result.verdict == Verdict.INCONCLUSIVE
    assert len(result.rows) == 12


def test_the_reference_meets_a_separate_implementation():
    """The sand at 60 s from 40 elements, converged in time. Extrapolation removes Euler's first order."""
    depths, expected = np.array([0.5, 7, 15]), [0.1795742004828, 0.1685963044907, 0.1556333369124]
    coarse, fine = (
        values_at(
            converged_profile(load_case("sand").with_settings({"time.step": step}), 4, 12), 1 - depths / 15
        )
        for step in (0.06, 0.03)
    )
    # What is left is of second order: Δt/T = 1e-3 times the first-order error, which is under 1e-5.
    assert 2 * fine - coarse == pytest.approx(expected, abs=1e-8)
