"""Halve the cells, and the steps with them, until θ and every total meet space.tolerance."""

from collections.abc import Callable
from itertools import count, pairwise
from math import ceil, lcm

import numpy as np

from ...model import Case, limits
from ...model.numbers import show
from ..numerics.arrays import Matrix
from ..space_method import Outcome
from ..stepping.discretisation import Discretisation
from ..stepping.log import Log
from .estimate import CHANGES, ROUND_OFF, Change, Errors, estimate_errors
from .grid import Cells, equal_cells, fitted_cells
from .sampling import sample_at

_FIRST_COUNT = 32
_FIRST_TOLERANCE = 2e-4  # of the steps
# What divides it at each halving. Eight halves the steps too, as θ in a front needs. Four still cuts their
# error by more than order 1 would, which is enough for the totals.
_TIGHTENING_FOR_THETA = 8
_TIGHTENING_FOR_TOTALS = 4
_MOST_WORK = 1.5e8  # bonds times steps of one run: about half a minute


def march_to_tolerance(case: Case, march_on: Callable[[Discretisation, float], Log]) -> Outcome:
    tolerance = float(case.space.tolerance)
    theta_is_met = case.space.totals_only
    of_steps = _FIRST_TOLERANCE
    changes: list[Change] = []
    before = None
    for level in count():
        if level:
            of_steps /= _TIGHTENING_FOR_TOTALS if theta_is_met else _TIGHTENING_FOR_THETA
        log = march_on(_cells(case, level), min(of_steps, float(case.time.tolerance or 1)))
        if log.halt:
            return Outcome(
                log, ["The run stopped before its error was estimated, so space.tolerance may not be met."]
            )
        if before:
            changes.append(_change(before, log))
        before = log
        if len(changes) < 2:
            continue
        errors = estimate_errors(changes, float(case.column.depth))
        share = errors.water.max() / _scale_of_totals(log)
        theta_is_met = case.space.totals_only or errors.theta <= tolerance
        is_met = theta_is_met and share <= tolerance and len(changes) >= CHANGES
        # Once the totals are met, θ is pursued only if order 2 would bring it within reach.
        only_theta_is_left = share <= tolerance and not theta_is_met
        growth = max(4, changes[-1].theta / tolerance) if only_theta_is_left else 4
        if is_met or not _is_affordable(log, growth):
            warnings = [] if is_met else [_shortfall(case, errors, share)]
            return Outcome(log, warnings + _step_warnings(case), errors.theta, errors.water)
    raise AssertionError


def _is_affordable(log: Log, growth: float) -> bool:
    """Whether the cells may be halved, and the work grow by that factor."""
    mesh = log.problem.space.mesh
    assert isinstance(mesh, Cells)
    fits = 2 * mesh.size <= limits.CELLS and 4 * mesh.bonds.size <= limits.BONDS
    return fits and growth * mesh.bonds.size * log.steps <= _MOST_WORK


def _scale_of_totals(log: Log) -> float:
    """The largest flow, or the storage if nothing flows."""
    case, water = log.problem.case, _water(log)
    largest_flow = np.abs(water[:, 1:]).max()
    flows = largest_flow * float(case.space.tolerance) > ROUND_OFF * float(case.column.depth)
    return largest_flow if flows else water.max()


def _cells(case: Case, level: int) -> Discretisation:
    depth, horizon = case.column.depth, case.kernel_support[1]
    if not horizon:
        return fitted_cells(case, _FIRST_COUNT, level, graded=bool(case.top))
    thinnest = min(lower - upper for upper, lower in pairwise((0, *case.interfaces, depth)))
    least = ceil(max(_FIRST_COUNT, min(depth / horizon, 512), depth / thinnest))
    period = lcm(*((interface / depth).denominator for interface in case.interfaces))
    return equal_cells(case, (ceil(least / period) * period if period <= 512 else least) * 2**level)


def _water(log: Log) -> Matrix:
    """The storage and the totals, at the start and at each output time."""
    states = [state for state in log.states if state.is_output or not state.time]
    return np.array([[state.storage, *state.totals] for state in states])


def _change(coarse: Log, fine: Log) -> Change:
    old, new = coarse.profiles(), fine.profiles()
    if not fine.problem.case.output.depths:
        times = np.array([state.time for state in fine.states if state.is_output])
        new = sample_at(fine.problem, times, new.theta, new.head, old.depths)
    in_theta = max(float(np.abs(new.theta - old.theta).max()), _change_beside_outputs(coarse, fine))
    return Change(in_theta, _water(fine) - _water(coarse))


def _change_beside_outputs(coarse: Log, fine: Log) -> float:
    """At the centres on each side of an output. Within a front, runs can agree at one point by chance."""
    centres, depths = coarse.problem.space.nodes, np.array(coarse.problem.case.output.depths, dtype=float)
    below = centres.searchsorted(depths)
    beside = np.clip([below - 1, below], 0, centres.size - 1).ravel()
    kept = {state.time: state.theta for state in fine.states if state.is_output}
    changes = [
        np.interp(centres[beside], fine.problem.space.nodes, finer) - state.theta[beside]
        for state in coarse.states
        if state.theta is not None and (finer := kept.get(state.time)) is not None
    ]
    return float(np.abs(changes).max(initial=0))


def _shortfall(case: Case, errors: Errors, share: float) -> str:
    doubt = (
        "" if errors.water_converges else " The runs do not yet converge steadily, so both may be too low."
    )
    return (
        f"The cells cannot meet space.tolerance = {show(case.space.tolerance)} within the limit on work: the "
        f"estimate is {errors.theta:.1e} for θ at its worst, and {share:.1e} of the largest flow for the "
        f"totals.{doubt} Ask for less, or give space.count."
    )


def _step_warnings(case: Case) -> list[str]:
    if case.time.method == "adaptive":
        return []
    return [
        f"The error estimate covers space alone, not the steps of {case.time.method}. "
        'To cover both, use time.method = "adaptive".'
    ]
