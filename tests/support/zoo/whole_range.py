"""Classical solvers that are sound from dry soil to saturation, unless they are given a fault.

The faults' figures suit the soil of celia-new-mexico, in centimetres and seconds.
"""

from functools import cache, partial
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgtsv

from .classical import MEANS

_TABLE = -np.geomspace(1e7, 1e3, 9)  # two heads in each decade


def _coarse_table(k, h):
    return np.where(h < -1e3, np.interp(h, _TABLE, [k(np.full_like(h, each))[0] for each in _TABLE]), k(h))


# Each takes the right curve and the heads.
WRONG_K = {
    "K's table ends at -5,000 cm": lambda k, h: k(np.maximum(h, -5000)),
    "K's table is coarse in dry soil": _coarse_table,
    "K is at least 1e-9 k_s": lambda k, h: np.maximum(k(h), 1e-9 * k(0 * h)),
    "K under 1e-13 cm/s is dropped": lambda k, h: np.where(k(h) < 1e-13, 1e-30, k(h)),
    "K grows past k_s": lambda k, h: k(h) * np.exp(0.0335 * np.maximum(h, 0)),
    "K takes the head's size for a suction": lambda k, h: k(-np.abs(h)),
    "K's table ends at -0.5 cm": lambda k, h: k(np.minimum(h, -0.5)),
}
STORAGE = {"storage of 1e-4 per cm under the water table": 1e-4}
HEAD_RANGE = {
    "heads clipped at -10,000 cm": (-1e4, np.inf),
    "heads capped at 0": (-np.inf, 0),
}
LEAST_CAPACITY = {"capacity at least 1e-6 per cm": 1e-6}
MOST_ITERATIONS = {"Picard stops after 2 iterations": 2}


class NoConvergence(Exception):
    pass


class Scheme(NamedTuple):
    """The mixed form, with equal steps of backward Euler or of the backward formula of order 2."""

    mean: str = "arithmetic"
    nodes: bool = False  # unknowns on the faces, and half cells at the ends
    newton: bool = True  # or Picard's iteration
    order: int = 1
    fault: str = ""

    def __call__(self, problem, resolution, steps):
        column, dt = Column(self, problem, resolution), problem.end / steps
        head = problem.initial_head(column.z)
        earlier = theta = column.theta(head)
        for n in range(1, steps + 1):
            if self.order == 2 and n > 1:
                head = column.step(head, (4 * theta - earlier) / 3, n * dt, 2 * dt / 3)
            else:
                head = column.step(head, theta, n * dt, dt)
            earlier, theta = theta, column.theta(head)
        return column.z, problem.water_content(head, column.z)


class Column:
    def __init__(self, scheme, problem, count):
        self.scheme, self.problem, self.fault = scheme, problem, scheme.fault
        self.dz = problem.depth / count
        faces = np.linspace(0, problem.depth, count + 1)
        self.z = faces if scheme.nodes else faces[1:] - self.dz / 2
        self.volumes = np.full(self.z.size, self.dz)
        if scheme.nodes:
            self.volumes[[0, -1]] /= 2
        self.points = np.r_[0, self.z, problem.depth]  # the ends, and the unknowns between them
        self.distances = np.where(np.diff(self.points) > 0, np.diff(self.points), self.dz)
        self.ends = ((0, problem.top), (-1, problem.bottom))
        self.pinned = [side for side, end in self.ends if scheme.nodes and end.kind == "head"]
        self.full = problem.water_content(0 * self.z, self.z)
        self.source = cache(partial(problem.source, self.z))
        self.data = cache(self.data)

    def data(self, t):
        values = np.array([end.value(t) for _, end in self.ends])
        if self.fault == "a given head is at most 0":
            return np.where([end.kind == "head" for _, end in self.ends], np.minimum(values, 0), values)
        return values

    def theta(self, head):
        return self.problem.water_content(head, self.z) + STORAGE.get(self.fault, 0) * np.maximum(head, 0)

    def capacity(self, head):
        return self.problem.capacity(head, self.z) + STORAGE.get(self.fault, 0) * (head > 0)

    def k(self, heads):
        right = partial(self.problem.conductivity_at_head, z=self.points)
        return WRONG_K[self.fault](right, heads) if self.fault in WRONG_K else right(heads)

    def with_ends(self, head, t):
        heads = np.concatenate([head[:1], head, head[-1:]])
        for side, end in self.ends:
            if end.kind == "head":
                heads[side] = self.data(t)[side]
        return heads

    def fluxes(self, above, k_above, below, k_below, t):
        """Downward, through each face."""
        fault, gravity = self.fault, 1
        above, k_above, below, k_below = above[:-1], k_above[:-1], below[1:], k_below[1:]
        gradient, k = (above - below) / self.distances, MEANS[self.scheme.mean](k_above, k_below)
        if fault == "the head's gradient is at most 100":
            gradient = np.clip(gradient, -100, 100)
        elif fault == "upwind where the gradient passes 20":
            k = k + np.clip(np.abs(gradient) / 20 - 1, 0, 1) * (np.where(gradient > 0, k_above, k_below) - k)
        elif fault == "no gravity where the gradient passes 10":
            gravity = np.clip(2 - np.abs(gradient) / 10, 0, 1)
        elif fault == "K is damped by a tenth where the gradient passes 20":
            k = k * (1 - 0.1 * np.clip(np.abs(gradient) / 20 - 1, 0, 1))
        elif fault == "no gravity under the water table":
            gravity = 1 - np.clip(above + below, 0, 1)
        downward = k * (gravity + gradient)
        for side, end in self.ends:
            if end.kind == "free":
                downward[side] = k_above[side]
            elif end.kind != "head":
                downward[side] = self.data(t)[side] * (-1 if side else 1)
        return downward

    def rate(self, head, t):
        heads = self.with_ends(head, t)
        k = self.k(heads)
        return self.source(t) - np.diff(self.fluxes(heads, k, heads, k, t)) / self.volumes

    def step(self, head, known, t, dt):
        """Solve θ(head) = known + dt·rate. Where that fails, shorter steps give a better first guess."""
        old, reached, stride = head, 0, 1
        while reached < 1:
            try:
                with np.errstate(all="ignore"):
                    head = self.iterate(head, old, known, t, min(reached + stride, 1) * dt)
                reached, stride = reached + stride, 2 * stride
            except NoConvergence:
                stride /= 4
                if stride < 1e-5:
                    raise
        limits = {
            "θ changes by at most 0.02 in a step": 0.02,
            "θ changes by at most 0.001 in a second": dt / 1e3,
        }
        if most := limits.get(self.fault):
            theta = self.theta(head)
            limited = np.clip(theta, known - most, known + most)
            head = np.where(limited == theta, head, self.problem.head(limited, self.z))
        return head

    def iterate(self, head, old, known, t, dt):
        head, change, last_misfit, share = head.copy(), 0, np.inf, 1
        for side in self.pinned:
            head[side] = self.data(t)[side]
        for count in range(1, 101 if self.scheme.newton else 501):
            heads, theta, capacity = self.with_ends(head, t), self.theta(head), self.capacity(head)
            k = self.k(heads)
            downward = self.fluxes(heads, k, heads, k, t)
            added = np.maximum(LEAST_CAPACITY.get(self.fault, 0) - capacity, 0)
            stored = theta - known + added * (head - old)
            residual = dt * (self.source(t) - np.diff(downward) / self.volumes) - stored
            residual[self.pinned] = 0
            if (np.abs(residual) < 1e-15 * theta).all():  # where θ is flat, round-off leaves the head loose
                return head
            misfit = np.linalg.norm(residual)
            if self.scheme.newton and not misfit < max(last_misfit, 1e-10) and share > 0.01:
                share /= 2
                head = head - share * change
                continue
            shift = 1e-7 * heads + np.copysign(1e-9, heads)
            shifted_k = self.k(heads + shift) if self.scheme.newton else k
            by_above = dt * (self.fluxes(heads + shift, shifted_k, heads, k, t) - downward) / shift[:-1]
            by_below = dt * (self.fluxes(heads, k, heads + shift, shifted_k, t) - downward) / shift[1:]
            lower, upper = -by_above[:-1] / self.volumes, by_below[1:] / self.volumes
            diagonal = capacity + added + (by_above[1:] - by_below[:-1]) / self.volumes
            lower[self.pinned], diagonal[self.pinned], upper[self.pinned] = 0, 1, 0
            *_, change, singular = dgtsv(lower[1:], diagonal, upper[:-1], residual)
            if singular or not np.isfinite(change).all():
                break
            if self.fault in HEAD_RANGE:
                change = np.clip(head + change, *HEAD_RANGE[self.fault]) - head
            if (np.abs(change) < 1e-10 * (np.abs(head) + self.dz)).all():
                return head + change
            change = self.without_overshoot(head, change, theta, capacity)
            head, last_misfit, share = head + change, misfit, 1
            if count == MOST_ITERATIONS.get(self.fault):
                return head
        raise NoConvergence

    def without_overshoot(self, head, change, theta, capacity):
        """In dry soil a large gain is made in θ, since the head would go too far."""
        large = (change > 0.01 * np.abs(head)) & (theta < 0.9 * self.full)
        if not large.any():
            return change
        wetter = self.problem.head(np.minimum(theta + capacity * change, self.full), self.z)
        return np.where(large, np.fmin(change, wetter - head), change)
