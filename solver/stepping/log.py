"""What is kept of a run: its start, its output times, its snapshots, and the last good state if it halts."""

from collections.abc import Callable
from math import ceil
from typing import NamedTuple

import numpy as np

from ...model import InputError, limits
from ...model.consistency import TOO_MUCH_OUTPUT
from ..numerics.arrays import Matrix, Vector
from .problem import Advance, Halt, Problem

_SAMPLED_AT_ONCE = 2_000_000  # values at the nodes, which are dropped once the outputs are read from them
EARLY = 1 - 1e-9  # a snapshot is due after this share of the pause, so that rounding cannot skip a step


class Profiles(NamedTuple):
    """The outputs at the depths that a case asks for."""

    depths: Vector
    theta: Matrix
    head: Matrix
    warnings: list[str]
    x: Vector | None = None  # of a plane, whose values are [time, x, depth]


Sample = Callable[[Problem, Vector, Matrix, Matrix | None], Profiles]  # of times, θ and perhaps the head


class State(NamedTuple):
    time: float
    storage: float
    totals: Vector
    is_output: bool
    theta: Vector | None  # at the nodes. Of very many outputs, only some keep it
    head: Vector | None = None  # beside θ in a plane, for its water table


class Log:
    def __init__(self, problem: Problem, sample: Sample) -> None:
        self.problem, self._sample = problem, sample
        self._wanted, self._due = set(problem.case.output_floats.tolist()), 0.0
        values = len(self._wanted) * problem.space.mesh.size
        case = problem.case
        if values > limits.OUTPUT_VALUES and case.space.unknowns is None and not case.output.depths:
            raise InputError(f"output: at the {problem.space.mesh.size} nodes of this run, {TOO_MUCH_OUTPUT}")
        self._stride, self._outputs = ceil(values / limits.OUTPUT_VALUES), 0
        self._unsampled: dict[float, tuple[Vector, Vector | None]] = {}
        self._sampled: list[Profiles] = []
        self._states: dict[float, State] = {}
        self.steps = 0
        self.halt: Halt | None = None

    def add(self, advance: Advance) -> None:
        self.steps, self.halt, times = self.steps + advance.steps, advance.halt, advance.times.tolist()
        if advance.halt:
            self._wanted.add(times[-1])
        rows = []
        for row, time in enumerate(times):
            if time in self._wanted or time >= self._due:
                rows.append(row)
                self._due = time + EARLY * self.problem.pause
        if rows:
            self._keep(advance, times, rows)

    def _keep(self, advance: Advance, times: list[float], rows: list[int]) -> None:
        # Row by row, unlike BLAS, so that snapshots cannot change a last digit.
        storage = (advance.theta * self.problem.space.weights).sum(axis=1).tolist()
        for row in rows:
            time, theta = times[row], advance.theta[row]
            is_output = time in self._wanted
            if is_output and not (time in self._states and self._states[time].is_output):
                self._unsampled[time] = theta, None if advance.head is None else advance.head[row]
                self._outputs += 1
            if self._stride > 1:
                last = advance.halt or self._outputs == len(self._wanted)
                theta = theta.copy() if last or not is_output or self._outputs % self._stride == 1 else None
            in_plane = theta is not None and self.problem.space.x is not None
            head = advance.head[row].copy() if in_plane and advance.head is not None else None
            self._states[time] = State(time, storage[row], advance.totals[row], is_output, theta, head)
        if len(self._unsampled) * advance.theta.shape[1] > _SAMPLED_AT_ONCE:
            self._read_outputs()

    def _read_outputs(self) -> None:
        if self._unsampled:
            theta, head = zip(*self._unsampled.values(), strict=True)
            heads = None if head[0] is None else np.array(head)
            times = np.array([*self._unsampled])
            self._sampled.append(self._sample(self.problem, times, np.array(theta), heads))
            self._unsampled.clear()

    @property
    def states(self) -> list[State]:
        return list(self._states.values())

    def profiles(self) -> Profiles:
        self._read_outputs()
        depths, theta, head, warnings, x = zip(*self._sampled, strict=True)
        first_warnings = next(filter(None, warnings), [])
        return Profiles(depths[0], np.concatenate(theta), np.concatenate(head), first_warnings, x[0])
