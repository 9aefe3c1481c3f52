"""The claims about stability, when the solver's operator or its stepper is not the right one."""

from dataclasses import replace

import numpy as np
import pytest
from peririchards import solver
from peririchards.solver.cells import grid
from peririchards.solver.collocation import space
from peririchards.solver.stepping import discretisation
from peririchards.verify.claim import Verdict, column
from peririchards.verify.claims.columns import closed_column
from peririchards.verify.claims.invariants import energy_step
from peririchards.verify.claims.paper.analysed_scheme import LONG_STEPS, refined_together
from peririchards.verify.claims.paper.estimates import (
    OPERATOR_BOUNDED,
    STABILITY_ESTIMATE,
    TIME_DERIVATIVE_BOUND,
)
from peririchards.verify.claims.paper.interpolants import INTERPOLANTS_CONVERGE
from peririchards.verify.references import from_oracle, nodal
from peririchards.verify.running.examine import examine

NO_SINK = [level for level in refined_together(3) if level.example == "no sink"]
each_estimate = pytest.mark.parametrize(
    "claim",
    [OPERATOR_BOUNDED, STABILITY_ESTIMATE, TIME_DERIVATIVE_BOUND, INTERPOLANTS_CONVERGE],
    ids=lambda claim: claim.id,
)
each_grid = pytest.mark.parametrize(
    "level",
    [energy_step.Level("loam", "cells", 20), energy_step.Level("loam", "chebyshev", 32)],
    ids=lambda level: level.method,
)


def scale_weights(monkeypatch, factor):
    for module, name in ((space, "kernel_weights"), (grid, "cell_bonds")):
        right = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *given, right=right: factor * right(*given))


def scale_rate(monkeypatch, factor):
    """The Jacobian stays as it was."""
    right = discretisation.nonlocal_flow

    def wrong(bonds, *rest):
        right(bonds._replace(weights=factor * bonds.weights), *rest)

    monkeypatch.setattr(discretisation, "nonlocal_flow", wrong)


def step_forward(monkeypatch):
    solve, explicit = solver.solve, {"time.method": "forward-euler"}
    monkeypatch.setattr(solver, "solve", lambda case, **given: solve(case.with_settings(explicit), **given))


def finding(claim, levels):
    return examine(replace(claim, levels=levels)).finding


@each_estimate
@pytest.mark.parametrize(("scale", "factor"), [(scale_weights, 0), (scale_rate, 0), (scale_weights, 0.97)])
def test_without_the_papers_operator_nothing_is_shown(monkeypatch, claim, scale, factor):
    scale(monkeypatch, factor)
    found = finding(claim, [*NO_SINK, LONG_STEPS])
    assert found.verdict == Verdict.INCONCLUSIVE
    assert f"is {100 * (1 - factor):.0f}% off the oracle" in found.evidence


def test_the_papers_examples_alone_show_nothing():
    found = finding(STABILITY_ESTIMATE, [level for level in refined_together(3) if level.example == "berino"])
    assert found.verdict == Verdict.INCONCLUSIVE and "the sink outweighs L" in found.evidence


@each_estimate
@pytest.mark.parametrize("scale", [scale_weights, scale_rate])
def test_the_negated_operator_refutes(monkeypatch, claim, scale):
    scale(monkeypatch, -1)
    assert finding(claim, NO_SINK[:1]).verdict == Verdict.REFUTED


@each_estimate
def test_forward_euler_past_its_limit_refutes(monkeypatch, claim):
    step_forward(monkeypatch)
    assert LONG_STEPS in claim.levels
    assert finding(claim, [LONG_STEPS]).verdict == Verdict.REFUTED


@each_grid
@pytest.mark.parametrize("factor", [0, -1, 0.98])
def test_a_weaker_operator_lowers_the_energy_too_little(monkeypatch, level, factor):
    scale_weights(monkeypatch, factor)
    result = examine(replace(energy_step.ENERGY_STEP, levels=[level]))
    assert result.verdict == Verdict.REFUTED
    assert max(column(result.rows, "shortfall/allowed")) > 1


@each_grid
def test_a_stronger_operator_does_too_much_work(monkeypatch, level):
    scale_weights(monkeypatch, 1.02)
    assert finding(energy_step.ENERGY_STEP, [level]).verdict == Verdict.REFUTED


@each_grid
def test_forward_euler_breaks_the_energy_estimate(monkeypatch, level):
    step_forward(monkeypatch)
    result = examine(replace(energy_step.ENERGY_STEP, levels=[level]))
    assert result.verdict == Verdict.REFUTED
    assert max(column(result.rows, "shortfall/allowed")) > 1


def test_a_quadrature_error_that_does_not_shrink_refutes():
    rows = energy_step.measure(energy_step.Level("loam", "chebyshev", 32))
    rows += [{**row, "size": size} for size in (64, 128) for row in rows]
    rows += energy_step.measure(energy_step.Level("loam", "cells", 20))
    assert energy_step.judge(rows).verdict == Verdict.REFUTED


def test_the_nodal_operator_is_the_oracles_integral():
    case = closed_column("loam", {"space.degree": 48})
    grid = nodal.grid(case)
    found = nodal.flow(case, grid, case.initial.theta(grid.depths))
    # The state is analytic, so this degree leaves only round-off: the limit of operator-consistency.
    assert (
        from_oracle.distance(found[::12], from_oracle.flow(case, grid.depths[::12]))
        <= 1e-13 * np.abs(found).max()
    )
