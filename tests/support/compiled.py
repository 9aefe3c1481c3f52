"""The subroutines of the implicit steps, compiled as the solver compiles them."""

import numba
from peririchards.solver.compiled import damping, system


@numba.njit
def evaluate(network, given, source, iterate):
    system.evaluate(network, given, source, 0 * iterate.rates, 0.01, iterate)


@numba.njit
def assemble(network, step, iterate):
    system.assemble(network, step, iterate)


@numba.njit
def damp(network, step, iterate):
    damping.damp(network, step, iterate)
