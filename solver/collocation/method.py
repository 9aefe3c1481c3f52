"""The methods `chebyshev`, `printed` and `elements`: what they take, how they run, and what they warn of."""

from math import ceil, pi

from ...model import Case, InputError
from ...model.methods import USE_CELLS
from ...model.numbers import show
from ...model.physics.kernels import Centred
from ..inputs.data import jump_depths
from ..numerics.arrays import Profile, Vector
from ..space_method import Outcome, Request, SpaceMethod
from ..stepping.discretisation import Discretisation
from ..stepping.march import march
from ..stepping.problem import Problem
from . import pointwise
from .refinement import march_to_tolerance
from .sampling import sample
from .space import collocate, mesh_of


def _check_operator(case: Case) -> None:
    """What L itself needs."""
    kernel, method = case.kernel, case.space.method
    if method == "printed" and isinstance(kernel, Centred):
        raise InputError(
            'space.method: the printed formula is for the distributed kernel. Use "cells" or "elements".'
        )
    if isinstance(kernel, Centred) and not kernel.horizon:
        raise InputError(f"kernel.horizon: at 0 there is no integral for {method} to collocate. {USE_CELLS}")
    if kernel.pole > 2:
        raise InputError(
            f"kernel.power: above 2, L is infinite at the ends and edges of {method}. {USE_CELLS}"
        )


def _check_space(case: Case) -> None:
    """What L needs at every node."""
    _check_operator(case)
    pole, method = case.kernel.pole, case.space.method
    if pole >= 2:
        raise InputError(
            f"kernel.power: with {show(pole)}, L is infinite at the end nodes of {method}. {USE_CELLS}"
        )
    if len(case.strata) > 1 and (method != "elements" or pole):
        cause = (
            "this kernel needs a continuous head" if method == "elements" else "one polynomial cannot jump"
        )
        raise InputError(f"layers: θ jumps at an interface, and {cause}. {USE_CELLS}")


def check_conditions(case: Case) -> None:
    """What polynomials cannot take, in a column or in a plane."""
    method = case.space.method
    if case.emitters:
        raise InputError(f"emitters: no polynomial can hold a point source. {USE_CELLS}")
    for name, side, condition, *_ in case.stretches:
        if side == "top" and condition.max_head is not None:
            raise InputError(
                f"{name}.max_head: ponding saturates the soil, which {method} cannot follow. {USE_CELLS}"
            )
    for name, section in (case.conditions | ({"roots": case.roots} if case.roots else {})).items():
        for key in ("min_head", "max_head", "evaporation", "storage", "rate", "transpiration"):
            if vars(section).get(key) is not None:
                raise InputError(
                    f"{name}.{key}: it follows the head, which {method} does not step. {USE_CELLS}"
                )


def _check_run(case: Case, initial: Profile | None) -> None:
    _check_space(case)
    check_conditions(case)
    if case.kernel.pole and (jumps := jump_depths(case, initial)):
        fault = "L is infinite" if case.kernel.pole >= 1 else "pole needs a continuous polynomial"
        raise InputError(f"initial: it jumps at z = {jumps[0]:.6g}, where this kernel's {fault}. {USE_CELLS}")


def _discretise(case: Case, state: Profile | None) -> Discretisation:
    _check_space(case)
    return collocate(mesh_of(case, state), case)


def _operator(case: Case, depths: Vector, state: Profile | None) -> Vector:
    _check_operator(case)
    return pointwise.operator(case, depths, state)


def _on_one_polynomial(request: Request) -> Outcome:
    case = request.case
    tolerance = float(case.time.tolerance) if case.time.tolerance else None
    space = collocate(mesh_of(case), case)
    problem = Problem(case, space, request.source, request.initial, tolerance, request.pause)
    log = march(problem, sample, request.progress)
    return Outcome(log, _polynomial_warnings(case, request.initial) + pin_warnings(case))


def _on_elements(request: Request) -> Outcome:
    log, estimate = march_to_tolerance(*request)
    return Outcome(log, pin_warnings(request.case) + _estimate_warnings(request.case, estimate), estimate)


def _polynomial_warnings(case: Case, initial: Profile | None) -> list[str]:
    if case.space.method == "printed":
        return [
            "The printed formula does not approximate the integral (claim printed-scheme). "
            'Use it for examination, and space.method = "chebyshev" for results.'
        ]
    warnings, (inner, outer) = [], case.kernel_support
    needed = ceil(pi * case.column.depth / 2 / (outer - inner))  # the nodes are πZ/2N apart at mid-column
    if case.space.degree < needed:
        warnings.append(
            "The nodes are further apart than the kernel is wide, so false modes may grow at any step size. "
            f"Use a space.degree of {needed} or more."
        )
    if jumps := jump_depths(case, initial):
        warnings.append(
            f"The initial state jumps at z = {jumps[0]:.6g}, so one polynomial rings and converges slowly. "
            'Use space.method = "elements".'
        )
    return warnings


def pin_warnings(case: Case) -> list[str]:
    if isinstance(case.kernel, Centred) or not (case.top or case.bottom):
        return []
    return [
        "A pinned end sets only the value at that point, which has no weight in the integral: the "
        "profile jumps there, and the rest tends to that of a closed end (claim pinned-ends)."
    ]


def _estimate_warnings(case: Case, estimate: float | None) -> list[str]:
    if estimate is None:
        return ["The run stopped before its error was estimated, so space.tolerance may not be met."]
    warnings = []
    if estimate > case.space.tolerance:
        warnings.append(
            f"The elements cannot meet space.tolerance = {show(case.space.tolerance)}: the error estimate is "
            f"{estimate:.1e}. Round-off or the limit on work is in the way. "
            "Ask for less, or smooth the data. For a sharp front or a switch that moves, "
            'use space.method = "cells".'
        )
    if case.time.method != "adaptive":
        warnings.append(
            f"The error estimate covers space alone, not the steps of {case.time.method}. "
            'To cover both, use time.method = "adaptive".'
        )
    return warnings


ONE_POLYNOMIAL = SpaceMethod(_discretise, _operator, _check_run, _on_one_polynomial)
ELEMENTS = SpaceMethod(_discretise, _operator, _check_run, _on_elements)
