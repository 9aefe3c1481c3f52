"""A Richards solver built on FiPy, for `check`: mixed form and Picard's iteration, in a column or a plane.

pip install fipy
peririchards check fipy_adapter.py:solve --space-order 2 --time-order 1 --case celia-haverkamp \\
    --top head --bottom free
"""

from importlib import import_module
from typing import Any

import numpy as np

fipy: Any = import_module("fipy")


def _mesh(problem: Any, resolution: int) -> tuple[Any, Any, Any]:
    """With its faces at the top and at the bottom. Its last axis is the depth."""
    dz = problem.depth / resolution
    if problem.width is None:
        mesh = fipy.Grid1D(nx=resolution, dx=dz)
        return mesh, mesh.facesLeft, mesh.facesRight
    across = round(problem.width / dz)
    mesh = fipy.Grid2D(nx=across, dx=problem.width / across, ny=resolution, dy=dz)
    return mesh, mesh.facesBottom, mesh.facesTop


def solve(problem: Any, resolution: int, steps: int) -> tuple[np.ndarray, ...]:
    (mesh, top, bottom), dt = _mesh(problem, resolution), problem.end / steps
    (*x, z), (*along, faces) = mesh.cellCenters.value, mesh.faceCenters.value  # in a column there is no x
    ends = ((problem.top, top, 0.0), (problem.bottom, bottom, problem.depth))
    potential = fipy.CellVariable(mesh=mesh, value=problem.initial_head(*x, z) - z)
    k, storage, known = (fipy.CellVariable(mesh=mesh, value=0.0) for _ in range(3))
    face_k, held, inflow = (fipy.FaceVariable(mesh=mesh, value=0.0) for _ in range(3))
    for end, where, _ in ends:
        if end.kind == "head":
            potential.constrain(held, where)
    gain = known + (inflow * mesh.faceNormals).divergence
    equation = fipy.ImplicitSourceTerm(storage) == fipy.DiffusionTerm(face_k) + gain
    solver = fipy.LinearLUSolver(tolerance=1e-15, iterations=2)

    for t in dt * np.arange(1, steps + 1):
        before = problem.water_content(potential.value + z, z) + dt * problem.source(*x, z, t)
        values = [end.value(*along, t) for end, _, _ in ends]
        for _ in range(100):
            head = potential.value + z
            k.value, storage.value = problem.conductivity_at_head(head, z), problem.capacity(head, z) / dt
            known.value = storage.value * potential.value - (problem.water_content(head, z) - before) / dt
            face_k.value = k.harmonicFaceValue.value
            for (end, where, depth), value in zip(ends, values, strict=True):
                if end.kind == "head":
                    held.setValue(value - faces, where=where)
                    face_k.setValue(
                        (face_k.value + problem.conductivity_at_head(value, depth)) / 2, where=where
                    )
                else:
                    inflow.setValue(-face_k.value if end.kind == "free" else value, where=where)
            equation.solve(potential, solver=solver)
            if np.abs((potential.value + z) / head - 1).max() < 1e-10:
                break
    return *x, z, problem.water_content(potential.value + z, z)
