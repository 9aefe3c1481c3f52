"""Negative controls: each promise is refuted by a solver that is wrong in a small, plausible way."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from runpy import run_path

import numpy as np
import pytest
from peririchards import solver
from peririchards.model import Case
from peririchards.solver import chebyshev
from peririchards.solver.cells import grid
from peririchards.solver.collocation import mesh, space
from peririchards.solver.physics import curves, soil
from peririchards.solver.stepping import march
from peririchards.solver.stepping import problem as problem_module
from peririchards.solver.stepping.problem import Problem
from peririchards.verify.claim import Part, Verdict
from peririchards.verify.claims import CLAIMS
from peririchards.verify.claims.accuracy import kernels
from peririchards.verify.references import centred_flow
from peririchards.verify.running.examine import examine

FEW_LEVELS = {
    "operator-consistency": [("loam", 48)],
    "manufactured-space": [(6, 12, 48)],
    "manufactured-time": [(16, 32, 64)],
    "manufactured-kernels": [("uniform", 1, "Gardner")],
    "water-at-rest": [("loam", 7)],
    "water-balance": (32, 64, 128, 256),
    "potential-maximum": [("near rest", 24)],
    "energy-decay": (512,),
    "step-limit": [("berino", 32)],
    "units": (8,),
}


def verdict_of(name):
    (claim,) = (claim for claim in CLAIMS if claim.id == name)
    return examine(replace(claim, levels=FEW_LEVELS[name])).verdict


def change_bonds(patch, change):
    right = space.Bonds
    patch.setattr(space, "Bonds", lambda *parts: change(right(*parts)))


def change_result(patch, owner, name, change):
    right = getattr(owner, name)
    patch.setattr(owner, name, lambda *args, **keywords: change(right(*args, **keywords)))


def strong_kernel(patch):
    change_bonds(patch, lambda bonds: bonds._replace(weights=1.001 * bonds.weights))


def weak_gravity(patch):
    change_bonds(patch, lambda bonds: bonds._replace(depths=0.999 * bonds.depths))


def no_gravity(patch):
    change_bonds(patch, lambda bonds: bonds._replace(depths=0 * bonds.depths))


def usual_mualem_exponent(patch):
    model = curves.SOIL_MODELS["van-genuchten"]
    wrong = model._replace(constants=lambda soil: model.constants(soil)._replace(connectivity=0.5))
    patch.setitem(curves.SOIL_MODELS, "van-genuchten", wrong)


def single_precision_weights(patch):
    change_bonds(patch, lambda bonds: bonds._replace(weights=bonds.weights.astype(np.float32).astype(float)))


def single_precision_state(patch):
    change_result(patch, Problem, "initial_state", lambda theta: theta.astype(np.float32).astype(float))


def strong_cells(patch):
    change_result(patch, grid, "cell_bonds", lambda bonds: 1.001 * bonds)


def nodal_sums(patch):
    def bonds(kernel, width):
        xi = width * np.arange(1, round(kernel.outer / width) + 1)
        return width * kernel.numerator(xi) / xi**kernel.power

    patch.setattr(grid, "cell_bonds", bonds)


def other_shape(patch):
    right = grid.kernel_of
    patch.setattr(grid, "kernel_of", lambda case: right(case.with_settings({"kernel.shape": "triangular"})))


def harmonic_mean(patch):
    def rate(self, theta):
        h, k = np.empty((2, theta.size))
        soil.at_water_content(self.soil, theta, h, k)
        h -= self.nodes
        return (self.bonds.weights * 2 / (1 / k + 1 / k[:, None]) * (h - h[:, None])).sum(axis=1)

    patch.setattr(solver.Discretisation, "rate", rate)


def wasteful_elements(patch):
    right = solver.solve

    def solve(case, **keywords):
        run = right(case, **keywords)
        return replace(run, unknowns=4 * run.unknowns) if case.space.method == "elements" else run

    patch.setattr(solver, "solve", solve)


def doubled_end_weights(patch):
    patch.setattr(mesh, "_unit_rule", mesh._unit_rule.__wrapped__)  # its cache would keep the right weights
    change_result(patch, chebyshev, "clenshaw_curtis", lambda w: np.r_[2 * w[0], w[1:-1], 2 * w[-1]])


def forgotten_pins(patch):
    change_result(patch, Problem, "gained", lambda water: water * (np.arange(water.size) > 1))


def stale_source(patch):
    right = Problem.source_at
    patch.setattr(Problem, "source_at", lambda problem, times: right(problem, np.maximum(times - 3, 0)))


def a_step_short(patch):
    def shortened(schedules):
        return (each._replace(steps=max(1, each.steps - 1)) for each in schedules)

    change_result(patch, problem_module, "schedules", shortened)


def overstated_order(patch):
    patch.setitem(
        march.TIME_METHODS, "backward-euler", march.TIME_METHODS["backward-euler"]._replace(order=2)
    )


def understated_order(patch):
    patch.setitem(
        march.TIME_METHODS, "forward-euler", march.TIME_METHODS["forward-euler"]._replace(order=0.5)
    )


def backward_flow(patch):
    change_bonds(patch, lambda bonds: bonds._replace(weights=-0.1 * bonds.weights))


def timid_limit(patch):
    change_result(patch, solver, "step_limit", lambda limit: 0.85 * limit)


def bold_limit(patch):
    change_result(patch, solver, "step_limit", lambda limit: 1.2 * limit)


def no_refusal(patch):
    right = solver.solve
    allowed = {"time.allow_unstable": True}
    patch.setattr(solver, "solve", lambda case, **keywords: right(case.with_settings(allowed), **keywords))


def transposed_jacobian(patch):
    # Its eigenvalues, and so the limit, are right.
    change_result(patch, solver.Discretisation, "jacobian", lambda jacobian: jacobian.T.copy())


def unconverted_scale(patch):
    scale = property(lambda case: min(Fraction(1), right.fget(case)))
    right = Case.kernel_scale
    patch.setattr(Case, "kernel_scale", scale)


CONTROLS = {
    "operator-consistency": [strong_kernel, harmonic_mean, usual_mualem_exponent, single_precision_weights],
    "manufactured-space": [strong_kernel, weak_gravity, stale_source, a_step_short, single_precision_state],
    "manufactured-time": [overstated_order, understated_order],
    "manufactured-kernels": [
        strong_cells,
        strong_kernel,
        nodal_sums,
        other_shape,
        single_precision_state,
        wasteful_elements,
    ],
    "water-at-rest": [weak_gravity, single_precision_state],
    "water-balance": [doubled_end_weights, forgotten_pins, a_step_short],
    "potential-maximum": [weak_gravity, backward_flow],
    "energy-decay": [strong_kernel, no_gravity],
    "step-limit": [timid_limit, bold_limit, no_refusal, transposed_jacobian],
    "units": [unconverted_scale],
}


def test_every_promise_has_a_control():
    methods = run_path(str(Path(__file__).with_name("test_method_promises.py")))["CONTROLS"]
    files = run_path(str(Path(__file__).parent / "inputs" / "test_reading_and_writing.py"))["CONTROLS"]
    others = {
        "test_boundaries.py": ("boundary-conditions", "exact-flows", "sources"),
        "test_rare_branches.py": ("kirchhoff", "rare-cases"),
        "test_any_kernel.py": ("any-kernel", "any-kernel-cells"),
        "test_seasons.py": ("season", "limited-ends"),
        "test_wrong_operators.py": ("energy-step",),
        "test_judge.py": ("order-judge",),
        "test_published.py": ("ponding", "storm", "cells-time"),
    }
    controlled = {*CONTROLS, *files, *methods}.union(*others.values())
    assert {claim.id for claim in CLAIMS if claim.part == Part.SOLVER} == controlled


@pytest.mark.parametrize(("name", "faults"), CONTROLS.items(), ids=CONTROLS)
def test_a_wrong_solver_is_refuted(name, faults):
    # Otherwise the fewer levels, and not the fault, could be what refutes the claim.
    assert verdict_of(name) == Verdict.SUPPORTED
    for fault in faults:
        with pytest.MonkeyPatch.context() as patch:
            fault(patch)
            assert verdict_of(name) == Verdict.REFUTED, fault.__name__


@pytest.mark.parametrize(
    ("name", "levels"),
    [
        ("operator-consistency", [("loam", 8)]),
        ("manufactured-space", [(6, 12)]),
        ("manufactured-time", [(16, 32)]),
        ("water-balance", (32, 64)),
    ],
)
def test_too_little_refinement_decides_nothing(name, levels):
    (claim,) = (claim for claim in CLAIMS if claim.id == name)
    finding = examine(replace(claim, levels=levels)).finding
    assert finding.verdict == Verdict.INCONCLUSIVE
    assert "crashed" not in finding.evidence


def test_a_source_that_differs_from_the_oracles_decides_nothing(monkeypatch):
    change_result(monkeypatch, centred_flow, "flow", lambda flow: (1 + 1e-6) * flow)
    monkeypatch.setattr(kernels, "_source_error", kernels._source_error.__wrapped__)
    assert verdict_of("manufactured-kernels") == Verdict.INCONCLUSIVE
