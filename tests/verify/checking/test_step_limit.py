"""An estimate of the stable step is a claim about all grids, soils and kernels."""

from functools import partial

import numpy as np
import pytest
from columns import column
from peririchards.examples import cell_solver
from peririchards.model import load_case
from peririchards.verify.checking.problems.hydrostatic import hydrostatic_for
from peririchards.verify.checking.problems.trial import Conditions
from peririchards.verify.checking.protocol.answers import answer
from peririchards.verify.checking.studies.step_limit import read_estimate, step_limit
from zoo.classical import EXPLICIT

LOAM = column()
UNIFORM = load_case("berino", {"kernel": {"shape": "uniform", "horizon": 3, "power": 0}})


def judged(solve, case, formula, resolutions=(16, 32, 64)):
    rest = hydrostatic_for(case, Conditions())
    return step_limit(partial(answer, solve), rest, read_estimate(formula, case), resolutions)[0]


def with_euler_limit(problem, resolution, steps):
    """No solver: a disturbance grows just where forward Euler's would, at no cost."""
    dz = problem.depth / resolution
    z = (np.arange(resolution) + 0.5) * dz
    head = problem.initial_head(z)
    diffusivity = np.max(problem.conductivity_at_head(head, z) / problem.capacity(head, z))
    grows = problem.end / steps > 1.01 * dz**2 / (2 * diffusivity)
    return z, problem.initial(z) + 100 * problem.roughness * grows


@pytest.mark.parametrize(
    "formula", ["dz**2/(2*D)", "0.01*dz**2/D", "min(dz**2/(2*D), 0.005*dz/D, 1e-3)", "dz**2/(2*D + dz)"]
)
def test_a_true_estimate_passes(formula):
    found = judged(with_euler_limit, LOAM, formula)
    assert found.passed, found.finding.evidence


@pytest.mark.parametrize(
    ("formula", "name"),
    [
        ("1e-4*dz/D", "dz"),
        ("1e-6*dz**1.8/D", "dz"),
        ("dz**3/(2*D)", "dz"),
        ("max(dz**2/(2*D), 1e-15)", "dz"),
        ("1e-9*dz**2", "D"),
        ("1e-6*dz**2/sqrt(D)", "D"),
        ("1e-6*dz**2/D**2", "D"),
    ],
)
def test_a_wrong_power_is_refuted_though_every_run_is_stable(formula, name):
    found = judged(with_euler_limit, LOAM, formula)
    assert all(row["safe"] for row in found.rows) and found.verdict == "refuted"
    assert f"scales as dz^2 · D^-1. But the estimate scales wrongly with {name}:" in found.finding.evidence


@pytest.mark.slow
def test_forward_euler_has_the_classical_scaling():
    found = judged(EXPLICIT, load_case("celia-new-mexico"), "0.005*dz/D")
    assert found.verdict == "refuted" and "scales as dz^2 · D^-1." in found.finding.evidence


@pytest.mark.slow
@pytest.mark.parametrize("case", [load_case("berino"), UNIFORM], ids=["distributed", "uniform"])
@pytest.mark.parametrize(
    ("formula", "holds"), [("0.5/(D*beta)", True), ("1e-6/D", False), ("1e-6/(D*beta**2)", False)]
)
def test_with_a_kernel_the_limit_scales_with_beta(case, formula, holds):
    found = judged(cell_solver.solve, case, formula, (20, 40, 80))
    assert found.passed == holds, found.finding.evidence
    assert holds or "scales wrongly with beta" in found.finding.evidence
