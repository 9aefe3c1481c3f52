"""The method `cells` in a column: what it takes, how it runs, and what it warns of."""

from collections.abc import Callable
from itertools import pairwise
from math import ceil

import numpy as np

from ...model import Case, InputError, limits
from ...model.numbers import ROUNDING, show
from ...model.physics.kernels import Distributed
from ..compiled.system import Iterate, Network
from ..inputs.data import checked_head
from ..numerics.arrays import Profile, Vector
from ..physics.means import takes_integral_mean
from ..physics.soil import soil_curves
from ..space_method import Outcome, Request, SpaceMethod
from ..stepping.discretisation import Discretisation
from ..stepping.head_run import HeadRun
from ..stepping.log import Log, Sample
from ..stepping.march import march, march_on_head
from ..stepping.problem import Problem
from .grid import Cells, equal_cells, fitted_cells
from .krylov import for_a_column
from .network import network_of, new_iterate
from .refinement import march_to_tolerance
from .sampling import between_centres, sample
from .threads import loops_in_threads

# Given the iterate, a function that solves its linear system in place. None leaves that to the band's LU.
LinearSolver = Callable[[Network, Iterate], Callable[[], None] | None]


def _check_operator(case: Case) -> None:
    horizon = case.kernel_support[1]
    if horizon and case.space.count**2 * horizon / case.column.depth > limits.BONDS:
        raise InputError(
            f"space.count: cells times cells per horizon is past the limit of {limits.BONDS:,}. "
            "Use fewer cells or a shorter horizon."
        )


def _check_space(case: Case) -> None:
    _check_operator(case)
    check_layers(case)


def check_layers(case: Case) -> None:
    if not case.interfaces:
        return
    thinnest = min(lower - upper for upper, lower in pairwise((0, *case.interfaces, case.column.depth)))
    if thinnest * case.space.count < case.column.depth:
        raise InputError(
            f"space.count: a layer is thinner than a cell. Use {ceil(case.column.depth / thinnest)} cells "
            f"or more."
        )


def _check_run(case: Case, initial: Profile | None) -> None:
    if not (case.space.chooses_cells or takes_integral_mean(case)):
        _check_space(case)
    if case.space.mean == "integral" and not takes_integral_mean(case):
        raise InputError(
            "space.mean: with a horizon the arithmetic mean is part of the model. Remove the key."
        )
    check_conditions(case)


def check_conditions(case: Case) -> None:
    """What cells cannot take, in a column or in a plane."""
    needs = {f"{name}.storage": vars(each).get("storage") for name, each in case.conditions.items()}
    needs |= {"roots": case.roots, "cracks.opens": case.openings}
    needs |= {"space.mean": case.space.mean == "integral", "space.tolerance": case.space.chooses_cells}
    for key in () if case.steps_the_head else filter(needs.get, needs):
        raise InputError(
            f'{key}: it needs steps on the head. Use time.method = "adaptive" or "backward-euler".'
        )
    for name in case.conditions if isinstance(case.kernel, Distributed) else ():
        raise InputError(
            f"{name}: the distributed kernel can only pin an end node, and cells have none. Close the ends "
            '(leave [top] and [bottom] out), or use space.method = "elements" or kernel.shape = "uniform".'
        )


def _discretise(case: Case, state: Profile | None) -> Discretisation:
    _check_space(case)
    return equal_cells(case)


def _operator(case: Case, depths: Vector, state: Profile | None) -> Vector:
    _check_operator(case)
    cells = equal_cells(case).mesh
    assert isinstance(cells, Cells)
    head = checked_head(case, state, np.concatenate([cells.nodes, depths]))[: cells.size]
    k = soil_curves(case, cells.nodes).conductivity_at_head(head)
    return between_centres(cells.nodes, cells.exchange(k, head - cells.nodes), depths)


def march_cells(
    request: Request,
    space: Discretisation,
    sample: Sample,
    linear_solver: LinearSolver,
    tolerance: float | None = None,
) -> Log:
    case = request.case
    tolerance = tolerance or (float(case.time.tolerance) if case.time.tolerance else None)
    problem = Problem(case, space, request.source, request.initial, tolerance, request.pause)
    if not case.steps_the_head:
        return march(problem, sample, request.progress)
    assert isinstance(space.mesh, Cells)
    head = problem.initial_heads()
    network = network_of(case, space)
    iterate = new_iterate(network, head)
    in_python = loops_in_threads(network, iterate)
    if solver := linear_solver(network, iterate):
        in_python["solver"] = solver
    run = HeadRun(problem, network, iterate, in_python, space.mesh.after_step)
    return march_on_head(run, sample, request.progress)


def _run(request: Request) -> Outcome:
    case = request.case

    def march_on(space: Discretisation, tolerance: float | None = None) -> Log:
        return march_cells(request, space, sample, for_a_column, tolerance)

    if case.space.chooses_cells:
        return march_to_tolerance(case, march_on)
    if takes_integral_mean(case):
        log = march_on(fitted_cells(case, case.space.count))
        return Outcome(log, step_warnings(log))
    log = march_on(equal_cells(case))
    return Outcome(log, interface_warnings(case) + step_warnings(log))


def step_warnings(log: Log) -> list[str]:
    case = log.problem.case
    if case.time.method != "backward-euler" or log.steps <= sum(each.steps for each in log.problem.schedules):
        return []
    return [
        "Newton's method could not solve some steps of time.step, so they were taken in shorter parts. "
        'time.method = "adaptive" suits this case better.'
    ]


def interface_warnings(case: Case) -> list[str]:
    warnings = []
    for interface in case.interfaces:
        faces = interface / case.column.depth * case.space.count
        if abs(faces - round(faces)) > ROUNDING * faces:
            warnings.append(
                f"The interface at {show(interface)} falls inside a cell, and acts as if at "
                f"{show(ceil(faces - 0.5) * case.column.depth / case.space.count)}. "
                "Choose space.count to suit it."
            )
    return warnings


CELLS = SpaceMethod(_discretise, _operator, _check_run, _run)
