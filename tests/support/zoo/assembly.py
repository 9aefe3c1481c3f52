"""A grid, a matrix, a change to the equation and a stepper make a solver."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from . import equations, grids, matrices, steppers


class Solver(NamedTuple):
    solve: Callable
    space_order: int | str
    time_order: int


def _solve(
    problem,
    resolution,
    steps,
    *,
    grid,
    step,
    matrix=matrices.exact,
    change=equations.unchanged,
    steps_missed=0,
    reverse_values=False,
):
    mesh = grid(problem.depth, resolution)
    z, dt = mesh.nodes, problem.end / steps

    def source(z, t):
        return problem.source(z, min(t, problem.end))  # t + dt can pass the end by a rounding

    curves = problem.head, problem.conductivity
    equation = change(equations.Equation(z, matrix(problem, mesh), *curves, source, problem.initial(z)))
    earlier, theta = None, equation.start
    with np.errstate(all="ignore"):  # some faults blow up, and return their NaN
        for n in range(steps - steps_missed):
            earlier, theta = theta, equation.store(step(equation, theta, n * dt, dt, earlier))
    return z, theta[::-1] if reverse_values else theta


def second_order(grid=grids.vertices, step=steppers.heun, time_order=2, **parts):
    return Solver(partial(_solve, grid=grid, step=step, **parts), 2, time_order)


def spectral(grid=grids.lobatto, step=steppers.heun, time_order=2, **parts):
    return Solver(partial(_solve, grid=grid, step=step, **parts), "spectral", time_order)
