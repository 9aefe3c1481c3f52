"""SimPEG's Richards solver, for `check`. It takes heads at both ends, and no source, in a column or a plane.

pip install simpeg
peririchards check simpeg_adapter.py:solve --space-order 1 --time-order 1 --case celia-haverkamp \\
    --top head --bottom head --no-source
"""

import warnings
from importlib import import_module
from typing import Any

import numpy as np

discretize, solvers, richards = map(import_module, ("discretize", "pymatsolver", "simpeg.flow.richards"))


def _curves(mesh: Any, problem: Any, z: np.ndarray) -> tuple[Any, Any]:
    """SimPEG's own conductivity and retention curves, with each cell's parameters."""
    layers = [problem.soils[each] for each in np.searchsorted(problem.interfaces, z)]
    shared = {"theta_r": "theta_r", "theta_s": "theta_s", "alpha": "alpha", "Ks": "k_s"}
    make, names = {
        "haverkamp": (richards.empirical.haverkamp, {"beta": "beta", "A": "a", "gamma": "gamma"}),
        "van-genuchten": (richards.empirical.van_genuchten, {"n": "n", "I": "l"}),
    }[layers[0]["model"]]
    return make(
        mesh,
        **{theirs: np.array([soil[ours] for soil in layers]) for theirs, ours in (shared | names).items()},
    )


def solve(problem: Any, resolution: int, steps: int) -> tuple[np.ndarray, ...]:
    if not problem.top.kind == problem.bottom.kind == "head":
        raise ValueError("this adapter needs --top head --bottom head")
    across = round(resolution * (problem.width or 0) / problem.depth)
    sides = [np.full(across, problem.width / across)] if across else []
    mesh = discretize.TensorMesh([*sides, np.full(resolution, problem.depth / resolution)])
    mesh.set_cell_gradient_BC(["neumann"] * len(sides) + ["dirichlet"])
    *x, height = mesh.cell_centers.reshape(mesh.n_cells, -1).T
    z = problem.depth - height  # its axis points up
    conductivity, retention = _curves(mesh, problem, z)
    simulation = richards.SimulationNDCellCentered(
        mesh,
        hydraulic_conductivity=conductivity,
        water_retention=retention,
        boundary_conditions=np.zeros(2),
        initial_conditions=problem.initial_head(*x, z),
        time_steps=[(problem.end / steps, steps)],
        solver=solvers.SolverLU,
        root_finder_tol=1e-11 / problem.end * steps,  # its residual is a rate of θ
        root_finder_max_iter=100,
    )
    # Its constructor takes only constant heads.
    times, along = np.linspace(0, problem.end, steps + 1)[1:], [each[:across] for each in x]
    mirrors = np.zeros(2 * resolution * len(sides))
    heads = [
        np.hstack([mirrors, problem.bottom.value(*along, t), problem.top.value(*along, t)]) for t in times
    ]
    simulation.getBoundaryConditions = lambda step, _: heads[step]
    with warnings.catch_warnings(action="ignore"):
        return *x, z, retention(simulation.fields()[-1])
