"""Classical solvers that choose their own steps, and the faults that people make in that choice."""

from typing import NamedTuple

import numpy as np
from scipy.integrate import LSODA

from .whole_range import Column, Scheme


def _tolerance(problem, fault):
    wrong = {"the tolerance is ignored": 1e-4, "the tolerance is at least 1e-4": max(problem.tolerance, 1e-4)}
    return wrong.get(fault, problem.tolerance)


class Extrapolation(NamedTuple):
    """Each step is taken in 1, 2, … `order` parts by backward Euler. Order 2 is step doubling."""

    order: int = 4
    fault: str = ""

    def __call__(self, problem, resolution, steps):
        column, fault = Column(Scheme(), problem, resolution), self.fault
        tolerance, head, end = problem.tolerance, problem.initial_head(column.z), problem.end
        shortest = end / 4 if fault == "no step is under a quarter of the run" else 0
        theta, t, dt = column.theta(head), 0, end / 100
        while t < end:
            dt = max(dt, shortest)
            later = min(t + dt, end)
            dt = later - t
            new_head, new_theta, error = self.attempt(column, head, theta, t, dt)
            if error <= tolerance or dt <= 1.001 * shortest:
                head, theta, t = new_head, np.minimum(new_theta, column.full), later
            elif fault == "a rejected step moves the clock":
                t = later
            dt *= np.clip(0.9 * (error / tolerance + 1e-9) ** (-1 / self.order), 0.2, 3)
        return column.z, theta

    def attempt(self, column, old_head, old_theta, t, dt):
        row = []
        for parts in range(1, self.order + 1):
            head, theta = old_head, old_theta
            for time in t + dt * np.arange(1, parts + 1) / parts:
                head = column.step(head, theta, time, dt / parts)
                theta = column.theta(head)
            earlier, row = row, [theta]
            for k, coarser in enumerate(earlier, 1):
                row.append(row[-1] + (row[-1] - coarser) * (parts - k) / k)
        return head, row[-1], np.abs(row[-1] - row[-2]).max()


class Lines(NamedTuple):
    """The method of lines on the head. Saturated soil gets a storage that vanishes with the tolerance."""

    method: type = LSODA
    fault: str = ""

    def __call__(self, problem, resolution, steps):
        column, tolerance = Column(Scheme(), problem, resolution), _tolerance(problem, self.fault)
        least = 0.01 * tolerance / problem.depth

        def rate(t, head):
            t = min(t, problem.end)  # the data end there
            return column.rate(head, t) / (column.capacity(head) + least * (head > -column.dz))

        near = np.abs(np.subtract.outer(*2 * [np.arange(resolution)])) <= 1
        band = {"lband": 1, "uband": 1} if self.method is LSODA else {"jac_sparsity": near}
        end = problem.end * (0.999 if self.fault == "the last 0.1% of the run counts as done" else 1)
        bound = 2 * end if self.fault == "the last step overshoots the end" else end
        start = problem.initial_head(column.z)
        stepper = self.method(rate, 0, start, bound, rtol=tolerance, atol=tolerance * problem.depth, **band)
        while stepper.t < end:
            stepper.step()  # it raises after a step has failed
        return column.z, column.theta(stepper.y)
