"""Classical solvers that choose their own steps, and the faults that people make in that choice."""

from typing import NamedTuple

import numpy as np
from scipy.integrate import solve_ivp

from .whole_range import Column, Scheme


def _tolerance(problem, fault):
    wrong = {"the tolerance is ignored": 1e-4, "the tolerance is at least 1e-4": max(problem.tolerance, 1e-4)}
    return wrong.get(fault, problem.tolerance)


class StepDoubling(NamedTuple):
    """One step of backward Euler against two halves. Their difference is the error, and is then taken off."""

    scheme: Scheme = Scheme()
    fault: str = ""

    def __call__(self, problem, resolution, steps):
        column, fault = Column(self.scheme, problem, resolution), self.fault
        tolerance, head = _tolerance(problem, fault), problem.initial_head(column.z)
        end = problem.end * (0.999 if fault == "the last 0.1% of the run counts as done" else 1)
        shortest = end / 50 if fault == "no step is under 2% of the run" else 0
        theta, t, dt = column.theta(head), 0, end / 100
        while t < end:
            dt = max(dt, shortest)
            later = t + dt if fault == "the last step overshoots the end" else min(t + dt, end)
            dt, middle = later - t, (t + later) / 2
            # Its data end with the run, as a table's would.
            middle, data_time = min(middle, end), min(later, end)
            half = column.step(head, theta, middle, dt / 2)
            halves = column.step(half, column.theta(half), data_time, dt / 2)
            difference = column.theta(halves) - column.theta(column.step(halves, theta, data_time, dt))
            error = np.abs(difference).max() / tolerance
            if error <= 1 or dt <= 1.001 * shortest:
                head, t = halves, later
                theta = np.minimum(column.theta(halves) + difference, column.full)
            elif fault == "a rejected step moves the clock":
                t = later
            dt *= np.clip(0.9 / np.sqrt(error + 1e-9), 0.2, 3)
        return column.z, theta


class Lines(NamedTuple):
    """The method of lines on the head. Saturated soil gets a storage that vanishes with the tolerance."""

    method: str = "LSODA"
    fault: str = ""

    def __call__(self, problem, resolution, steps):
        column, tolerance = Column(Scheme(), problem, resolution), _tolerance(problem, self.fault)
        least = 0.01 * tolerance / problem.depth

        def rate(t, head):
            return column.rate(head, t) / (column.capacity(head) + least * (head > -column.dz))

        near = np.abs(np.subtract.outer(*2 * [np.arange(resolution)])) <= 1
        band = {"lband": 1, "uband": 1} if self.method == "LSODA" else {"jac_sparsity": near}
        start = problem.initial_head(column.z)
        done = solve_ivp(
            rate, (0, problem.end), start, self.method, rtol=tolerance, atol=tolerance * problem.depth, **band
        )
        assert done.success, done.message
        return column.z, column.theta(done.y[:, -1])
