"""Halve the cells, and the steps with them, until θ and every total meet space.tolerance."""

from collections.abc import Callable
from itertools import count, pairwise
from math import ceil, lcm
from typing import NamedTuple

import numpy as np

from ...model import Case, limits
from ...model.numbers import show
from ..numerics.arrays import Matrix, Vector
from ..space_method import Outcome
from ..stepping.discretisation import Discretisation
from ..stepping.log import Log
from .grid import equal_cells, fitted_cells
from .sampling import sample_at

_FIRST_COUNT = 32
# Of the steps. It falls eightfold with each halving, which halves them too. If it fell less, the changes in
# time would often cancel those in space, and hide both from the estimate.
_FIRST_TOLERANCE = 2e-4
_SAFETY = 1.5  # times the last change. At order 1 the error is that change, and at order 2 a third of it
_MOST_WORK = 1.5e8  # bonds times steps of one run: about half a minute
_ROUND_OFF = 1e-12  # in θ, and so in the totals over the depth


class Errors(NamedTuple):
    theta: float
    water: Vector  # of the storage, and then of each total; the largest at any output time


def march_to_tolerance(case: Case, march_on: Callable[[Discretisation, float], Log]) -> Outcome:
    """The estimate takes three runs, so that two which agree by chance cannot end the search.

    Half of the earlier change is what is left at order 1, whatever the last change seems to say.
    """
    tolerance, changes, before = float(case.space.tolerance), list[Errors](), None
    for level in count():
        space = _cells(case, level)
        log = march_on(space, min(_FIRST_TOLERANCE / 8**level, float(case.time.tolerance or 1)))
        if log.halt:
            return Outcome(
                log, ["The run stopped before its error was estimated, so space.tolerance may not be met."]
            )
        changes, before = [*changes, _change(before, log)] if before else [], log
        if len(changes) < 2:
            continue
        (earlier, latest), floor = changes[-2:], _ROUND_OFF * float(case.column.depth)
        errors = Errors(
            max(_SAFETY * latest.theta, earlier.theta / 2, _ROUND_OFF),
            np.maximum(np.maximum(_SAFETY * latest.water, earlier.water / 2), floor * (latest.water > 0)),
        )
        largest_flow = np.abs(_water(log)[:, 1:]).max()
        share = errors.water.max() / (largest_flow if largest_flow > floor / tolerance else _water(log).max())
        bonds = getattr(space.mesh, "bonds").size  # noqa: B009
        # Once the totals are met, θ is pursued only if order 2 would bring it within reach.
        growth = max(4, errors.theta / tolerance) if share <= tolerance else 4
        too_large = 2 * space.mesh.size > limits.CELLS or 4 * bonds > limits.BONDS
        if max(errors.theta, share) <= tolerance or too_large or growth * bonds * log.steps > _MOST_WORK:
            return Outcome(log, _warnings(case, errors.theta, share), errors.theta, errors.water)
    raise AssertionError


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


def _change(coarse: Log, fine: Log) -> Errors:
    old, new = coarse.profiles(), fine.profiles()
    if not fine.problem.case.output.depths:
        times = np.array([state.time for state in fine.states if state.is_output])
        new = sample_at(fine.problem, times, new.theta, new.head, old.depths)
    in_theta = max(float(np.abs(new.theta - old.theta).max()), _change_beside_outputs(coarse, fine))
    return Errors(in_theta, np.abs(_water(fine) - _water(coarse)).max(axis=0))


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


def _warnings(case: Case, in_theta: float, in_totals: float) -> list[str]:
    warnings = []
    if max(in_theta, in_totals) > case.space.tolerance:
        warnings.append(
            f"The cells cannot meet space.tolerance = {show(case.space.tolerance)} within the limit on "
            f"work: the estimate is {in_theta:.1e} for θ at its worst, and {in_totals:.1e} of the largest "
            "flow for the totals. Ask for less, or give space.count."
        )
    if case.time.method != "adaptive":
        warnings.append(
            f"The error estimate covers space alone, not the steps of {case.time.method}. "
            'To cover both, use time.method = "adaptive".'
        )
    return warnings
