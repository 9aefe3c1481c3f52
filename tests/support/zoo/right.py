"""Solvers that meet their declared orders."""

from . import equations, grids, steppers
from .assembly import second_order, spectral

RIGHT = {
    "hats, forward Euler": second_order(grids.vertices, steppers.forward_euler, 1),
    "hats, Heun": second_order(),
    "hats, Rosenbrock": second_order(grids.vertices, steppers.rosenbrock),
    "cells, backward Euler": second_order(grids.cells, steppers.backward_euler, 1),
    "cells, pairwise, Heun": second_order(grids.cells, change=equations.pairwise),
    "stretched, Crank-Nicolson": second_order(grids.stretched, steppers.crank_nicolson),
    "stretched, Adams-Bashforth": second_order(grids.stretched, steppers.adams_bashforth),
    "Chebyshev, forward Euler": spectral(grids.lobatto, steppers.forward_euler, 1),
    "Chebyshev, Heun": spectral(),
    "Chebyshev, Rosenbrock": spectral(grids.lobatto, steppers.rosenbrock),
    "Chebyshev bottom first, backward Euler": spectral(
        grids.lobatto_bottom_first, steppers.backward_euler, 1
    ),
    "Legendre, BDF2": spectral(grids.legendre, steppers.bdf2),
    "Legendre, RK4 declared second order": spectral(grids.legendre, steppers.runge_kutta),
    "Chebyshev declared second order": second_order(grids.lobatto, steppers.crank_nicolson),
}
