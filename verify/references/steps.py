"""Ways to carry the reference column from one time to a later one, with no change of a record between them.

The state is θ in each cell followed by the totals of the flows. Saturated soil also needs its head.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from math import ceil
from typing import Any

import numpy as np

from .cells import FLOWS, CellEquations
from .soils import Array

# From the state, the head, and the start and end of an interval, to the new state and head.
Advance = Callable[[CellEquations, Array, Array, float, float], tuple[Array, Array]]

_CELLS = slice(-len(FLOWS))
_RESIDUAL = 1e-12  # in θ, which is above the round-off of Δt times the flows
_INCREMENT = 1e-7  # of a head, near the root of the machine's epsilon
_ITERATIONS, _HALVINGS = 40, 12
_GAMMA = 1 - 0.5**0.5  # makes Alexander's two-stage method L-stable and of order 2
_FIRST_STEP, _LEAST_STEP = 1e-3, 1e-12  # of the stretch


def _implicit(
    column: CellEquations,
    rates: Callable[[Array], Array],
    known: Array,
    step: float,
    head: Array,
    allowed: float = _RESIDUAL,
) -> tuple[Array, Array]:
    """Solve θ(h) − step·rate(h) = known by Newton's method. Returns the rates and h."""
    from scipy.linalg import solve_banded  # slow to import

    band = column.bonds.size
    cells = np.arange(head.size)
    # Cells further apart than the band's width share no equation, so one finite difference serves them all.
    colours = cells % (2 * band + 1)
    perturbed = colours == np.arange(-1, 2 * band + 1)[:, None]  # the first row is h itself
    rows = np.clip(cells + np.arange(-band, band + 1)[:, None], 0, head.size - 1)

    def linearised(head: Array) -> tuple[Array, Array, Array]:
        increment = _INCREMENT * np.copysign(np.abs(head) + _INCREMENT**0.5, head)
        heads = head + perturbed * increment
        found = rates(heads)
        residuals = column.water_content(heads) - step * found[:, _CELLS] - known[_CELLS]
        return found[0], residuals[0], (residuals[colours + 1, rows] - residuals[0, rows]) / increment

    found, residual, jacobian = linearised(head)
    for _ in range(_ITERATIONS):
        if (size := np.abs(residual).max()) <= allowed:
            return found, head
        correction = solve_banded((band, band), jacobian, residual)
        start = head
        for halvings in range(_HALVINGS):
            head = start - correction / 2**halvings
            found, residual, jacobian = linearised(head)
            if np.abs(residual).max() < size:
                break
    raise ArithmeticError("Newton's method does not converge in the reference.")


def euler(longest: float, implicit: bool) -> Advance:
    """Forward or backward Euler, in equal steps that are no longer than `longest`."""

    def advance(
        column: CellEquations, state: Array, head: Array, start: float, stop: float
    ) -> tuple[Array, Array]:
        count = ceil(round((stop - start) / longest, 9))
        for before, after in pairwise(np.linspace(start, stop, count + 1)):
            if implicit:
                rates, head = _implicit(column, column.equations(after, start), state, after - before, head)
                state = state + (after - before) * rates
            else:
                state = state + (after - before) * column.equations(before, start)(head)
                head = column.head(state[_CELLS])
        return state, head

    return advance


def lsoda(tolerance: float) -> Advance:
    """The most accurate, but it steps θ and so needs unsaturated soil. The tolerance is absolute."""
    from scipy.integrate import solve_ivp  # slow to import

    def advance(
        column: CellEquations, state: Array, head: Array, start: float, stop: float
    ) -> tuple[Array, Array]:
        def rates(time: float, state: Array) -> Array:
            return column.equations(time, start)(column.head(state[_CELLS]))

        # The totals act on nothing, so the corrector converges without their rows of the Jacobian.
        band: dict[str, Any] = {"lband": column.bonds.size, "uband": column.bonds.size}
        run = solve_ivp(rates, (start, stop), state, "LSODA", [stop], rtol=tolerance, atol=tolerance, **band)
        if not run.success or not np.isfinite(run.y).all():
            raise ArithmeticError("LSODA fails in the reference. Is the soil saturated?")
        return run.y[:, -1], column.head(run.y[_CELLS, -1])

    return advance


def through_saturation(tolerance: float) -> Advance:
    """Alexander's method on the head.

    The tolerance bounds each step's distance in θ from a step of order 1.
    """
    stage = partial(_implicit, allowed=max(_RESIDUAL, 1e-4 * tolerance))

    def advance(
        column: CellEquations, state: Array, head: Array, start: float, stop: float
    ) -> tuple[Array, Array]:
        time = start
        step = _FIRST_STEP * (stop - start)
        trend = 0 * head
        while time < stop:
            step = min(step, stop - time)
            if step < _LEAST_STEP * (stop - start):
                raise ArithmeticError(f"The reference's steps vanish at the time {time:g}.")
            early, late = (column.equations(time + share * step, start) for share in (_GAMMA, 1))
            try:
                first, inner = stage(column, early, state, _GAMMA * step, head + _GAMMA * step * trend)
                known = state + (1 - _GAMMA) * step * first
                second, last = stage(column, late, known, _GAMMA * step, head + (inner - head) / _GAMMA)
            except (ArithmeticError, np.linalg.LinAlgError):
                step, trend = step / 4, 0 * head
                continue
            error = _GAMMA * step * np.abs(second - first)[_CELLS].max() / tolerance
            if error <= 1:
                state, head, trend = known + _GAMMA * step * second, last, (last - head) / step
                time = stop if step == stop - time else time + step
            step *= 0.9 / max(error, 0.1) ** 0.5
        return state, head

    return advance
