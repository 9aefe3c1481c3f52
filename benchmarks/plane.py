"""The plane: cosines against one dense matrix, and the cost of many cells."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from time import perf_counter

import numpy as np
from peririchards.model import Case, load_case
from peririchards.solver import discretise, solve
from peririchards.solver.plane.spectral_space import SpectralPlane
from peririchards.verify.claims.plane.planes import berino
from peririchards.verify.references.soils import plain_soil

from .harness import Figure, at_least, at_most, duration, largest_difference, peak_memory, race

_STEPS, _ACROSS, _DEGREE = 1000, 64, 48


def _dense_matrix(space: SpectralPlane) -> np.ndarray:
    cosines = np.cos(np.pi * np.outer(np.arange(_ACROSS) + 0.5, np.arange(_ACROSS)) / _ACROSS)
    blocks = np.einsum("am,mij,mb->iajb", cosines, space.modes, np.linalg.inv(cosines), optimize=True)
    return blocks.reshape(space.nodes.size, -1)


def _by_dense_matrix(case: Case, matrix: np.ndarray, x: np.ndarray, z: np.ndarray) -> np.ndarray:
    assert case.initial.theta and case.time.step
    soil, theta, step = plain_soil(case.soil), case.initial.theta(z, 0, x), float(case.time.step)
    for _ in range(_STEPS):
        head = soil.head(theta)
        k, h = soil.conductivity_at_head(head), head - z
        of_k, of_h, of_both = np.array([k, h, k * h]) @ matrix.T
        theta = theta + step * (k * of_h + of_both - h * of_k) / 2
    return theta


def _cosines() -> Figure:
    case = berino(space={"degree": _DEGREE, "across": _ACROSS}, time={"end": 60, "step": 60 / _STEPS})
    space = discretise(case)
    assert isinstance(space, SpectralPlane) and space.x is not None
    baseline = partial(_by_dense_matrix, case, _dense_matrix(space), space.x, space.nodes)
    ours, dense = race(partial(solve, case), baseline, rounds=2)
    return Figure(
        label=f"Speed of forward Euler on {_ACROSS} × {_DEGREE + 1} nodes over one dense matrix in NumPy",
        target=at_least(15, "×"),
        value=dense.seconds / ours.seconds,
        detail=f"{duration(ours.seconds)} against {duration(dense.seconds)}, whose assembly is not counted",
        error=largest_difference(ours.answer.theta[-1].T.ravel(), dense.answer),
        tolerance=1e-11,  # each dense product rounds a sum of 3,136 terms
    )


def _first_minutes(count: int) -> tuple[float, float]:
    """The seconds for each step of Vauclin's recharge, and the error of its storage over the inflow."""
    case = load_case("vauclin", {"space.count": count, "time.end": 0.05, "time.tolerance": 1e-4})
    solve(case.with_settings({"time.end": 1e-9}))
    start, run = perf_counter(), solve(case)
    return (perf_counter() - start) / run.steps, abs((run.water.final - run.water.initial) / 37 - 1)


def measure(_: Path) -> Iterator[Figure]:
    yield _cosines()
    few, error = _first_minutes(129)
    memory, (many, other_error) = peak_memory(partial(_first_minutes, 408))
    yield Figure(
        label="Growth of the time for a step from 25,000 to 250,000 cells",
        target=at_most(15, "×"),
        value=many / few,
        detail=f"{duration(few)} to {duration(many)}",
        error=max(error, other_error),
        tolerance=1e-10,
    )
    yield Figure(
        label="Peak memory on 250,000 cells",
        target=at_most(2000, " MB"),
        value=memory,
        detail="612 × 408 cells at horizon 0",
        error=other_error,
        tolerance=1e-10,
    )
