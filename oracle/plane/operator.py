"""L at points of a plane, with closed walls and the cracks that are open at the start."""

from collections.abc import Iterable
from fractions import Fraction
from math import ceil, log10
from typing import Any

from ...model import Case, Formula, InputError, parse_formula
from ...model.numbers import show
from ..arithmetic.numbers import Exact, Real, exact, from_fast, gmpy2, mp, precision, to_fast, to_real
from ..physics import kernels
from ..value import OracleValue, report
from .integral import UNKNOWN, Centre, Estimate, in_soil, integral
from .patches import Edge, Point, edges_near, patches_of
from .state import State, at_time, branch_at, is_resolved, lines_of

MOST_DIGITS = 60  # the samples grow as their square
_MARGIN, _FEWEST = 3, 12  # digits aimed at beyond those asked for, and at least
_ZERO = 12  # L is zero if its terms cancel to this many digits more than were asked for
_GUARD = 15


def operator_in_plane(
    case: Case, x: Iterable[Exact] | None, depths: list[Fraction], digits: int, state: Any, time: Fraction
) -> tuple[OracleValue, ...]:
    width, given = case.column.width or Fraction(0), [] if x is None or isinstance(x, str) else list(x)
    across = [
        width if isinstance(each, float) and each == float(width) else exact(each, "x") for each in given
    ]
    if len(across) != len(depths) or not all(0 <= each <= width for each in across):
        raise InputError(f"x: in a plane give one for each depth, from 0 to {show(width)}.")
    if digits > MOST_DIGITS:
        raise InputError(f"digits: in a plane, ask for {MOST_DIGITS} or fewer.")
    if not isinstance(state, str | Formula | None):
        raise InputError('state: in a plane, give a formula such as "0.2 + x/1000".')
    formula = case.initial.theta or case.initial.head if state is None else parse_formula(state)
    assert formula
    tree = State(case, at_time(formula.tree, time), is_head=state is None and not case.initial.theta)
    return tuple(_at(tree, point, digits) for point in zip(across, depths, strict=True))


def _at(state: State, point: Point, digits: int) -> OracleValue:
    case, aim = state.case, max(digits + _MARGIN, _FEWEST)
    length = min(case.column.depth, case.column.width or Fraction(0))
    reach = case.kernel_support[1] or length / 10 ** (aim + _ZERO)
    # L is a second difference across the reach.
    cancelled = max(0, ceil(2 * log10(case.column.depth / reach)))
    with precision(aim + _ZERO + _GUARD + cancelled):
        edges = edges_near(case, lines_of(state), point, reach)
        _check_existence(case, edges, point)
        x, z = map(to_real, point)
        centre = Centre(state, point, *branch_at(state, x, z).at(to_fast(x), to_fast(z)))
        if case.kernel_support[1]:
            found = integral(
                centre, list(patches_of(edges, kernels.spans(case))), aim, aim + _ZERO + cancelled
            )
        else:
            found = _classical(centre, to_real(reach))
        return report(
            point[1], found.value, found.error, found.size * mp.mpf(10) ** (-digits - _ZERO), digits
        )


def _check_existence(case: Case, edges: list[Edge], point: Point) -> None:
    is_classical = not case.kernel_support[1]
    met = {edge.kind for edge in edges if is_classical or edge.nearest == (0, 0)}
    where = f"x = {show(point[0])}, depth {show(point[1])}"
    if "crack" in met:
        raise InputError(f"{where} lies on a crack, whose two faces differ. Take a point to one side.")
    if (met and is_classical) or ("switch" in met and case.kernel.pole >= 2):
        raise InputError(
            f"{where} lies on an edge, an interface or a switch of the state, where this kernel's L needs K "
            "and H to be smooth. Take a point to one side."
        )


def _classical(centre: Centre, step: Real) -> Estimate:
    """∇·(K∇H), by five points at two distances that are far below the digits asked for."""
    x, z = map(to_real, centre.point)
    branch, place, sums = branch_at(centre.state, x, z), in_soil(centre), []
    if not is_resolved(centre.state, branch, x, z, step):
        return UNKNOWN
    for h in map(to_fast, (step, step / 2)):
        around = (branch.at(*place(*xi)) for xi in ((h, 0), (-h, 0), (0, h), (0, -h)))
        flows = [(centre.k + k) / 2 * (potential - centre.potential) for k, potential in around]
        sums.append(from_fast(gmpy2.fsum(flows) / h**2))
    depth = to_real(centre.state.case.column.depth)
    terms = from_fast(centre.k) * (abs(from_fast(centre.potential)) + depth)
    return Estimate(sums[1], 4 * abs(sums[1] - sums[0]) + 1024 * mp.eps * terms / step**2, terms / depth**2)
