"""What a boundary condition adds to ∂θ/∂t under a centred kernel. docs/model.md has the formulas.

The bonds that an end cuts off carry its flux. At the distance d their share is w(d) = ∫γξ dξ from d on.
"""

from bisect import bisect_right
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from ...model import Case, Formula, InputError
from ...model.physics.conditions import Bottom, BoundaryCondition, Top
from ...model.physics.kernels import Centred
from ...model.schema import choose
from ...model.tables.record.records import Record, Series
from ..arithmetic.formulas import as_formula, evaluate
from ..arithmetic.numbers import (
    Exact,
    Real,
    checked_digits,
    exact,
    from_fast,
    in_column,
    mp,
    precision,
    to_real,
)
from . import kernels, soil, weights

_GUARD = 5


class _Point(NamedTuple):
    conductivity: Real
    potential: Real


def boundary_term(
    case: Case, end: str, depths: Iterable[Exact], *, state: str | Formula, time: Exact = 0, digits: int = 20
) -> list[Real]:
    """The term of the "top" or the "bottom" at each depth, for the water content `state` at `time`.

    On the end itself, where a given head makes it 0/0, it is the limit from inside.
    """
    kernel, digits, time = case.kernel, checked_digits(digits), exact(time, "time")
    if not isinstance(kernel, Centred) or kernel.pole >= 2:
        raise InputError(
            "A boundary term is bounded only for a power under 2 and a positive horizon. Use those."
        )
    is_top = choose(end, "top", "bottom") == "top"
    condition, at_end = case.conditions.get(end), Fraction(0) if is_top else case.column.depth
    nearest = kernel.horizon / 10 ** (digits + _GUARD)
    distances = [max(abs(z - at_end), nearest) for z in in_column(case, depths, "depth")]
    if condition is None:
        return [mp.zero] * len(distances)

    working = 2 * (digits + _GUARD)  # at the nearest distance, H_b − H cancels half of them
    with precision(working):
        theta = as_formula(state)
        outside = _dirichlet_point(case, condition, at_end, time, working)
        if isinstance(condition, Bottom) and condition.drainage:
            given = -_point_of_theta(case, theta, at_end, time, working).conductivity
        else:
            given = _given_flux(condition, at_end, time, working)

        def inflow(distance: Fraction) -> Real:
            if outside is None:
                return given
            inside = _point_of_theta(case, theta, abs(at_end - distance), time, working)
            gradient = (outside.potential - inside.potential) / to_real(distance)
            darcy = (inside.conductivity + outside.conductivity) / 2 * gradient
            return darcy if given is None else min(darcy, given)

        return [_share(kernel, d, digits) * inflow(d) if d < kernel.horizon else mp.zero for d in distances]


def _share(kernel: Centred, distance: Fraction, digits: int) -> Real:
    with precision(digits + _GUARD):
        exponent, horizon = 1 - kernel.pole, kernel.horizon
        beyond = weights.moment(kernel, exponent) - weights.moment(kernel, exponent, distance / horizon)
        return from_fast((kernels.constant(kernel) * beyond).mid) * to_real(horizon) ** to_real(1 + exponent)


def _given_flux(condition: BoundaryCondition, z: Fraction, time: Fraction, digits: int) -> Real | None:
    flux = condition.file or condition.flux
    return evaluate(_formula_at(flux, time), z, time, digits) if flux else None


def _formula_at(given: Formula | Series | Record, time: Fraction) -> Formula:
    """A record is a number at any one time."""
    if isinstance(given, Formula):
        return given
    record = given.record if isinstance(given, Series) else given
    return Formula("a record", record.fluxes[bisect_right(record.starts, time) - 1])


def _dirichlet_point(
    case: Case, condition: BoundaryCondition, z: Fraction, time: Fraction, digits: int
) -> _Point | None:
    """K and H that the end is held at, or that rain may raise it to."""
    if condition.theta:
        return _point_of_theta(case, _formula_at(condition.theta, time), z, time, digits)
    if condition.head:
        return _point_of_head(case, evaluate(_formula_at(condition.head, time), z, time, digits), z, digits)
    if isinstance(condition, Top) and condition.max_head is not None:
        return _point_of_head(case, to_real(condition.max_head), z, digits)
    return None


def _point_of_theta(case: Case, theta: Formula, z: Fraction, time: Fraction, digits: int) -> _Point:
    head = soil.head(case, evaluate(theta, z, time, digits), depth=z, digits=digits)
    return _point_of_head(case, head, z, digits)


def _point_of_head(case: Case, head: Real, z: Fraction, digits: int) -> _Point:
    return _Point(soil.conductivity(case, head=head, depth=z, digits=digits), head - to_real(z))
