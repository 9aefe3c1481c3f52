"""Steps of a size that meets a tolerance, by SciPy's Runge–Kutta methods.

Dormand and Prince's explicit method of order 8 starts. Once stability rather than accuracy limits its step,
the implicit Radau IIA method takes over with the analytic Jacobian.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from .arrays import Matrix, Vector
from .problem import Advance, Halt, Problem
from .stability import free_jacobian, safe_step
from .switches import ASIDE, switch_times

_LOWEST_RTOL = 100 * np.finfo(float).eps  # SciPy's floor
_MARGIN = 30  # SciPy bounds each step's root mean square; the tolerance is for the whole run's maximum
_STIFFNESS_CHECKS = 20  # steps apart
_WORTH_IMPLICIT = 300  # explicit steps to go, which cost about as much as a few dozen factorisations
_LOOKS = 32  # least steps when data vary in time, whose 12 stages each must not pass over a pulse
_SHORTEST = 1e-13  # of the run; no shorter step gets anywhere


def _stops(problem: Problem) -> list[float]:
    """The output times, and the times at which a formula switches."""
    case = problem.case
    formulas = [end.theta or end.head for end in (case.top, case.bottom) if end and problem.pinned.size]
    formulas += [case.source.rate] if case.source else []
    found = [switch_times(each, float(case.column.depth), float(case.time.end)) for each in formulas if each]
    return np.unique(np.concatenate([[0.0, *map(float, case.output_times)], *found])).tolist()


def _system(problem: Problem, start: float, stop: float) -> tuple[Callable[..., Any], ...]:
    """θ, dy/dt and its Jacobian, where y is θ followed by the mean θ that the source has added.

    At a pinned node y goes on as if free. What the pin has added is the difference.
    """
    space, pinned, size = problem.space, problem.pinned, problem.space.mesh.size
    mean = space.weights / space.weights.sum()
    steady = problem.source_at(np.zeros(1))[0] if problem.steady_source else None

    def inside(time: float) -> Vector:
        return np.array([min(max(time, start * (1 + ASIDE)), stop * (1 - ASIDE))])  # on this side of a switch

    def state(time: float, y: Vector) -> Vector:
        if not pinned.size:
            return y[:size]
        theta = y[:size].copy()
        theta[pinned] = problem.pins_at(inside(time))[0]
        return theta

    def rate(time: float, y: Vector) -> Vector:
        source = problem.source_at(inside(time))[0] if steady is None else steady
        result = np.empty(size + 1)
        np.add(space.rate(state(time, y)), source, out=result[:size])
        result[size] = mean @ source
        return result

    def jacobian(time: float, y: Vector) -> Matrix:
        result = np.zeros((size + 1, size + 1))
        result[:size, :size] = free_jacobian(problem, state(time, y))
        return np.nan_to_num(
            result, copy=False, posinf=0, neginf=0
        )  # only guides Newton; errors stay visible

    return state, rate, jacobian


def adaptive(problem: Problem, theta: Vector) -> Iterator[Advance]:
    from scipy.integrate import DOP853, Radau  # slow to import

    end = float(problem.case.time.end)
    longest = end if problem.steady_source and not problem.pinned.size else end / _LOOKS
    options: dict[str, Any] = {"rtol": _LOWEST_RTOL, "atol": problem.tolerance / _MARGIN, "max_step": longest}
    stiff, steps = False, 0
    step = min(longest, max(safe_step(free_jacobian(problem, theta)) / 4, end * 1e-9))
    for time, stop in pairwise(_stops(problem)):
        state, rate, jacobian = _system(problem, time, stop)
        y, method = np.append(theta, 0.0), None
        while time < stop:
            with np.errstate(all="ignore"):  # a trial step outside the soil's range is NaN, and is rejected
                if method is None:
                    kind = partial(Radau, jac=jacobian) if stiff else DOP853
                    method = kind(rate, time, y, stop, first_step=min(step, stop - time), **options)
                failed = method.step() is not None
            following = state(method.t, method.y).copy()
            stalled = failed or (method.t < stop and method.t - time < _SHORTEST * end)
            halt = problem.outside_range(following, method.t)
            if halt or stalled:
                yield Advance(theta, time, 0, np.zeros(3), halt or _why(problem, theta, time, end))
                return
            change, steps = method.y - y, steps + 1
            water = problem.water(following - theta - change[:-1], np.full(theta.size, change[-1]))
            step = max(step, method.h_abs) if method.t == stop else method.h_abs
            theta, time, y = following, method.t, method.y
            yield Advance(theta, time, 1, water)
            if not stiff and steps % _STIFFNESS_CHECKS == 0 and end - time > _WORTH_IMPLICIT * step:
                stiff = step > safe_step(free_jacobian(problem, theta))
                method = None if stiff else method


def _why(problem: Problem, theta: Vector, time: float, end: float) -> Halt:
    """Look a little way ahead along the rate, to see what the steps could not get past."""
    ahead = 1e-6 * end
    rate = problem.space.rate(theta) + problem.source_at(np.array([time + ahead]))[0]
    rate[problem.pinned] = 0
    return problem.outside_range(theta + ahead * rate, time) or Halt(
        "stalled", time, int(np.abs(rate).argmax())
    )
