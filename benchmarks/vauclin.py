"""Vauclin's slab, against a solver on FiPy at the same accuracy."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from peririchards.model import load_case
from peririchards.solver import solve
from peririchards.verify.references.plane.vauclin import MEASURED, water_table
from peririchards.verify.references.soils import plain_soil

from .harness import Figure, at_least, duration, race
from .harness.meters import Timed

_COUNT = 40  # cells in depth
_ACCURACY = 0.25  # cm of the water table, a quarter of the measurement's error


def _ours(count: int, tolerance: float) -> np.ndarray:
    run = solve(load_case("vauclin", {"space.count": count, "time.tolerance": tolerance}))
    assert run.x is not None
    return water_table(run.x, run.depths, run.head)


def _on_fipy(longest: float) -> np.ndarray:
    """The mixed form by Picard's iteration. As in HYDRUS, the step follows the number of iterations."""
    fipy: Any = import_module("fipy")
    soil, dz = plain_soil(load_case("vauclin").soil), 200 / _COUNT
    mesh = fipy.Grid2D(nx=3 * _COUNT // 2, ny=_COUNT, dx=dz, dy=dz)
    (x, z), potential = mesh.cellCenters.value, fipy.CellVariable(mesh=mesh, value=-135.0)
    potential.constrain(-135.0, mesh.facesRight & (mesh.faceCenters[1] > 135))
    k, storage, known = (fipy.CellVariable(mesh=mesh, value=0.0) for _ in range(3))
    equation = fipy.ImplicitSourceTerm(storage) == fipy.DiffusionTerm(k.arithmeticFaceValue) + known
    rain, solver = 14.8 / dz * (x < 50) * (z < dz), fipy.LinearLUSolver(tolerance=1e-15, iterations=1)

    def iterations_of_step(dt: float) -> int | None:
        before = soil.water_content(potential.value + z)
        for iteration in range(1, 21):
            head = potential.value + z
            theta = soil.water_content(head)
            k.value, storage.value = soil.conductivity_at_head(head), soil.capacity(head) / dt
            known.value = storage.value * potential.value - (theta - before) / dt + rain
            equation.solve(potential, solver=solver)
            moved = np.abs(potential.value + z - head)[head > 0].max(initial=0)
            if np.abs(soil.water_content(potential.value + z) - theta).max() < 1e-3 and moved < 1:
                return iteration
        return None

    t, step, heads = 0.0, 1e-3, []
    for stop in MEASURED:
        while t < stop - 1e-12:
            start, dt = potential.value.copy(), min(step, stop - t)
            if iterations := iterations_of_step(dt):
                t, step = (
                    t + dt,
                    min(longest, step * (1.3 if iterations <= 3 else 0.7 if iterations >= 7 else 1)),
                )
            else:
                potential.value, step = start, dt / 3
        heads.append((potential.value + z).reshape(_COUNT, -1).T)
    return water_table(np.unique(x), np.unique(z), np.array(heads))


def measure(_: Path) -> Iterator[Figure]:
    label, target = "Speed of `vauclin` over a solver on FiPy, to 0.25 cm", at_least(20, "×")
    if not find_spec("fipy"):
        yield Figure(
            label=label, target=target, value=None, detail="FiPy is not installed", error=0, tolerance=0
        )
        return
    converged = _ours(2 * _COUNT, 1e-6)

    def error(table: np.ndarray) -> float:
        return float(np.sqrt(np.mean((table - converged) ** 2)))

    def loosest(
        job: Callable[[float], np.ndarray], settings: Sequence[float], rounds: int
    ) -> tuple[float, Timed]:
        runs = ((each, race(partial(job, each), rounds=rounds)[0]) for each in settings)
        return next(
            (each, run) for each, run in runs if error(run.answer) <= _ACCURACY or each == min(settings)
        )

    tolerance, ours = loosest(partial(_ours, _COUNT), (1e-2, 3e-3, 1e-3, 3e-4, 1e-4), rounds=3)
    step, theirs = loosest(_on_fipy, (0.1, 0.05, 0.025, 0.0125), rounds=1)  # each is long enough to time
    yield Figure(
        label=label,
        target=target,
        value=theirs.seconds / ours.seconds,
        detail=f"{duration(ours.seconds)} ({error(ours.answer):.2f} cm) at tolerance {tolerance:g} against "
        f"{duration(theirs.seconds)} ({error(theirs.answer):.2f} cm) at steps of up to {step:g} h",
        error=max(error(ours.answer), error(theirs.answer)),
        tolerance=_ACCURACY,
    )
