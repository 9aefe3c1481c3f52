"""Solvers of the classical equation, as people write them, and the faults that people make."""

from functools import cache, partial
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgtsv

MEANS = {
    "arithmetic": lambda a, b: (a + b) / 2,
    "geometric": lambda a, b: np.sqrt(a * b),
    "harmonic": lambda a, b: 2 * a * b / (a + b),
    "upper": lambda a, b: a,
}


class Design(NamedTuple):
    mean: str = "harmonic"
    nodes: bool = False  # unknowns on the faces, and half cells at the ends
    implicitness: float = 1.0  # 0 is forward Euler, and 0.5 Crank and Nicolson's method
    head_form: bool = False
    fault: str = ""

    def __call__(self, problem, resolution, steps):
        column, dt = Column(self, problem, resolution), problem.end / steps
        head = problem.initial_head(column.z)
        for n in range(steps - (self.fault == "a step short")):
            head = column.step(head, n * dt, dt)
        return column.z, problem.water_content(head, column.z)


class Column:
    def __init__(self, design, problem, count):
        self.design, self.problem, self.fault, self.dz = design, problem, design.fault, problem.depth / count
        self.z = (
            np.linspace(0, problem.depth, count + 1) if design.nodes else (np.arange(count) + 0.5) * self.dz
        )
        self.volumes = np.full(self.z.size, self.dz)
        if design.nodes and self.fault != "whole cells at the ends":
            self.volumes[[0, -1]] /= 2
        shift = self.dz * (self.fault == "interface a cell low")
        self.soil_depths = np.maximum(self.z - shift, 0)
        ends = ((0, problem.top), (-1, problem.bottom))
        self.pinned = [(side, end) for side, end in ends if design.nodes and end.kind == "head"]
        # Each iteration of a step asks for the same data.
        self.source = cache(partial(problem.source, self.z))
        self.data = cache(self.data)

    def k(self, head, z):
        k = self.problem.conductivity_at_head(
            head, 0 * z if self.fault == "the top soil's K throughout" else z
        )
        lower = self.fault == "lower layer's K 0.5% off" and z >= self.problem.interfaces[0]
        return k * (1 + 0.005 * (self.fault == "K 0.5% off") + 0.005 * lower)

    def data(self, end, t, dt):
        late = {"data frozen": 0, "data a step late": t - dt / 2}.get(self.fault, t)
        return end.value(late)

    def flows(self, head, t, dt, k=None):
        """The rate of θ, and the conductance of each face."""
        problem, fault, dz, z = self.problem, self.fault, self.dz, self.z
        k = self.k(head, self.soil_depths) if k is None else k
        gravity = {"no gravity": 0, "gravity 1% weak": 0.99}.get(fault, 1)
        conductance, downward = np.zeros((2, z.size + 1))
        conductance[1:-1] = MEANS[self.design.mean](k[:-1], k[1:]) / dz
        if fault == "no flow across the interface":
            conductance[np.searchsorted(z, problem.interfaces)] = 0
        downward[1:-1] = conductance[1:-1] * (gravity * dz - np.diff(head))
        for side, inward, end, depth in ((0, 1, problem.top, 0), (-1, -1, problem.bottom, problem.depth)):
            value = self.data(end, t, dt)
            if end.kind == "head" and not self.design.nodes:
                distance = dz if fault == "head a whole cell away" and side == 0 else dz / 2
                k_end = k[side] if fault == "the cell's own K at the end" else self.k(value, depth)
                doubled = 2 if fault == "K doubled at the ends" else 1
                conductance[side] = doubled * (k[side] + k_end) / 2 / distance
                fall = 0 if fault == "no gravity at the bottom" and side else gravity * distance
                downward[side] = conductance[side] * (inward * (value - head[side]) + fall)
            elif end.kind == "free":
                downward[side] = {"drainage at k_s": problem.soils[-1]["k_s"] / 50, "drainage closed": 0}.get(
                    fault, k[side]
                )
            elif end.kind == "flux":
                wrong = {"top flux 0.5% off": 1.005} if side == 0 else {"bottom flux reversed": -1}
                downward[side] = inward * value * wrong.get(fault, 1)
                if fault == ("no evaporation" if side == 0 else "no rise through the bottom"):
                    downward[side] = max(downward[side], 0)
            elif end.kind == "closed" and fault == "closed as zero gradient":
                downward[side] = k[side]
        source = self.source(max(t - dt / 2, 0) if fault == "source a step late" else t)
        return source - np.diff(downward) / self.volumes, conductance

    def step(self, old, t, dt):
        problem, z, weight = self.problem, self.z, self.design.implicitness
        before = problem.water_content(old, z)
        explicit = (1 - weight) * dt * self.flows(old, t, dt)[0] if weight < 1 else 0
        if not weight:
            head = (
                old + explicit / problem.capacity(old, z)
                if self.design.head_form
                else problem.head(before + explicit, z)
            )
            return self.pin(head, t + dt)
        head, lagged = self.pin(old.copy(), t + dt), self.k(old, z) if self.fault == "K lagged" else None
        for _ in range(60):
            rate, conductance = self.flows(head, t + dt, dt, lagged)
            capacity = problem.capacity(head, z)
            stored = (
                capacity * (head - old) if self.design.head_form else problem.water_content(head, z) - before
            )
            residual = (
                explicit + weight * dt * rate - stored * (1.005 if self.fault == "storage 0.5% off" else 1)
            )
            above, below = (weight * dt * each / self.volumes for each in (conductance[:-1], conductance[1:]))
            for side, _ in self.pinned:
                above[side] = below[side] = residual[side] = 0
            change = dgtsv(-above[1:], capacity + above + below, -below[:-1], residual)[3]
            head = head + change
            if np.abs(change / head).max() < 1e-11:
                break
        return head.astype(np.float32).astype(float) if self.fault == "single precision" else head

    def pin(self, head, t):
        for side, end in self.pinned:
            head[side] = end.value(t)
        return head


class Entry(NamedTuple):
    design: Design
    ends: tuple[str, str]
    orders: tuple[int, int] = (2, 1)
    layers: bool = False
    sits: str = ""  # where a fault's error is to be found


EXPLICIT, CENTRED = Design(implicitness=0), Design(implicitness=0.5)
RIGHT = {
    "mixed, arithmetic": Entry(Design("arithmetic"), ("head", "head")),
    "mixed, geometric, closed": Entry(Design("geometric"), ("closed", "closed")),
    "head form": Entry(Design("arithmetic", head_form=True), ("flux", "free")),
    "nodes": Entry(Design("arithmetic", nodes=True), ("head", "flux")),
    "nodes, explicit": Entry(Design("geometric", nodes=True, implicitness=0), ("flux", "head")),
    "cells, explicit": Entry(EXPLICIT, ("head", "free")),
    "Crank and Nicolson": Entry(CENTRED, ("head", "flux"), (2, 2)),
    "layers in series": Entry(Design(), ("flux", "head"), layers=True),
    "layers, arithmetic, declared 1": Entry(Design("arithmetic"), ("head", "free"), (1, 1), layers=True),
    "upwind, declared 1": Entry(Design("upper"), ("flux", "flux"), (1, 1)),
}


def _faulty(fault, *entry, design=Design(), **others):  # noqa: B008
    return {fault: Entry(design._replace(fault=fault), *entry, **others)}


FAULTY = {
    **_faulty("K 0.5% off", ("head", "head"), sits="everywhere"),
    "K 0.5% off, closed": Entry(Design(fault="K 0.5% off"), ("closed", "closed")),
    "K 0.5% off, first order": Entry(
        Design("arithmetic", fault="K 0.5% off"), ("flux", "free"), (1, 1), layers=True
    ),
    **_faulty("storage 0.5% off", ("flux", "head")),
    **_faulty("no gravity", ("head", "head")),
    **_faulty("gravity 1% weak", ("flux", "free")),
    **_faulty("head a whole cell away", ("head", "flux"), sits="at the top"),
    **_faulty("K doubled at the ends", ("flux", "head"), sits="at the bottom"),
    **_faulty("no gravity at the bottom", ("flux", "head"), sits="at the bottom"),
    **_faulty("top flux 0.5% off", ("flux", "free"), sits="at the top"),
    **_faulty("bottom flux reversed", ("head", "flux"), sits="at the bottom"),
    **_faulty("drainage at k_s", ("head", "free"), sits="at the bottom"),
    **_faulty("drainage closed", ("head", "free"), sits="at the bottom"),
    **_faulty("closed as zero gradient", ("head", "closed"), sits="at the bottom"),
    **_faulty("whole cells at the ends", ("flux", "flux"), design=Design(nodes=True)),
    **_faulty("data frozen", ("head", "free"), sits="at the top"),
    **_faulty("interface a cell low", ("flux", "head"), layers=True, sits="at the interface"),
    **_faulty("no flow across the interface", ("head", "head"), layers=True, sits="at the interface"),
    **_faulty("the top soil's K throughout", ("head", "head"), layers=True),
    **_faulty("lower layer's K 0.5% off", ("flux", "head"), layers=True),
    "arithmetic at an interface": Entry(
        Design("arithmetic"), ("flux", "head"), layers=True, sits="at the interface"
    ),
    "upwind, declared 2": Entry(Design("upper"), ("head", "head")),
    "Euler, declared 2": Entry(Design(), ("head", "head"), (2, 2)),
    **_faulty("a step short", ("flux", "head")),
    **_faulty("K lagged", ("flux", "free"), (2, 2), design=CENTRED),
    **_faulty("data a step late", ("head", "free"), (2, 2), design=CENTRED, sits="at the top"),
    **_faulty("source a step late", ("closed", "closed"), (2, 2), design=CENTRED),
    **_faulty("no evaporation", ("flux", "free")),
    **_faulty("no rise through the bottom", ("head", "flux")),
    **_faulty("single precision", ("head", "head")),
}
