"""Newton's method for one implicit stage of Richards' equation, in mixed form.

It finds the head h at which the mass residual of every cell i is zero:

    rᵢ(h) = knownᵢ + step·rateᵢ(h) − waterᵢ(h),    where water = θ − θr.

`known` is the part of the stage that does not depend on h. For backward Euler it is the old water.
`network` holds the cells, their bonds and their soils, and `given` the boundary's data at the stage's time.
Each iteration assembles J = −∂r/∂h, solves J·δ = r, damps δ cell by cell where θ(h) is far from its tangent
(`damping.py`), and does a backtracking line search along δ on Σr². If it fails, the caller shortens the step.
"""

from typing import Any

import numpy as np

from ..numerics.arrays import Matrix, Records, Vector
from .banded import factorise, substitute
from .damping import damp, fix_pressure_level
from .jit import subroutine, summing
from .pointers import call
from .system import NEGLIGIBLE_WATER, Iterate, Network, assemble, conductance, evaluate
from .wilting import change_in_emptied_cells, give_room, is_overdrawn, may_be_emptied

_ROUNDING = 16 * np.finfo(float).eps
_LINE_SEARCH_HALVINGS = 4
_EXTRA_ITERATIONS = 3  # that are granted each time a front advances
_LEAST_PIVOT = 1e-9  # J is singular while roots compensate in soil that has no water left


@subroutine
def solve_stage(
    network: Network, given: Records, source: Vector, known: Vector, step: float, tolerance: float,
    most_iterations: np.int64, iterate: Iterate,
) -> bool:  # fmt: skip
    """Iterate from `iterate.head`, at least once. Returns whether every |rᵢ| has come within its bound.

    The edge of a wet or saturated zone may move only one cell in an iteration, and Σr² may rise as it does.
    So the line search takes any full change that alters the count of wet cells, and an iteration that brings
    that count to a new high earns more iterations. A new low restarts the search for a high.
    """
    head = iterate.head
    change = iterate.change
    evaluate(network, given, source, known, step, iterate)
    squares, wet_cells = _mass_residual(known, step, iterate)
    fewest_wet = most_wet = wet_cells
    iterations_left = most_iterations
    while iterations_left > 0 and np.isfinite(squares):
        iterations_left -= 1
        emptying = may_be_emptied(network, step, iterate)
        if emptying:
            give_room(iterate)
        assemble(network, step, iterate)
        _newton_direction(network, step, iterate)
        if emptying:
            change_in_emptied_cells(network, given[-1].demand, step, iterate)
        damp(network, step, iterate)
        for i in range(head.size if emptying else 0):
            change[i] += iterate.response[i]

        squares_before = squares
        wet_before = wet_cells
        move = 1.0  # in place: all of δ, then back by ½, ¼, …, which leaves ½, ¼, … of it
        for halving in range(_LINE_SEARCH_HALVINGS + 1):  # the last trial stands, even if it is no better
            for i in range(head.size):
                head[i] += move * change[i]
            fix_pressure_level(network.soil.strata, given, head)
            evaluate(network, given, source, known, step, iterate)
            squares, wet_cells = _mass_residual(known, step, iterate)
            if _has_converged(network, step, tolerance, iterate):
                return True
            if squares < squares_before or (wet_cells != wet_before and halving == 0):
                break
            move = -abs(move) / 2

        if wet_cells < fewest_wet:
            fewest_wet = most_wet = wet_cells
        elif wet_cells > most_wet:
            most_wet = wet_cells
            iterations_left = min(most_iterations, iterations_left + _EXTRA_ITERATIONS)
    return False


@summing
def _mass_residual(known: Vector, step: float, iterate: Iterate) -> tuple[float, int]:
    """Fill in r. Returns Σr², and the count of wet cells, in which a saturated one counts twice."""
    residual, rates, water, capacity = iterate.residual, iterate.rates, iterate.water, iterate.capacity
    squares = 0.0
    wet_cells = 0
    for i in range(residual.size):
        residual[i] = known[i] + step * rates[i] - water[i]
        squares += residual[i] * residual[i]
        wet_cells += (water[i] > NEGLIGIBLE_WATER) * (1 + (capacity[i] == 0))
    return squares, wet_cells


@subroutine
def _has_converged(network: Network, step: float, tolerance: float, iterate: Iterate) -> bool:
    """Whether each |rᵢ| is within the tolerance and a thousandth of the cell's water, but for round-off.

    A saturated cell (capacity dθ/dh = 0) stores nothing, so a tenth of its flow by gravity stands for its
    water. The round-off is that of the water, and of the flows that the residual sums.
    """
    k, water, capacity = iterate.k, iterate.water, iterate.capacity
    step_per_height = step / network.height
    for i in range(k.size):
        scale = water[i] if capacity[i] > 0 else 0.1 * step_per_height * k[i]
        bound = min(tolerance, 1e-3 * scale + NEGLIGIBLE_WATER)
        excess = abs(iterate.residual[i]) - bound - _ROUNDING * water[i]
        if not excess <= 0:  # written so that NaN fails
            bonds = conductance(network, k, i) + abs(iterate.own_slope[i]) * (capacity[i] == 0)
            if not excess <= _ROUNDING * step * bonds * (abs(iterate.head[i]) + network.depths[i]):
                return False
    return not is_overdrawn(network, iterate)


@subroutine
def _newton_direction(network: Network, step: float, iterate: Iterate) -> None:
    """Put δ = J⁻¹r in `iterate.change`.

    Roots take up water in proportion to a·b, their stress factor times their density, which `drawn` holds
    with its slope in h. J is the band B, unless they compensate.
    Then J = B − u·vᵀ, with u = step·coupling·a·b and v = ∂(∫ab)/∂h,
    and Sherman and Morrison's formula gives δ = B⁻¹r + B⁻¹u·(v·B⁻¹r)/(1 − v·B⁻¹u).
    """
    change, response, drawn = iterate.change, iterate.response, iterate.drawn
    rooted_cells = network.density.size
    coupling = iterate.system.coupling
    if coupling:
        for i in range(change.size):
            change[i] = step * coupling * drawn[0, i] if i < rooted_cells else 0.0
        solve_linear(iterate.system, iterate.band, change)
        copy(change, response)
    copy(iterate.residual, change)
    solve_linear(iterate.system, iterate.band, change)
    if coupling:
        v_change = v_response = 0.0
        for i in range(rooted_cells):
            v_change += network.volumes[i] * drawn[1, i] * change[i]
            v_response += network.volumes[i] * drawn[1, i] * response[i]
        for i in range(change.size):
            change[i] += response[i] * v_change / max(1 - v_response, _LEAST_PIVOT)


@subroutine
def solve_linear(system: Any, band: Matrix, change: Vector) -> None:
    """Replace `change` by B⁻¹·change, by the band's LU or by an iterative solver in Python.

    That solver shares these arrays. It renews its preconditioner if `is_new`, and clears `is_solved` to leave
    the work to the LU. What it raises is kept, and raised again when the compiled steps return.
    """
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


@subroutine
def copy(source: Vector, target: Vector) -> None:
    for i in range(source.size):
        target[i] = source[i]
