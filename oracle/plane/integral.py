"""Gauss rules of rising order on each patch, until two in a row agree far beyond the digits asked for."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ..arithmetic import gauss
from ..arithmetic.numbers import Real, from_fast, mp, to_fast, to_real
from .patches import Patch, Point
from .state import Branch, State, branch_at, is_resolved

_ORDERS = (6, 10, 14, 20, 28, 40, 56, 80, 112)
_SAFETY = 4  # times the last change, which covers even the slow convergence at a water table
_MOST_HALVINGS, _MOST_PATCHES = 30, 600


class Estimate(NamedTuple):
    value: Real
    error: Real
    size: Real  # the integral of the terms' magnitudes, without the pole, before they cancel


UNKNOWN = Estimate(mp.zero, mp.inf, mp.zero)


class Centre(NamedTuple):
    state: State
    point: Point
    k: Real
    potential: Real


class _Part(NamedTuple):
    patch: Patch
    branch: Branch
    rung: int  # of _ORDERS
    value: Real
    error: Real
    size: Real
    noise: Real


@lru_cache(maxsize=64)
def _rule(n: int, exponent: Fraction, bits: int) -> list[tuple[Real, Real]]:
    """For ∫f on [0, 1], where f is s^exponent times an analytic function."""
    rule = zip(
        *(map(from_fast, each) for each in gauss.rule_from_zero(n, exponent % 1 - (exponent < 0))),
        strict=True,
    )
    return [(s, w / s ** to_real(exponent % 1 - (exponent < 0))) for s, w in rule]


def in_soil(centre: Centre) -> Callable[[Real, Real], tuple[Real, Real]]:
    """From ξ to the point of the soil that lies there, or whose mirror image does."""
    (x, z), width = map(to_real, centre.point), to_real(centre.state.case.column.width or Fraction(1))
    return lambda across, down: (abs((x + across + width) % (2 * width) - width), z + down)


def _polar(radius: Real, angle: Real) -> tuple[Real, Real]:
    return radius * mp.cos(angle), radius * mp.sin(angle)


def _resolved(centre: Centre, patch: Patch, budget: list[int]) -> Iterator[tuple[Patch, Branch | None]]:
    """The patch, or its parts, each with the state's branch there. None if that cannot be had."""
    case, (x, z), middle = centre.state.case, map(to_real, centre.point), sum(patch.angles) / 2
    across, down = _polar(sum(patch.ray(middle)) / 2, middle)
    beyond_a_side = (case.left and x + across < 0) or (case.right and x + across > to_real(case.column.width))  # pyright: ignore
    if beyond_a_side or not 0 < z + down < to_real(case.column.depth):
        return
    rim = (_polar(r, angle) for angle in (*patch.angles, middle) for r in patch.ray(angle))
    radius, place = 1.1 * max(mp.hypot(a - across, b - down) for a, b in rim), in_soil(centre)(across, down)
    branch, budget[0] = branch_at(centre.state, *place), budget[0] - 1
    if is_resolved(centre.state, branch, *place, radius):
        yield patch, branch
    elif patch.halvings >= _MOST_HALVINGS or budget[0] < 0:
        yield patch, None
    else:
        for quarter in patch.quarters():
            yield from _resolved(centre, quarter, budget)


def _sum(centre: Centre, patch: Patch, branch: Branch, n: int) -> tuple[Real, Real, Real]:
    """The integral, its size, and the same with the pole, which sets the rounding."""
    case, place, legendre = centre.state.case, in_soil(centre), _rule(n, Fraction(0), mp.prec)
    power, reach = to_real(case.kernel.pole), to_real(case.kernel_support[1])
    (first, last), totals = patch.angles, [mp.zero] * 3
    for u, angular in legendre:
        angle = first + u * (last - first)
        (near, far), (cosine, sine) = patch.ray(angle), mp.cos_sin(angle)
        log_ratio = mp.ln(far / near) if near else None
        # From the point itself, γ·r·(H′ − H) is r^(2 − power) times an analytic function, or r^(1 − power).
        for s, radial in legendre if near else _rule(n, (1 if power < 2 else 2) - case.kernel.pole, mp.prec):
            r = near * mp.exp(s * log_ratio) if near else s * far
            k, potential = branch.at(*place(r * cosine, r * sine))
            gamma, pole = from_fast(patch.span.value(to_fast(r))), r**-power
            weight = angular * radial * (r * log_ratio if near else far) * r * gamma * (centre.k + k) / 2
            size = weight * (abs(potential) + abs(centre.potential) + reach)
            totals = [
                totals[0] + weight * pole * (potential - centre.potential),
                totals[1] + size,
                totals[2] + size * pole,
            ]
    value, size, with_pole = (total * (last - first) for total in totals)
    return value, size / reach**power, with_pole


def _first(centre: Centre, patch: Patch, branch: Branch) -> _Part:
    rough = _sum(centre, patch, branch, _ORDERS[0])[0]
    return _raised(centre, _Part(patch, branch, 0, rough, mp.inf, mp.zero, mp.zero))


def _raised(centre: Centre, part: _Part) -> _Part:
    value, size, with_pole = _sum(centre, part.patch, part.branch, _ORDERS[part.rung + 1])
    # No rule converges in the sliver about a kink of the weight, so all of it counts as error.
    change = _SAFETY * abs(value - part.value) if part.patch.span.radius else with_pole
    return _Part(part.patch, part.branch, part.rung + 1, value, change, size, 1024 * mp.eps * with_pole)


def integral(centre: Centre, patches: list[Patch], digits: int, zero: int) -> Estimate:
    """To `digits` of L, or to `zero` digits of its terms, or as near as a bounded number of samples gets."""
    budget = [len(patches) + _MOST_PATCHES]
    pieces = [piece for patch in patches for piece in _resolved(centre, patch, budget)]
    if not all(branch for _, branch in pieces):
        return UNKNOWN
    parts = [_first(centre, patch, branch) for patch, branch in pieces if branch]
    samples = 200_000 + 40 * digits**2
    while parts:
        value, error, size, noise = (mp.fsum(column) for column in list(zip(*parts, strict=True))[3:])
        wanted = max(abs(value) * mp.mpf(10) ** -digits, size * mp.mpf(10) ** -zero, noise)
        if error <= wanted or samples < 0:
            return Estimate(value, error + noise, size)
        worst = parts.pop(max(range(len(parts)), key=lambda number: parts[number].error))
        if _ORDERS[worst.rung] < digits + 12 and worst.rung + 1 < len(_ORDERS):
            parts.append(_raised(centre, worst))
            samples -= _ORDERS[worst.rung + 1] ** 2
        else:
            parts += [_first(centre, quarter, worst.branch) for quarter in worst.patch.quarters()]
            samples -= 4 * (_ORDERS[0] ** 2 + _ORDERS[1] ** 2)
    return Estimate(mp.zero, mp.zero, mp.zero)
