"""Fit a solver's error, extrapolated to zero spacing, by the effect of scaling one term."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..problems.scaled_bonds import ScaledBonds
from ..problems.scaled_classical import ScaledClassical
from ..problems.terms import Factors, Fault, NoSolution, Profile
from ..problems.trial import FLOOR, Trial, depths_of
from ..protocol.answers import Run
from ..protocol.problem import Array, Problem
from .classical import at_zero, spacing
from .zero_step import extrapolate

_MODES = 8  # cosines in depth, against which an error is summed
_SHARE = 1e-3  # of an error, that may come from the steps
_SHARE_IN_PLANE = 0.02  # where more steps than the study in space has taken would cost minutes
_NUDGE = 0.01  # of a factor, for the first secant
_ITERATIONS = 14
_MARGIN = 2  # times the uncertainty, which a right explanation may leave


class Fit(NamedTuple):
    fault: Fault
    factor: float
    size: float  # of the error's moments at zero spacing
    misfit: float  # what the fit leaves of them
    uncertainty: float  # what the grids, the steps and the reference may leave

    @property
    def share(self) -> float:
        return 1 - self.misfit / self.size

    @property
    def is_consistent(self) -> bool:
        return self.misfit <= _MARGIN * self.uncertainty


class Errors:
    """How far the answers to a problem are from a trial's exact solution, and how far a fault would put them.

    The problem is the trial's own, or one made from it.
    """

    def __init__(self, run: Run, trial: Trial, given: Trial, resolutions: Sequence[int]) -> None:
        self.trial = trial
        self.given = given
        share = _SHARE_IN_PLANE if trial.problem.width else _SHARE
        self.limits = [extrapolate(run, given, each, FLOOR, share) for each in resolutions]
        self.spacings = np.array([spacing(each.z) for each in self.limits])
        self.modes = [_modes(trial.problem, each.z) * trial.weights(each.z) for each in self.limits]
        self.moments = np.array([m @ each.signed for m, each in zip(self.modes, self.limits, strict=True)])
        self.floor = FLOOR + trial.uncertainty + max(each.time_error for each in self.limits)

    @cached_property
    def _references(self) -> list[tuple[ScaledBonds | ScaledClassical, Profile]]:
        """A fine one and a rough one, each with its own answer to the trial, so that its error cancels."""

        def reference(trial: Trial, rough: bool) -> ScaledBonds | ScaledClassical:
            return (
                ScaledBonds(trial, rough) if trial.problem.kernel else ScaledClassical(trial.problem, rough)
            )

        found = []
        for rough in (False, True):
            own = reference(self.trial, rough)
            found.append((own if self.given is self.trial else reference(self.given, rough), own(Factors())))
        return found

    def effect(self, factors: Factors, rough: bool = False) -> Profile:
        with np.errstate(all="ignore"):
            reference, right = self._references[rough]
            wrong = reference(factors)
        return lambda nodes: wrong(nodes) - right(nodes)

    def _left_by(self, factors: Factors, rough: bool = False) -> Array:
        """The moments[grid, mode] of the error less that effect."""
        effect = self.effect(factors, rough)
        return self.moments - [m @ effect(each.z) for m, each in zip(self.modes, self.limits, strict=True)]

    def _extrapolation(self, moments: Array) -> tuple[Array, float]:
        """Each grid's weight at zero spacing, and the uncertainty: from as many grids as make that least.

        A spectral method does best with its finest grid alone.
        """
        count = len(moments)
        rules = [np.pad(at_zero(self.spacings[first:]), (first, 0)) for first in reversed(range(count))]
        rougher = [np.eye(count)[-2], *rules[:-1]]
        changes = [_norm((rule - other) @ moments) for rule, other in zip(rules, rougher, strict=True)]
        return rules[np.argmin(changes)], min(changes)

    def unexplained(self) -> Fit:
        """The fit by no fault. It is consistent if the limit may be right."""
        weights, uncertainty = self._extrapolation(self.moments)
        size = _norm(weights @ self.moments)
        return Fit(Fault("source"), 1, size, size, uncertainty + self.floor)

    def fit(self, fault: Fault, start: float = 1) -> Fit | None:
        """Least squares by secants. None if the reference has no solution near the start."""
        try:
            factor, left = self._best_factor(fault, start)
        except NoSolution:
            return None
        weights, uncertainty = self._extrapolation(left)
        try:
            uncertainty += _norm(weights @ (left - self._left_by(fault.factors(factor), rough=True)))
        except NoSolution:
            return None
        size = _norm(weights @ self.moments)
        return Fit(fault, factor, size, _norm(weights @ left), uncertainty + self.floor)

    def _best_factor(self, fault: Fault, start: float) -> tuple[float, Array]:
        factor = start
        is_right = start == 1 and self.given is self.trial
        left = self.moments if is_right else self._left_by(fault.factors(factor))
        step = _NUDGE
        for _ in range(_ITERATIONS):
            try:
                other = self._left_by(fault.factors(factor + step))
            except NoSolution:
                step /= 2
                continue
            weights, _ = self._extrapolation(left)
            slope = weights @ (other - left) / step
            is_better = _norm(weights @ other) < _norm(weights @ left)
            if is_better:
                factor += step
                left = other
            if _norm(slope) < FLOOR:  # the problem has no such term
                break
            best = -float(slope @ (weights @ left) / (slope @ slope))
            if abs(best) * _norm(slope) < 0.05 * _norm(weights @ left) + FLOOR:
                break
            # After a step too far, the next is shorter.
            longest = max(1, abs(factor)) if is_better or step == _NUDGE else abs(step) / 2
            step = float(np.clip(best, -longest, longest))
        return factor, left


def _modes(problem: Problem, nodes: Array) -> Array:
    modes = np.cos(np.pi * np.outer(np.arange(_MODES), depths_of(nodes) / problem.depth))
    if problem.width:  # whose grids are coarser
        return np.vstack([modes[:5] * np.cos(k * np.pi * nodes[0] / problem.width) for k in range(2)])
    return modes


def _norm(moments: Array) -> float:
    return float(np.linalg.norm(moments))
