"""θₙ₊₁ = θₙ + Δt (L(θₙ₊₁) + S(tₙ₊₁)), solved by Newton's method inside the soil's range."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..compiled.totals import TOTALS
from ..inputs.schedule import just_inside
from ..numerics.arrays import Records, Vector
from .discretisation import NOTHING_GIVEN
from .problem import Advance, Halt, Problem, reached

_STEPS_AT_ONCE = 32
_ITERATIONS = 100
_CONVERGED = 4 * np.finfo(float).eps  # of the correction, relative to θs
_ROUND_OFF = 1e-12  # a correction this small that no longer shrinks is the round-off of a stiff residual
_FAST = 0.01  # a factorisation is kept while each correction is at most this share of the last
_TOWARDS_BOUND = 0.9  # damping: the largest share of the way to θr or θs that one correction may go

Factors = tuple[Any, Any]  # from lu_factor


def implicit_step(
    problem: Problem,
    known: Vector,
    step: float,
    guess: Vector,
    factors: Factors | None = None,
    given: Records = NOTHING_GIVEN,
) -> tuple[Vector, Factors | None]:
    """Solve θ − Δt·L(θ) = known at the free nodes; the pinned ones keep the guess.

    Returns θ and the factors of I − Δt·J. On failure: the last iterate, before damping, and None.
    """
    from scipy.linalg import lu_factor, lu_solve  # slow to import

    pinned = problem.pinned
    theta, target, last_size = guess, guess, np.inf
    for _ in range(_ITERATIONS):
        residual = known + step * problem.flow(theta, given).rate - theta
        residual[pinned] = 0
        fresh = factors is None
        if factors is None:
            matrix = np.eye(theta.size) - step * problem.jacobian(theta, given)
            if not np.isfinite(matrix).all():
                break
            factors = lu_factor(matrix, overwrite_a=True, check_finite=False)
        correction = lu_solve(factors, residual, check_finite=False)
        target, size = theta + correction, np.abs(correction).max()
        if not np.isfinite(size):
            break
        room = np.where(correction < 0, theta - problem.theta_r, problem.theta_s - theta)
        with np.errstate(divide="ignore", invalid="ignore"):
            damping = min(1.0, _TOWARDS_BOUND * np.nanmin(room / np.abs(correction)))
        theta = theta + damping * correction
        at_round_off = fresh and last_size / 2 < size < _ROUND_OFF
        if damping == 1 and (size <= _CONVERGED * problem.theta_s[0] or at_round_off):
            return theta, factors
        if damping < 1 or size > _FAST * last_size:
            factors = None
        last_size = size
    return target, None


def backward_euler(problem: Problem, theta: Vector) -> Iterator[Advance]:
    pinned, factors, totals = problem.pinned, None, np.zeros(TOTALS)
    batches = ((each, first) for each in problem.schedules for first in range(0, each.steps, _STEPS_AT_ONCE))
    for schedule, first in batches:
        times, step = schedule.times(first, _STEPS_AT_ONCE), schedule.step
        factors = factors if first else None  # the step may change at an output time
        sources, pins = problem.source_at(times[1:]), problem.pins_at(times[1:])
        given = problem.given_at(just_inside(times[1:], schedule.start, schedule.stop))
        for n, time in enumerate(times[1:]):
            gain = step * sources[min(n, len(sources) - 1)]
            guess = theta.copy()
            guess[pinned] = pins[n]
            halt = problem.outside_range(np.where(np.isfinite(gain), guess, np.nan), time)
            if not halt:
                guess, factors = implicit_step(problem, theta + gain, step, guess, factors, given[n])
                halt = None if factors else _failure(problem, theta, gain, guess, time)
            if halt:
                yield reached(times[n], theta, totals, 0, halt)
                return
            rate, flows = problem.flow(guess, given[n])
            from_pins = guess - theta - gain - step * rate
            theta, totals = guess, totals + problem.gained(from_pins, gain, step * flows)
            yield reached(time, theta, totals, 1)


def _failure(problem: Problem, theta: Vector, gain: Vector, iterate: Vector, time: float) -> Halt:
    """Where the source alone takes θ out of the soil's range, or else where Newton's last iterate does."""
    gained = theta + gain
    gained[problem.pinned] = theta[problem.pinned]
    halt = problem.outside_range(gained, time) or problem.outside_range(iterate, time)
    if halt and halt.cause != "undefined":
        return halt
    return Halt("unsolved", time, int(np.nan_to_num(np.abs(iterate - theta)).argmax()))
