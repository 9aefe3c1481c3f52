"""One implicit stage in mixed form: find the head with θ(h) − step·rate(h) = known."""

import numpy as np
from numba import objmode

from ..numerics.arrays import Matrix, Vector
from ..numerics.banded import factorise, substitute
from ..numerics.jit import allocating, compiled, compiled_sums
from .damping import level, restrain
from .krylov import solve_by_fft
from .system import TRACE, Column, State, assemble, evaluate

_ROUNDING = 16 * np.finfo(float).eps
_HALVINGS = 4


@allocating
def solve_linear(column: Column, step: float, state: State, x: Vector, factorised: bool | np.bool_) -> bool:
    """Solve with the assembled matrix, in place. Returns whether the band now holds its factors."""
    if column.by_fft and not factorised:
        bonds, band, k, dk, h, drained = (
            column.bonds,
            state.band,
            state.k,
            state.k_slope,
            state.potential,
            state.end_slopes[1],
        )
        with objmode(solved="boolean"):
            solved = solve_by_fft(bonds, band, k, dk, h, drained, step, x)
        if solved:
            return False
    if not factorised:
        factorise(state.band)
    substitute(state.band, x)
    return True


@compiled
def _solved(column: Column, step: float, allowed: float, state: State, residual: Vector) -> bool:
    """No residual can beat the rounding of the flows that it sums."""
    k, h, water, size, fall = state.k, state.head, state.water, residual.size, step / column.width
    for i in range(size):
        # A dry cell has little water to be wrong by. A saturated one has none, only its flow.
        at_stake = water[i] if state.capacity[i] > 0 else 0.1 * fall * k[i]
        excess = abs(residual[i]) - min(allowed, 1e-3 * at_stake + TRACE) - _ROUNDING * water[i]
        if not excess <= 0:
            bonds = column.total_bond * k[i]
            for apart in range(1, column.bonds.size + 1):
                bonds += column.bonds[apart - 1] * (k[max(i - apart, 0)] + k[min(i + apart, size - 1)]) / 2
            if not excess <= _ROUNDING * step * bonds * (abs(h[i]) + column.depths[i]):
                return False
    return True


@compiled_sums
def _residual(known: Vector, step: float, state: State, residual: Vector) -> tuple[float, int]:
    """Fill in the residual. Returns its sum of squares, and the count of wet cells plus saturated ones."""
    squares, wetness = 0.0, 0
    for i in range(known.size):
        residual[i] = known[i] + step * state.rate[i] - state.water[i]
        squares += residual[i] * residual[i]
        wetness += (state.water[i] > TRACE) * (1 + (state.capacity[i] == 0))
    return squares, wetness


@compiled
def solve_stage(
    column: Column, given: Matrix, source: Vector, known: Vector, step: float, allowed: float, most: np.int64,
    state: State, work: Matrix,
) -> tuple[bool, bool | np.bool_]:  # fmt: skip
    """Iterate from the state's head, at least once. Returns success, and whether the band is factorised.

    The edge of a wet or saturated zone may move just one cell in an iteration, so such iterations are free.
    """
    change, residual, size, factorised = work[0], work[1], known.size, np.False_
    evaluate(column, given, source, state)
    squares, wetness = _residual(known, step, state, residual)
    driest, wettest, left = wetness, wetness, most
    while left > 0 and np.isfinite(squares):
        assemble(column, given, step, state)
        for i in range(size):
            change[i] = residual[i]
        factorised = solve_linear(column, step, state, change, np.False_)
        restrain(column, step, state, residual, change)
        before, share, was, left = squares, 1.0, wetness, left - 1
        for halving in range(_HALVINGS + 1):
            for i in range(size):
                state.head[i] += share * change[i]
            level(column, state.head)
            evaluate(column, given, source, state)
            squares, wetness = _residual(known, step, state, residual)
            if _solved(column, step, allowed, state, residual):
                return True, factorised
            if squares < before or (wetness != was and not halving):
                break
            share = -(0.5 ** (halving + 1))
        if wetness < driest:
            driest = wettest = wetness
        elif wetness > wettest:
            wettest, left = wetness, min(most, left + 3)
    return False, factorised
