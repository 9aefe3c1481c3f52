"""Rules for the uniform and triangular kernels, whose pole at ξ = 0 needs care, and mistakes made there."""

from dataclasses import replace

import numpy as np
from numpy.polynomial.legendre import leggauss
from peririchards.verify.references.kernels import Triangular, Uniform

from . import equations, grids, matrices, steppers
from .assembly import second_order, spectral

STUDIES = {
    "Heun without its predictor": "time-order",
    "stale source time": "time-order",
    "one step short": "end-time",
}


def moments(problem, grid):
    """On an even grid: ∫γξ² hatₖ dξ/(k·dz)², with the share of k = 0 given to k = 1."""
    z = grid.nodes
    width, count = z[1] - z[0], np.arange(z.size)
    hats = grids.vertices(width * z.size, z.size)
    xi, weights = matrices._gauss(np.union1d(hats.nodes, problem.kernel_breaks), leggauss(4))
    shares = hats.moments(xi, weights * problem.kernel(xi) * xi**2)
    bonds = np.r_[0, shares[1] + shares[0], shares[2:-1]] / (width * np.maximum(count, 1)) ** 2
    lengths = np.diff(np.r_[0, z[1:] - width / 2, problem.depth]) / width
    return matrices._differences(bonds[np.abs(count - count[:, None])] * lengths)


def principal_value(problem, grid):
    """Mirrored points about each node, so that the pole cancels, and doubling panels beyond them."""
    rule, horizon, rows = leggauss(grid.gauss_points), problem.kernel_breaks[-1], []
    for z in grid.nodes:
        reach = min(z, problem.depth - z, horizon) * 2.0 ** np.arange(20)
        cuts = np.clip(np.r_[-reach, 0, reach], max(-z, -horizon), min(problem.depth - z, horizon))
        xi, weights = matrices._gauss(np.unique(cuts), rule)
        rows.append(grid.moments(z + xi, weights * problem.kernel(xi)))
    return matrices._differences(np.array(rows))


def with_kernel(solver, change):
    def solve(problem, resolution, steps):
        return solver.solve(replace(problem, kernel=change(problem.kernel)), resolution, steps)

    return solver._replace(solve=solve)


def times(factor):
    return lambda kernel: replace(kernel, scale=factor * kernel.scale)


def normalised(kernel):
    xi, weights = matrices._gauss(np.array(kernel.breaks), leggauss(4))
    return times(1 / (weights @ (kernel(xi) * xi**2)))(kernel)


def other_power(kernel):
    return normalised(replace(kernel, power=abs(kernel.power - 1)))


def other_shape(kernel):
    return normalised(
        (Uniform if isinstance(kernel, Triangular) else Triangular)(kernel.horizon, kernel.power, 1.0)
    )


def right(power):
    found = {
        "moments on cells, Heun": second_order(grids.cells, matrix=moments),
        "moments on vertices, Euler": second_order(grids.vertices, steppers.forward_euler, 1, matrix=moments),
        "cell integrals, Euler": second_order(grids.cells, steppers.forward_euler, 1),
        "Legendre, Adams-Bashforth": spectral(
            grids.legendre, steppers.adams_bashforth, matrix=principal_value
        ),
    }
    if power < 2:
        found |= {
            "hats, Crank-Nicolson": second_order(step=steppers.crank_nicolson),
            "stretched hats, Heun": second_order(grids.stretched),
            "Chebyshev, Euler": spectral(step=steppers.forward_euler, time_order=1),
        }
    return found


def faulty(shape, power):
    cells, legendre = (
        second_order(grids.cells, matrix=moments),
        spectral(grids.legendre, matrix=principal_value),
    )
    changes = {
        "second moment of 1 for 2": times(0.5),
        "kernel times 1.001": times(1.001),
        "kernel times 0.999": times(0.999),
        "wrong power": other_power,
        "wrong shape": other_shape,
    }
    found = {f"{name}, cells": with_kernel(cells, change) for name, change in changes.items()} | {
        "kernel times 1.001, Legendre": with_kernel(legendre, times(1.001)),
        "gravity dropped": second_order(grids.cells, matrix=moments, change=equations.no_gravity),
        "conductivity of one end": second_order(
            grids.cells, matrix=moments, change=equations.own_conductivity
        ),
        "pinned ends": second_order(matrix=moments, change=equations.pinned_ends),
        "stale source time": second_order(grids.cells, steppers.stale_heun, matrix=moments),
        "one step short": second_order(
            grids.cells, steppers.forward_euler, 1, matrix=moments, steps_missed=1
        ),
        "cells declared spectral": spectral(grids.cells, matrix=moments),
    }
    if shape == "uniform" or power == 2:  # else γξ² vanishes at both ends, and the sum is the trapezoid rule
        found["nodal sums"] = second_order(grids.cells, matrix=matrices.nodal_sums)
        found["nodal sums, vertices"] = second_order(matrix=matrices.nodal_sums)
    if power < 2:
        found["uncut kernel"] = second_order(matrix=matrices.uncut)
        found["uncut kernel, Chebyshev"] = spectral(matrix=matrices.uncut)
        # With power 2 a stable run is too short to show these.
        lazy = second_order(grids.cells, steppers.heun_without_predictor, matrix=moments)
        found["Heun without its predictor"] = lazy
        euler = second_order(grids.cells, steppers.forward_euler, 1)
        found["always 100 steps"] = euler._replace(solve=lambda problem, n, _: euler.solve(problem, n, 100))
    return found
