"""Designs whose errors are hard to read: constants that wobble, steps that are never exact, faint floors."""

from functools import partial

import numpy as np
import pytest
from in_process import check_here, never_shows_its_order, refuted, slow_except
from numpy.polynomial.legendre import leggauss, legvander
from peririchards.model import load_case
from zoo import equations, grids, matrices, steppers
from zoo.assembly import second_order, spectral


def one_node_fewer(depth, resolution):
    return grids.vertices(depth, resolution - 1)


def jittered(depth, resolution):
    shifts = np.r_[0, np.random.default_rng(resolution).uniform(-0.3, 0.3, resolution - 1), 0]
    return grids._hats((np.arange(resolution + 1) + shifts) * depth / resolution)


def elements(edges, points):
    x = leggauss(points)[0]
    to_series, widths = np.linalg.inv(legvander(x, points - 1)), np.diff(edges)

    def moments(at, weights):
        which = np.searchsorted(edges[1:-1], at)
        values = weights[:, None] * legvander(2 * (at - edges[which]) / widths[which] - 1, points - 1)
        sums = np.zeros((widths.size, points))
        np.add.at(sums, which, values)
        return (sums @ to_series).ravel()

    return grids.Grid((edges[:-1, None] + widths[:, None] * (1 + x) / 2).ravel(), edges, points + 6, moments)


def elements_on_kinks(depth, resolution):
    return elements(depth * np.array([0, 0.075, 0.425, 0.5, 0.575, 0.925, 1]), max(2, resolution // 6))


def fixed_order(points, depth, resolution):
    return elements(np.linspace(0, depth, resolution // points + 1), points)


def midpoint(problem, grid):
    """One sample of the kernel in the part of each node's cell that is within reach. Its kink is ignored."""
    z, reach = grid.nodes, problem.kernel_breaks[-1]
    cuts = np.clip(np.r_[0, (z[1:] + z[:-1]) / 2, problem.depth] - z[:, None], -reach, reach)
    return matrices._differences(np.diff(cuts) * problem.kernel((cuts[:, 1:] + cuts[:, :-1]) / 2))


def trapezoid(problem, grid):
    """Nodal values, and the mean of both sides on the jump."""
    z, nudge = grid.nodes, 1e-11
    lengths = np.diff(np.r_[0, (z[1:] + z[:-1]) / 2, problem.depth])
    xi = z - z[:, None]
    above, below = (problem.kernel(xi + side * nudge) for side in (-1, 1))
    above[:, 0], below[:, -1] = below[:, 0], above[:, -1]
    return matrices._differences((above + below) / 2 * lengths)


def scaled(factor, matrix):
    return lambda problem, grid: factor * matrix(problem, grid)


def split(equation, theta, t, dt, earlier):
    """Lie splitting: first the source, then the flow."""
    theta = theta + dt * equation.source(equation.z, t)
    return theta + dt * equations.no_source(equation).rate(theta, t)


def fixed_point(equation, theta, t, dt, earlier):
    new = theta
    while True:
        old, new = new, theta + dt * equation.rate((theta + new) / 2, t + dt / 2)
        if np.abs(new - old).max() < 1e-12:
            return new


def late_source(equation, theta, t, dt, earlier):
    return theta + dt * equation.rate(theta, t + dt)


def single_soil(equation):
    return equation._replace(head=lambda theta: equation.head(theta).astype(np.float32))


def with_steps(solver, choose):
    return solver._replace(solve=lambda problem, n, steps: solver.solve(problem, n, choose(steps)))


QUADRATURES = {
    "trapezoid": {"matrix": trapezoid},
    "trapezoid, n nodes": {"matrix": trapezoid, "grid": one_node_fewer},
    "midpoint": {"matrix": midpoint, "grid": grids.cells},
    "midpoint, stretched": {"matrix": midpoint, "grid": grids.stretched},
}
RIGHT = {
    **{name: second_order(**parts) for name, parts in QUADRATURES.items()},
    "jittered hats": second_order(jittered),
    "cells, splitting": second_order(grids.cells, split, 1, matrix=midpoint),
    "Chebyshev, splitting": spectral(step=split, time_order=1),
    "Chebyshev, source at the step's end": spectral(step=late_source, time_order=1),
    "Chebyshev, fixed point": spectral(step=fixed_point),
    "elements on the kinks": spectral(elements_on_kinks),
    "cubic elements declared 2": second_order(partial(fixed_order, 4)),
    "quadratic elements": second_order(partial(fixed_order, 3))._replace(space_order=4),
}
FAULTY = {
    **{
        f"{name}, kernel times {factor}": second_order(**{**parts, "matrix": scaled(factor, parts["matrix"])})
        for name, parts in QUADRATURES.items()
        for factor in (0.999, 1.001)
    },
    "cubic elements declared spectral": spectral(partial(fixed_order, 4)),
    "quintic elements declared spectral": spectral(partial(fixed_order, 6)),
    # Their orders are 4 and 5, and they reach round-off within four grids.
    "quadratic elements declared 5": second_order(partial(fixed_order, 3))._replace(space_order=5),
    "cubic elements declared 6": second_order(partial(fixed_order, 4))._replace(space_order=6),
    "nodal sums, n nodes": second_order(one_node_fewer, matrix=matrices.nodal_sums),
    "single precision, second order": second_order(matrix=midpoint, change=equations.single_precision),
    "head in single precision": second_order(matrix=midpoint, change=single_soil),
    "always 100 steps, Chebyshev": with_steps(
        spectral(step=steppers.forward_euler, time_order=1), lambda _: 100
    ),
    "always 100 steps, midpoint": with_steps(
        second_order(step=steppers.forward_euler, time_order=1, matrix=midpoint), lambda _: 100
    ),
    "initial state returned": with_steps(second_order(steps_missed=1, matrix=midpoint), lambda _: 1),
    "source alone": second_order(matrix=scaled(0, midpoint)),
}


@pytest.mark.parametrize("name", slow_except(RIGHT, "midpoint", "Chebyshev, splitting", "quadratic elements"))
def test_a_right_design_passes(name):
    report = check_here(*RIGHT[name])
    assert report.passed, report.summary


QUICK_FAULTS = (
    "cubic elements declared 6",
    "nodal sums, n nodes",
    "single precision, second order",
    "always 100 steps, midpoint",
)


@pytest.mark.parametrize("name", slow_except(FAULTY, *QUICK_FAULTS))
def test_a_faint_fault_is_caught(name):
    report = check_here(*FAULTY[name])
    is_caught = never_shows_its_order if name.startswith("always 100 steps") else refuted
    assert is_caught(report), report.summary
    assert "runs" not in report.failed, report.summary


@pytest.mark.slow
def test_explicit_steps_stay_stable_in_a_fast_soil_and_a_long_run():
    settings = {"soil.k_s": 500, "time.end": 10**4, "time.step": 1, "kernel.delta": 0.237}
    case = load_case("berino", {**settings, "top": None, "bottom": None})
    euler = partial(second_order, grids.cells, steppers.forward_euler, 1)
    report = check_here(*euler(matrix=midpoint), case)
    assert report.passed, report.summary
    assert "space-order" in check_here(*euler(matrix=scaled(1.001, midpoint)), case).failed
