"""A Richards solver built on FiPy, for `check`: the mixed form and Picard's iteration.

pip install fipy
peririchards check fipy_adapter.py:solve --space-order 2 --time-order 1 --case celia-haverkamp \\
    --top head --bottom free
"""

from importlib import import_module
from typing import Any

import numpy as np

fipy: Any = import_module("fipy")


def solve(problem: Any, resolution: int, steps: int) -> tuple[np.ndarray, ...]:
    mesh, dt = fipy.Grid1D(nx=resolution, dx=problem.depth / resolution), problem.end / steps
    (z,), (faces,) = mesh.cellCenters.value, mesh.faceCenters.value
    ends = ((problem.top, mesh.facesLeft, 0.0), (problem.bottom, mesh.facesRight, problem.depth))
    potential = fipy.CellVariable(mesh=mesh, value=problem.initial_head(z) - z)
    k, storage, known = (fipy.CellVariable(mesh=mesh, value=0.0) for _ in range(3))
    face_k, held, inflow = (fipy.FaceVariable(mesh=mesh, value=0.0) for _ in range(3))
    for end, where, _ in ends:
        if end.kind == "head":
            potential.constrain(held, where)
    gain = known + (inflow * mesh.faceNormals).divergence
    equation = fipy.ImplicitSourceTerm(storage) == fipy.DiffusionTerm(face_k) + gain
    solver = fipy.LinearLUSolver(tolerance=1e-15, iterations=2)

    for t in dt * np.arange(1, steps + 1):
        before = problem.water_content(potential.value + z, z) + dt * problem.source(z, t)
        for _ in range(100):
            head = potential.value + z
            k.value, storage.value = problem.conductivity_at_head(head, z), problem.capacity(head, z) / dt
            known.value = storage.value * potential.value - (problem.water_content(head, z) - before) / dt
            face_k.value = k.harmonicFaceValue.value
            for end, where, depth in ends:
                if end.kind == "head":
                    held.setValue(end.value(t) - faces, where=where)
                    face_k.setValue(
                        (face_k.value + problem.conductivity_at_head(end.value(t), depth)) / 2, where=where
                    )
                else:
                    inflow.setValue(-face_k.value if end.kind == "free" else end.value(t), where=where)
            equation.solve(potential, solver=solver)
            if np.abs((potential.value + z) / head - 1).max() < 1e-10:
                break
    return z, problem.water_content(potential.value + z, z)
