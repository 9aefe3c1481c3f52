"""Forward Euler: θₙ₊₁ = θₙ + Δt (L(θₙ) + S(tₙ))."""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Indices, Matrix, Records, Vector
from .flow import Bonds, Fields, nonlocal_flow
from .jit import compiled
from .totals import TOTALS


class Range(NamedTuple):
    """Bounds on θ at each node."""

    lowest: Vector
    highest: Vector


class Data(NamedTuple):
    """One row for each step. A steady source has a single row."""

    given: Records
    source: Matrix
    pins: Matrix


class Progress(NamedTuple):
    theta: Vector
    trial: Vector  # the last step, which is not taken if it leaves the soil's range
    from_source: Vector  # what has been added to θ
    from_pins: Vector
    unpinned: Vector  # the trial before the pins overwrite it
    flows: Vector  # through the boundary, in the last step
    through_boundary: Vector


@compiled
def explicit_steps(
    bonds: Bonds, contacts: Records, pinned: Indices, data: Data, step: float, valid: Range, trusted: Range,
    fields: Fields, run: Progress,
) -> int:  # fmt: skip
    """θ += Δt·(L(θ) + S), then the pins, until θ leaves the trusted range. Counts the steps."""
    theta = run.theta
    trial = run.trial
    size = bonds.leak.size
    for n in range(len(data.pins)):
        for j in range(TOTALS):
            run.flows[j] = 0
        nonlocal_flow(bonds, contacts, data.given[n], theta, fields, run.flows)
        source = data.source[min(n, len(data.source) - 1)]
        for i in range(size):
            trial[i] = theta[i] + step * (fields.rate[i] + source[i])
        for j in range(pinned.size):
            run.unpinned[j] = trial[pinned[j]]
            trial[pinned[j]] = data.pins[n, j] if np.isfinite(run.unpinned[j]) else np.nan
        is_valid = is_trusted = True
        for i in range(size):
            is_valid &= (valid.lowest[i] < trial[i]) & (trial[i] <= valid.highest[i])
            is_trusted &= (trusted.lowest[i] <= trial[i]) & (trial[i] <= trusted.highest[i])
        if not is_valid:
            return n
        for i in range(size):
            theta[i] = trial[i]
            run.from_source[i] += step * source[i]
        for j in range(pinned.size):
            run.from_pins[pinned[j]] += data.pins[n, j] - run.unpinned[j]
        for j in range(TOTALS):
            run.through_boundary[j] += step * run.flows[j]
        if not is_trusted:
            return n + 1
    return len(data.pins)
