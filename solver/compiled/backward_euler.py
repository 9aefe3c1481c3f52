"""Backward Euler on the head: water(hₙ₊₁) = waterₙ + Δt·rate(hₙ₊₁, tₙ₊₁)."""

import numpy as np

from ..numerics.arrays import Records, Vector
from .jit import compiled, subroutine
from .newton import copy, solve_stage
from .state import CONVERGED, Accepted, Data, data_at, update_amounts
from .system import Iterate, Network

_ITERATIONS = np.int64(30)  # of Newton's method
_SUBSTEP_RESIDUAL = 1e-8  # in θ. The next step makes up for it
_MOST_CONTINUATIONS = 200
_MOST_SUBSTEPS = 10_000


@compiled
def euler_steps(
    network: Network, data: Data, step: float, iterate: Iterate, last: Accepted
) -> tuple[int, int]:
    """One step for each row of the data. Counts the steps that succeed, and their substeps."""
    taken = 0
    for n in range(len(data.given)):
        given, source = data_at(data, n, n)
        substeps = 0
        for subdivide in (False, True):
            if not substeps:
                substeps = _step(network, given, source, step, subdivide, iterate, last)
        if not substeps:
            return n, taken
        taken += substeps
    return len(data.given), taken


@subroutine
def _step(
    network: Network, given: Records, source: Vector, step: float, subdivide: bool, iterate: Iterate,
    last: Accepted,
) -> int:  # fmt: skip
    """Count the substeps, or return 0 and leave the last state as it was.

    If Newton's method fails, continuation in the step's length leads it to the solution of the whole step:
    the solution of a shorter step is only its first guess. With `subdivide`, each shorter step is taken.
    """
    start = reached = 0.0  # shares of the step: where the present substep starts, and how far it is solved
    increment = 1.0
    substeps = 0
    tolerance = _SUBSTEP_RESIDUAL if subdivide else CONVERGED
    copy(last.head, last.fallback)
    copy(last.amounts, last.known)
    for _ in range(_MOST_SUBSTEPS if subdivide else _MOST_CONTINUATIONS):
        share = min(1.0, reached + increment)
        length = (share - start) * step
        copy(last.fallback, iterate.head)
        if solve_stage(network, given, source, last.known, length, tolerance, _ITERATIONS, iterate):
            copy(iterate.head, last.fallback)
            reached = share
            increment *= 2
            if subdivide or reached == 1:
                update_amounts(last.known, length, iterate.rates, last.head.size, last.known)
                start = reached
                substeps += 1
        else:
            increment /= 4
        if reached == 1:
            copy(iterate.head, last.head)
            copy(last.known, last.amounts)
            return substeps
        if increment < 1e-20 or reached + increment == start:
            break
    return 0
