"""The gate under a centred kernel. Run as a script, this file tries every shape and power."""

from types import SimpleNamespace

import numpy as np
import pytest
from in_process import check_here, never_shows_its_order, refuted, slow_except
from peririchards.examples import cell_solver
from peririchards.model import load_case
from zoo import Solver, centred, grids, steppers
from zoo.assembly import second_order


def berino(shape, power):
    return load_case("berino", {"kernel": {"shape": shape, "horizon": 3, "power": power}})


def solvers(shape, power):
    example = {"the example": Solver(cell_solver.solve, 2, 2)}
    return centred.right(power) | example, centred.faulty(shape, power)


KERNEL = "uniform", 1  # the others cost a table each
RIGHT, FAULTY = solvers(*KERNEL)


@pytest.mark.parametrize("name", slow_except(RIGHT, "moments on cells, Heun"))
def test_a_right_solver_passes(name):
    report = check_here(*RIGHT[name], berino(*KERNEL))
    assert report.passed, report.summary


@pytest.mark.parametrize("name", slow_except(FAULTY, "kernel times 1.001, cells"))
def test_a_fault_is_caught_by_the_study_that_it_belongs_to(name):
    report = check_here(*FAULTY[name], berino(*KERNEL))
    study = centred.STUDIES.get(name, "space-order")
    if name.startswith("always 100 steps"):
        assert never_shows_its_order(report), report.summary
    else:
        assert study in refuted(report), report.summary
        assert study == "space-order" or report.failed == (study,), report.summary


@pytest.mark.slow
def test_at_power_two_a_step_of_first_order_in_l_alone_is_caught():
    def without_predictor(problem, resolution, steps):
        lagged = SimpleNamespace(
            **{
                name: getattr(problem, name)
                for name in ("depth", "end", "kernel", "kernel_breaks", "head", "conductivity", "initial")
            }
        )
        lagged.source = lambda z, t: (problem.source(z, t) + problem.source(z, t + problem.end / steps)) / 2
        return euler.solve(lagged, resolution, steps)

    euler = second_order(grids.cells, steppers.forward_euler, 1)
    assert check_here(cell_solver.solve, 1, 2, berino("uniform", 2)).passed
    assert check_here(without_predictor, 1, 2, berino("uniform", 2)).failed == ("time-order",)


@pytest.mark.slow
def test_any_kernel_and_the_promises():
    case = load_case("berino", {"kernel": {"weight": "1 - r**2", "horizon": 3, "power": 0.5}})
    promises = ["conservative", "water-at-rest", "maximum-principle", "energy-decay"]
    assert (report := check_here(cell_solver.solve, 2, 2, case, promises=promises)).passed, report.summary


@pytest.mark.parametrize(("limit", "failed"), [("0.5/(D*beta)", ()), ("4/(D*beta)", ("step-limit",))])
def test_the_step_limit_of_a_kernel(limit, failed):
    assert check_here(cell_solver.solve, 2, 2, berino("uniform", 0), step_limit=limit).failed == failed


@pytest.mark.parametrize(
    ("ends", "strength", "least"),
    [
        (("head", "flux"), 1, -np.inf),
        pytest.param(("flux", "free"), 1, -np.inf, marks=pytest.mark.slow),
        (("head", "flux"), 1.02, -np.inf),
        pytest.param(("flux", "free"), 1, 0, marks=pytest.mark.slow),
    ],
)
def test_open_ends_under_a_kernel(ends, strength, least):
    def solve(problem, resolution, steps):
        """Uniform with power 1, for which w(d) = 2(horizon − d)/horizon²."""
        dz, horizon = problem.depth / resolution, problem.horizon
        grid = grids.cells(problem.depth, resolution)
        z, weights, theta = grid.nodes, centred.moments(problem, grid), problem.initial(grid.nodes)
        for t in problem.end / steps * np.arange(steps):
            k, potential = problem.conductivity(theta), problem.head(theta) - z
            rate = (weights * (k + k[:, None]) / 2 * (potential - potential[:, None])).sum(axis=1)
            for end, depth in ((problem.top, 0), (problem.bottom, problem.depth)):
                distance, flux = np.abs(z - depth), max(end.value(t), least)
                if end.kind == "head":
                    flux = (
                        (k + problem.conductivity_at_head(flux)) / 2 * (flux - depth - potential) / distance
                    )
                share = np.maximum(horizon - distance, 0)
                rate += (
                    strength
                    * share
                    / (dz * share.sum())
                    * ((k[-2] - 3 * k[-1]) / 2 if end.kind == "free" else flux)
                )
            theta = theta + problem.end / steps * (rate + problem.source(z, t))
        return z, theta

    report = check_here(solve, 2, 1, berino("uniform", 1), ends)
    assert report.passed == (strength == 1 and least < 0), report.summary


if __name__ == "__main__":
    wrong = []
    for kernel in ((shape, power) for shape in ("uniform", "triangular") for power in (0, 1, 2)):
        for due, group in zip((True, False), solvers(*kernel), strict=True):
            missed = [name for name in group if check_here(*group[name], berino(*kernel)).passed != due]
            print(
                *kernel,
                f"{len(group) - len(missed)} of {len(group)}",
                "pass" if due else "fail",
                *missed,
                flush=True,
            )
            wrong += missed
    raise SystemExit(bool(wrong))
