"""The method `chebyshev` in a plane: what it takes, how it runs, and how its output is read."""

from collections.abc import Iterator
from math import ceil, pi

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from ...model import Case, InputError
from ...model.methods import USE_CELLS
from ..cells.sampling import linear
from ..collocation.mesh import one_polynomial
from ..collocation.method import check_conditions, pin_warnings
from ..collocation.sampling import damping, without_pins
from ..numerics.arrays import Matrix, Profile, Vector
from ..physics.soil import soil_curves
from ..space_method import Outcome, Request, SpaceMethod
from ..stepping.discretisation import Discretisation
from ..stepping.log import Profiles
from ..stepping.march import TIME_METHODS, march
from ..stepping.problem import Advance, Problem
from .grid import Grid
from .sampling import hold_walls, output_points
from .spectral_space import operator_at, spectral_plane
from .transform import to_coefficients


def _check_space(case: Case) -> None:
    faults = {
        "cracks: cosines cannot jump at one.": case.cracks,
        "left: cosines need a mirror on each side, not a wall.": case.left,
        "right: cosines need a mirror on each side, not a wall.": case.right,
        "layers: θ jumps at an interface, and one polynomial cannot jump.": case.interfaces,
        "kernel.horizon: at 0 there is no integral for chebyshev to collocate.": not case.kernel_support[1],
    }
    for fault in filter(faults.get, faults):
        raise InputError(f"{fault} {USE_CELLS}")


def _check_run(case: Case, initial: Profile | None) -> None:
    _check_space(case)
    check_conditions(case)
    if case.time.method == "backward-euler":
        raise InputError('time.method: chebyshev has no implicit steps in a plane. Use "adaptive", or cells.')


def _discretise(case: Case, state: Profile | None) -> Discretisation:
    _check_space(case)
    return spectral_plane(case)


def _operator(case: Case, points: Matrix, state: Profile | None) -> Vector:
    _check_space(case)
    return operator_at(case, points, state)


def _run(request: Request) -> Outcome:
    case, space = request.case, spectral_plane(request.case)

    def stepper(problem: Problem, theta: Vector) -> Iterator[Advance]:
        for advance in TIME_METHODS[case.time.method].advance(problem, theta):
            space.callback.reraise()
            yield advance

    tolerance = float(case.time.tolerance) if case.time.tolerance else None
    problem = Problem(case, space, request.source, request.initial, tolerance, request.pause)
    return Outcome(march(problem, _sample, request.progress, stepper), _warnings(case) + pin_warnings(case))


def _warnings(case: Case) -> list[str]:
    inner, outer = case.kernel_support
    needed = ceil(pi * case.column.depth / 2 / (outer - inner))  # as in a column
    if case.space.degree >= needed:
        return []
    return [
        "The nodes are further apart than the kernel is wide, so false modes may grow at any step size. "
        f"Use a space.degree of {needed} or more."
    ]


def _sample(problem: Problem, times: Vector, theta: Matrix, _: Matrix | None) -> Profiles:
    case, grid, warnings = problem.case, problem.space.mesh, []
    assert isinstance(grid, Grid)
    (x, depths), theta = output_points(case, grid), theta.reshape(times.size, -1, grid.across)
    values = theta.swapaxes(1, 2).copy()
    if case.output.x or case.output.depths or case.space.filter:
        values = _series_at(case, grid, _smooth_part(problem, grid, times, theta), x, depths)
        outside = (values <= float(case.soil.theta_r)) | (values > float(case.soil.theta_s))
        if outside.any():
            values[outside] = linear(grid.depths, linear(grid.x, theta, x).swapaxes(1, 2), depths)[outside]
            warnings.append(
                "Between nodes the series leaves the soil's range. Those values are linear between the nodes "
                "instead."
            )
    curves = soil_curves(case)
    heads = curves.head(values)
    hold_walls(case, times, x, depths, held := heads.copy())
    return Profiles(depths, np.where(held == heads, values, curves.water_content(held)), held, warnings, x)


def _smooth_part(problem: Problem, grid: Grid, times: Vector, theta: Matrix) -> Matrix:
    """Without the pins, where their jump would ring. With a horizon, their neighbours follow them at once."""
    rows, jumping = (
        np.unique(problem.pinned // grid.across).tolist(),
        (times == 0) | (not problem.contacts.size),
    )
    columns = theta.swapaxes(1, 2).reshape(-1, grid.depths.size)
    smooth = without_pins(one_polynomial(grid.depth, grid.depths.size - 1), columns, rows)
    return np.where(jumping[:, None, None], smooth.reshape(times.size, grid.across, -1).swapaxes(1, 2), theta)


def _series_at(case: Case, grid: Grid, theta: Matrix, x: Vector, depths: Vector) -> Matrix:
    coefficients, order = to_coefficients(theta), case.space.filter
    if order:
        coefficients *= np.outer(damping(grid.depths.size, order), damping(grid.across, order))
    cosines = np.cos(np.pi * np.outer(x, np.arange(grid.across)) / grid.width)
    return (
        cosines @ coefficients.swapaxes(1, 2) @ chebvander(1 - 2 * depths / grid.depth, case.space.degree).T
    )


SPECTRAL_PLANE = SpaceMethod(_discretise, _operator, _check_run, _run)
