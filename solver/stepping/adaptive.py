"""Steps of a size that meets a tolerance, by SciPy's Runge–Kutta methods.

Dormand and Prince's explicit method of order 8 starts. Once stability rather than accuracy limits its step,
the implicit Radau IIA method takes over with the analytic Jacobian.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from ..compiled.totals import TOTALS, Total
from ..inputs.schedule import just_inside
from ..numerics.arrays import Matrix, Vector
from .problem import Advance, Halt, Problem, reached
from .stability import Product, safe_step

DEFAULT_TOLERANCE = 1e-8
_LOWEST_RTOL = 100 * np.finfo(float).eps  # SciPy's floor
_MARGIN = 30  # SciPy bounds each step's root mean square; the tolerance is for the whole run's maximum
_STIFFNESS_CHECKS = 20  # steps apart
_WORTH_IMPLICIT = 300  # explicit steps to go, which cost about as much as a few dozen factorisations
_FEWEST_STEPS = 32  # when data vary in time, whose 12 stages each must not pass over a pulse
_SHORTEST = 1e-13  # of the time so far; a shorter step counts as a stall


def _system(problem: Problem, start: float, stop: float) -> tuple[Callable[..., Any], ...]:
    """θ, dy/dt and its Jacobian, where y is θ followed by the totals over the soil's volume.

    At a pinned node y goes on as if free. What the pin has added is the difference.
    """
    pinned, size, volume = problem.pinned, problem.space.mesh.size, problem.space.weights.sum()
    mean = problem.space.weights / volume

    def reader(read: Callable[[Vector], Matrix], constant: bool) -> Callable[[float], Any]:
        def at(time: float) -> Any:
            return read(just_inside(np.array([time]), start, stop))[0]

        return (lambda _, held=at(start): held) if constant else at  # noqa: B008

    source_at = reader(problem.source_at, problem.steady_source)
    pins_at = reader(problem.pins_at, problem.stepwise_boundary)
    given_at = reader(problem.given_at, problem.stepwise_boundary or not problem.contacts.size)

    def state(time: float, y: Vector) -> Vector:
        if not pinned.size:
            return y[:size]
        theta = y[:size].copy()
        theta[pinned] = pins_at(time)
        return theta

    def rate(time: float, y: Vector) -> Vector:
        source, (change, flows) = source_at(time), problem.flow(state(time, y), given_at(time))
        result = np.concatenate((change + source, flows / volume))
        result[size + Total.SOURCE] = mean @ source
        return result

    def jacobian(time: float, y: Vector) -> Matrix:
        result = np.zeros((y.size, y.size))
        result[:size, :size] = problem.jacobian(state(time, y), given_at(time))
        # It only guides Newton's method, so errors stay visible.
        return np.nan_to_num(result, copy=False, posinf=0, neginf=0)

    return state, rate, jacobian


def adaptive(problem: Problem, theta: Vector) -> Iterator[Advance]:
    from scipy.integrate import DOP853, Radau  # slow to import

    end, volume, size = float(problem.case.time.end), problem.space.weights.sum(), theta.size
    longest = end if problem.steady_source and problem.stepwise_boundary else end / _FEWEST_STEPS
    tolerance = (problem.tolerance or DEFAULT_TOLERANCE) / _MARGIN
    options: dict[str, Any] = {"rtol": _LOWEST_RTOL, "atol": tolerance, "max_step": longest}
    may_be_implicit, stiff, steps, step, totals = True, False, 0, 0.0, np.zeros(TOTALS)
    for time, stop in pairwise(problem.stops):
        state, rate, jacobian = _system(problem, time, stop)
        y, method = np.append(theta, np.zeros(TOTALS)), None
        if not step:
            slopes = problem.linearised(theta, problem.given_at(just_inside(np.zeros(1), 0.0, stop))[0])
            if isinstance(slopes, Product):  # Radau would factorise a dense matrix
                may_be_implicit = False
            stable_step = safe_step(jacobian(time, y) if may_be_implicit else slopes)
            step = min(longest, max(stable_step / 4, end * 1e-12))
        while time < stop:
            with np.errstate(all="ignore"):  # a trial step outside the soil's range is NaN, and is rejected
                if method is None:
                    kind = partial(Radau, jac=jacobian) if stiff else DOP853
                    method = kind(rate, time, y, stop, first_step=min(step, stop - time), **options)
                failed = method.step() is not None
            following = state(method.t, method.y).copy()
            stalled = failed or (method.t < stop and method.t - time < _SHORTEST * time)
            halt = problem.outside_range(following, method.t)
            if halt or stalled:
                yield reached(time, theta, totals, 0, halt or _cause_of_stall(problem, theta, time, end))
                return
            change, steps = method.y - y, steps + 1
            from_source = np.full(size, change[size + Total.SOURCE])
            from_pins = following - theta - change[:size]
            totals = totals + problem.gained(from_pins, from_source, volume * change[size:])
            step = max(step, method.h_abs) if method.t == stop else method.h_abs
            theta, time, y = following, method.t, method.y
            yield reached(time, theta, totals, 1)
            is_due = steps % _STIFFNESS_CHECKS == 0 and end - time > _WORTH_IMPLICIT * step
            if may_be_implicit and not stiff and is_due:
                stiff = step > safe_step(jacobian(time, y))
                method = None if stiff else method


def _cause_of_stall(problem: Problem, theta: Vector, time: float, end: float) -> Halt:
    """Extrapolate θ a little along its rate, to see whether it is about to leave the soil's range."""
    ahead = 1e-6 * end
    later = np.array([time + ahead])
    rate = problem.flow(theta, problem.given_at(later)[0]).rate + problem.source_at(later)[0]
    rate[problem.pinned] = 0
    fastest = int(np.abs(rate).argmax())
    return problem.outside_range(theta + ahead * rate, time) or Halt("stalled", time, fastest)
