"""What the implicit steps on the head are given, and what they carry from one step to the next."""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Matrix, Records, Vector
from .jit import inlined, subroutine

CONVERGED = 1e-14  # the mass residual, in θ, of a state that is put out. The next step makes up for it


class Data(NamedTuple):
    """The boundary's data and the source.

    They have a row for each interval between stops, or if they vary within one, for each stage of one step.
    """

    by_stage: bool
    given: Records
    source: Matrix  # a single row if it is steady


class Accepted(NamedTuple):
    """The last accepted step, and work arrays for the next."""

    head: Vector
    trend: Vector  # dh/dt
    amounts: Vector  # the water that each cell and each pond carries, and then the totals
    rates: Vector  # of the amounts
    middle_rates: Vector  # at the middle stage of TR-BDF2
    known: Vector  # the amounts, but for the implicit part of a stage
    uptake: Vector  # by roots, from each cell
    stage_uptake: Vector  # the sum of that, and that at the middle stage
    fallback: Vector  # a head to return to


@inlined
def data_at(data: Data, interval: int, stage: int | np.int64) -> tuple[Records, Vector]:
    row = stage if data.by_stage else interval
    return data.given[row], data.source[min(row, len(data.source) - 1)]


@subroutine
def update_amounts(known: Vector, step: float, rates: Vector, cells: int, amounts: Vector) -> None:
    """amounts = known + step·rates: what the flows delivered, and not θ(h).

    So mass is conserved whatever residual Newton's method leaves.
    """
    for i in range(amounts.size):
        amounts[i] = known[i] + step * rates[i]
    for i in range(cells):
        # No head has θ < θr. What is cut off here is under NEGLIGIBLE_WATER, and shows in the imbalance.
        amounts[i] = max(amounts[i], 0.0)
