"""One implicit stage in mixed form: find the head with θ(h) − step·rate(h) = known."""

from typing import Any

import numpy as np

from ..numerics.arrays import Matrix, Records, Vector
from .banded import factorise, substitute
from .damping import damp, level
from .jit import part_of_caller, subroutine, summing
from .pointers import call
from .system import TRACE, Iterate, Network, assemble, conductance, evaluate

_ROUNDING = 16 * np.finfo(float).eps
_HALVINGS = 4


@subroutine
def solve_linear(system: Any, band: Matrix, change: Vector) -> None:
    """Replace the right-hand side by the solution. A solver in Python may leave the work to the band's LU."""
    if system.solver and not system.is_factorised:
        system.is_solved = True  # so that an exception in it starts no long factorisation
        call(system.solver, ())
        system.is_new = False
        if system.is_solved:
            return
    if not system.is_factorised:
        factorise(band)
        system.is_factorised = True
    substitute(band, change)


@part_of_caller
def _newtons_change(network: Network, step: float, iterate: Iterate) -> None:
    """Where roots compensate, Sherman and Morrison's formula adds their term to the band's solution."""
    change, response, drawn, rooted = iterate.change, iterate.response, iterate.drawn, network.density.size
    coupling = iterate.system.coupling
    if coupling:
        for i in range(change.size):
            change[i] = step * coupling * drawn[0, i] if i < rooted else 0.0
        solve_linear(iterate.system, iterate.band, change)
        for i in range(change.size):
            response[i] = change[i]
    for i in range(change.size):
        change[i] = iterate.residual[i]
    solve_linear(iterate.system, iterate.band, change)
    if coupling:
        gained, returned = 0.0, 0.0
        for i in range(rooted):
            gained += network.volumes[i] * drawn[1, i] * change[i]
            returned += network.volumes[i] * drawn[1, i] * response[i]
        for i in range(change.size):
            change[i] += response[i] * gained / (1 - returned)


@subroutine
def _solved(network: Network, step: float, allowed: float, iterate: Iterate) -> bool:
    """No residual can beat the rounding of the flows that it sums."""
    k, water, fall = iterate.k, iterate.water, step / network.height
    for i in range(k.size):
        # A dry cell has little water to be wrong by. A saturated one has none, only its flow.
        at_stake = water[i] if iterate.capacity[i] > 0 else 0.1 * fall * k[i]
        excess = abs(iterate.residual[i]) - min(allowed, 1e-3 * at_stake + TRACE) - _ROUNDING * water[i]
        if not excess <= 0:
            bonds = conductance(network, k, i) + abs(iterate.own_slope[i]) * (iterate.capacity[i] == 0)
            if not excess <= _ROUNDING * step * bonds * (abs(iterate.head[i]) + network.depths[i]):
                return False
    return True


@summing
def _residual(
    known: Vector, step: float, rates: Vector, water: Vector, capacity: Vector, residual: Vector
) -> tuple[float, int]:
    """Fill in the residual. Returns its sum of squares, and the count of wet cells plus saturated ones."""
    squares, wetness = 0.0, 0
    for i in range(residual.size):
        residual[i] = known[i] + step * rates[i] - water[i]
        squares += residual[i] * residual[i]
        wetness += (water[i] > TRACE) * (1 + (capacity[i] == 0))
    return squares, wetness


@subroutine
def solve_stage(
    network: Network, given: Records, source: Vector, known: Vector, step: float, allowed: float,
    most: np.int64, iterate: Iterate,
) -> bool:  # fmt: skip
    """Iterate from the iterate's head, at least once. Returns whether the residual is within `allowed`.

    The edge of a wet or saturated zone may move just one cell in an iteration, so such iterations are free.
    """
    head, change, residual = iterate.head, iterate.change, iterate.residual
    evaluate(network, given, source, known, step, iterate)
    squares, wetness = _residual(known, step, iterate.rates, iterate.water, iterate.capacity, residual)
    driest, wettest, left = wetness, wetness, most
    while left > 0 and np.isfinite(squares):
        assemble(network, step, iterate)
        _newtons_change(network, step, iterate)
        damp(network, step, iterate)
        before, share, was, left = squares, 1.0, wetness, left - 1
        for halving in range(_HALVINGS + 1):
            for i in range(head.size):
                head[i] += share * change[i]
            level(network.soil.strata, given, head)
            evaluate(network, given, source, known, step, iterate)
            squares, wetness = _residual(
                known, step, iterate.rates, iterate.water, iterate.capacity, residual
            )
            if _solved(network, step, allowed, iterate):
                return True
            if squares < before or (wetness != was and not halving):
                break
            share = -(0.5 ** (halving + 1))
        if wetness < driest:
            driest = wettest = wetness
        elif wetness > wettest:
            wettest, left = wetness, min(most, left + 3)
    return False
