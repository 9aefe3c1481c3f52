"""The method `cells` in a plane. Its steps are the column's own."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ...model import Case, InputError, limits
from ..cells.grid import Cells, on_cells
from ..cells.method import check_conditions, check_layers, interface_warnings, march_cells, step_warnings
from ..cells.sampling import between_centres, linear
from ..inputs.data import checked_head
from ..inputs.emitters import emitters_of
from ..numerics.arrays import Matrix, Profile, Vector
from ..physics.boundaries import joined
from ..physics.kernel import kernel_of
from ..physics.soil import soil_curves, soils_at
from ..space_method import Outcome, Request, SpaceMethod
from ..stepping.discretisation import Discretisation
from .cracks import with_cracks
from .grid import Grid, grid_of
from .linear import PlaneSolver
from .near_walls import closed_side_warnings
from .sampling import sample
from .stencil import Stencil, bonds_of, reach, stencil_of
from .walls import walls_of


class _Plane(NamedTuple):
    grid: Grid
    stencil: Stencil
    space: Discretisation
    warnings: list[str]


def _check_run(case: Case, initial: Profile | None) -> None:
    if case.space.chooses_cells or case.space.mean == "integral":
        key = "tolerance" if case.space.chooses_cells else "mean"
        raise InputError(
            f"space.{key}: only a column takes it. Give space.count, and double it to see the error."
        )
    check_layers(case)
    check_conditions(case)


def _plane_of(case: Case) -> _Plane:
    count, dz = case.space.count, float(case.column.depth) / case.space.count
    grid, kernel = grid_of(case, (np.arange(count) + 0.5) * dz, np.full(count, dz)), kernel_of(case)
    if grid.size * 2 * reach(kernel.outer, grid.dx) * reach(kernel.outer, dz) > limits.PLANE_BONDS:
        raise InputError(
            "space.count: the cells, times twice the cells per horizon in x and in depth, are past the limit "
            f"of {limits.PLANE_BONDS:,}. Use fewer cells or a shorter horizon."
        )
    stencil = stencil_of(kernel, grid.dx, dz)
    offsets, bonds = bonds_of(grid, stencil)
    boundary = joined(
        walls_of(case, grid, stencil.shares(stencil.rows, dz), stencil.shares(stencil.columns, grid.dx)),
        emitters_of(case, grid.x, grid.depths, grid.weights),
    )
    after_step = None
    warnings = []
    if case.cracks:
        boundary, after_step, warnings = with_cracks(case, grid, stencil, offsets, bonds, boundary)
    cells = Cells(grid.nodes, grid.weights, dz, offsets, bonds, after_step)
    return _Plane(grid, stencil, on_cells(cells, soils_at(case, grid.nodes), boundary, grid.node_x), warnings)


def _discretise(case: Case, state: Profile | None) -> Discretisation:
    check_layers(case)
    return _plane_of(case).space


def _operator(case: Case, points: Matrix, state: Profile | None) -> Vector:
    grid, _, space, _ = _plane_of(case)
    assert isinstance(space.mesh, Cells)
    head = checked_head(case, state, grid.nodes, grid.node_x)
    rates = space.mesh.exchange(soil_curves(case, grid.nodes).conductivity_at_head(head), head - grid.nodes)
    columns = linear(grid.x, rates.reshape(-1, grid.across), points[0]).T
    return np.array(
        [between_centres(grid.depths, *each) for each in zip(columns, points[1, :, None], strict=True)]
    ).ravel()


def _five_point_scales(stencil: Stencil) -> tuple[float, float]:
    """Along each axis, the second moment of all the bonds over that of the two nearest."""
    nearest, scales = np.abs(stencil.columns) + np.abs(stencil.rows) == 1, []
    for steps in (stencil.columns, stencil.rows):
        moments = stencil.weights * steps**2
        scales.append(moments.sum() / moments[nearest].sum() if moments[nearest].any() else 0.0)
    return scales[0], scales[1]


def _run(request: Request) -> Outcome:
    grid, stencil, space, warnings = _plane_of(request.case)
    linear_solver = partial(PlaneSolver, grid.across, _five_point_scales(stencil))
    log = march_cells(request, space, partial(sample, grid), linear_solver)
    warnings += interface_warnings(request.case)
    warnings += closed_side_warnings(request.case, grid, stencil)
    return Outcome(log, warnings + step_warnings(log))


PLANE_OF_CELLS = SpaceMethod(_discretise, _operator, _check_run, _run)
