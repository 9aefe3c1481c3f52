from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pytest
from peririchards import manufactured, solver
from peririchards.model import load_case
from peririchards.verify.claim import Verdict
from peririchards.verify.claims.paper import semi_discrete_rate, space_order
from peririchards.verify.claims.paper.converged_profile import converged_profile
from peririchards.verify.claims.paper.piecewise import values_at
from peririchards.verify.running.examine import examine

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


def test_an_operator_that_is_off_by_a_hundredth_refutes_order_two(monkeypatch):
    right = solver.solve
    monkeypatch.setattr(solver, "solve", lambda case: right(case.with_settings({"kernel.scale": 1.01})))
    assert examine(SAND_AND_BERINO).verdict == Verdict.REFUTED


@pytest.mark.parametrize(
    ("order", "answer"), [(1.5, Verdict.REFUTED), (1.85, Verdict.REFUTED), (2, Verdict.SUPPORTED)]
)
def test_the_nodes_alone_decide_the_order_in_space(order, answer):
    others = {"maximum at the nodes": 1, "L²_w": 1, "maximum": 1, "reference's error": 0}
    rows = [
        {"example": name, "ends": ends, "N": n, "L²_w at the nodes": n**-order, **others}
        for name, ends, n in product(space_order.EXAMPLES, ("pinned", "closed"), (32, 64, 128))
    ]
    assert space_order.judge(rows).verdict == answer


def test_the_discrete_norm_is_exact_below_the_highest_degree():
    x = solver.chebyshev.nodes(8)
    assert space_order.discrete_norm(x) ** 2 == pytest.approx(np.pi / 2, rel=1e-14)  # nine roundings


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
